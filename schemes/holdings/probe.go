package holdings

import (
	"slices"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/holdings/internal/check"
)

// Refreshing is the fact that a node asks again for the summaries that have reached its Age. It serves only the protocol checks.
type Refreshing = check.Refreshing

func (b *Board) startChecks() {
	if !schemes.Audited(b.node) {
		return
	}
	schemes.Follow(b.node, check.Rules())
	var told, now check.BoardAtRest
	schemes.Always(b.node, "holdings/newest", func() string {
		now = now[:0]
		for _, s := range b.summaries {
			now = append(now, check.Kept{Peer: s.Peer, Version: s.version, Entries: len(s.Entries)})
		}
		if !slices.Equal(told, now) {
			told = slices.Clone(now)
			schemes.Tell(b.node, told)
		}
		return ""
	})
}

func (b *Board) probeStore() {
	if !schemes.Audited(b.node) {
		return
	}
	var all check.Showing
	for d := range b.node.Store().All(schemes.Own | schemes.Cache | schemes.Transit) {
		if tag, shown := b.Shows(d); shown {
			all = append(all, Entry{Data: d, Tag: tag})
		}
	}
	schemes.Tell(b.node, all)
}
