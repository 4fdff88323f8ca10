package holdings

import (
	"slices"
	"time"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/holdings/internal/check"
)

// Refreshing is the fact that a node asks again for the summaries that have reached an age. It serves only the protocol checks.
type Refreshing struct{ Age time.Duration }

func (b *Board) startChecks() {
	if !schemes.Audited(b.node) {
		return
	}
	schemes.Follow(b.node, check.Rules(Messages(), readSummary))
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

func readSummary(message schemes.Message) (s check.Summary, isSummary bool) {
	m, isSummary := message.(*holdings)
	if !isSummary {
		return s, false
	}
	s = check.Summary{Version: m.Version, Entries: make([]check.Entry, len(m.Entries))}
	for i, e := range m.Entries {
		s.Entries[i] = check.Entry(e)
	}
	return s, true
}

// probeRefresh tells other packages' witnesses, and this one's, which cannot name the public type.
func (b *Board) probeRefresh(age time.Duration) {
	schemes.Tell(b.node, Refreshing{age})
	schemes.Tell(b.node, check.Refreshing{Age: age})
}

func (b *Board) probeStore() {
	if !schemes.Audited(b.node) {
		return
	}
	var all check.Showing
	for d := range b.node.Store().All(schemes.Own | schemes.Cache | schemes.Transit) {
		if tag, shown := b.Shows(d); shown {
			all = append(all, check.Entry{Data: d, Tag: tag})
		}
	}
	schemes.Tell(b.node, all)
}
