package fetch

import (
	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/fetch/internal/check"
	"github.com/dtnemu/dtnemu/schemes/fetch/internal/model"
	"github.com/dtnemu/dtnemu/schemes/holdings"
)

// Reviewing is the fact that a node has asked for new bids. Due is whether it has any summary to look through.
// It serves only the protocol checks.
type Reviewing struct{ Due bool }

func (f *Fetcher) startChecks() {
	if !schemes.Audited(f.node) {
		return
	}
	schemes.Follow(f.node, check.Rules())
	schemes.Always(f.node, "fetch/one-at-a-time", func() string {
		schemes.Tell(f.node, check.AtRest{Pulls: len(f.pulls), Waits: len(f.awaited)})
		return ""
	})
}

// probeReview tells other packages' witnesses, and this one's, which cannot name the public type.
func (f *Fetcher) probeReview(due bool) {
	schemes.Tell(f.node, Reviewing{due})
	schemes.Tell(f.node, check.Reviewing{Due: due})
}

func (f *Fetcher) probeChoice(top *choice) {
	if !schemes.Audited(f.node) {
		return
	}
	offer := func(e *holdings.Entry) check.Offer {
		return check.Offer{Key: e.Key, Tag: e.Tag, Size: e.Size, Expires: e.Expires}
	}
	fact := check.Searched{Peer: top.peer, Chosen: offer(&top.entry), Class: model.Class(top.Class)}
	for _, s := range f.board.Summaries() {
		stall := check.Stall{Peer: s.Peer}
		for i := range s.Entries {
			if e := &s.Entries[i]; f.node.Store().Areas(e.Key) == 0 && !f.host.Refuses(e.Data) {
				stall.Offers = append(stall.Offers, offer(e))
			}
		}
		fact.Stalls = append(fact.Stalls, stall)
	}
	schemes.Tell(f.node, fact)
}
