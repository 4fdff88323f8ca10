package dac

import (
	"slices"
	"time"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/dac/internal/check"
	"github.com/dtnemu/dtnemu/schemes/dac/internal/model"
	"github.com/dtnemu/dtnemu/schemes/transfer"
	"github.com/dtnemu/dtnemu/schemes/units"
)

// selected reports whether the greedy algorithm of section III-B2 gives a node any packet:
// whether the bounds of the more central nodes leave some of the limit.
func (a *agent) selected(it *item, candidate *record) bool {
	ahead := 0
	a.liveRecords(it, func(r *record) {
		winsTie := r.Centrality == candidate.Centrality && r.Node < candidate.Node
		if r.Centrality > candidate.Centrality || winsTie {
			ahead += int(r.Bound)
		}
	})
	return candidate.Bound > 0 && float64(ahead) < a.limit(it)
}

// opening is the time allowed for the frames that begin a contact: admission, then the tables.
func (a *agent) opening() time.Duration {
	const roundTrips, frames = 3, 4 * units.Kilobyte
	setup := a.node.Setup()
	return 2*roundTrips*setup.Latency + setup.Rate.Airtime(frames)
}

// scheduleReallocation cannot wait for the peer's table, since one that has not changed is not sent.
// A member's predictabilities follow its table. A peer that may first have to be admitted is given time.
func (a *agent) scheduleReallocation(l *link, acquainted bool) {
	switch {
	case !slices.ContainsFunc(a.items, func(it *item) bool { return it.cache.rank() > 0 }):
	case acquainted:
		l.awaitsPeer = true
	case a.community.Has(l.peer) || !a.community.Full():
		l.reallocation = a.node.After(a.opening(), func() { a.reallocateAll(l) })
	}
}

func (a *agent) reallocateAll(l *link) {
	schemes.Tell(a.node, check.Reallocates{Peer: l.peer})
	l.awaitsPeer = false
	for _, it := range a.items {
		a.reallocate(l, it)
	}
	a.supply(l)
}

func (a *agent) reallocate(l *link, it *item) {
	i, known := it.find(l.peer)
	if a.community == nil || !known {
		return
	}
	a.review(it)
	if it.cache.rank() == 0 {
		return
	}
	peer := &it.records[i]
	fact := check.Reallocating{Item: it.Item, Peer: l.peer, Case: a.caseWith(it, peer)}
	a.node.Report(fact)
	switch fact.Case {
	case model.BothSelected, model.PeerSelected:
		if !a.isFull(it, peer) {
			s := l.stream(transfer.Replace, it, 0)
			s.left = it.cache.rank()
			s.moves = fact.Case == model.PeerSelected
		}
	case model.NeitherSelected:
		if a.costReached(it) {
			a.refill(it, nil)
		}
	}
}

func (a *agent) caseWith(it *item, peer *record) model.Case {
	switch self, other := a.selected(it, &it.own), a.selected(it, peer); {
	case self && other:
		return model.BothSelected
	case other:
		return model.PeerSelected
	case self:
		return model.SelfSelected
	}
	return model.NeitherSelected
}

// isFull reports whether a peer is to be sent nothing. Nothing is innovative to a whole item, and native
// packets cannot be mixed in at the bound. Coded ones can, which takes most of the scheme's traffic.
func (a *agent) isFull(it *item, peer *record) bool {
	stopsAtBound := !a.Coded || a.params.SkipFull
	return int(peer.Rank) == it.Packets || (stopsAtBound && peer.Rank >= peer.Bound)
}
