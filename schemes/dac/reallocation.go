package dac

import (
	"slices"
	"time"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/transfer"
	"github.com/dtnemu/dtnemu/schemes/units"
)

// reallocating is the fact that a caching node has found one of the four cases of section III-C2 with a peer.
type reallocating struct {
	Item schemes.ItemID
	Peer schemes.NodeID
	Case int
}

// selected reports whether the greedy algorithm of section III-B2 gives a node any packet:
// whether the bounds of the more central nodes leave some of the limit.
func (a *agent) selected(it *item, candidate *record) bool {
	ahead := 0
	a.liveRecords(it, func(r *record) {
		if r.Centrality > candidate.Centrality || (r.Centrality == candidate.Centrality && r.Node < candidate.Node) {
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
	fact := reallocating{Item: it.Item, Peer: l.peer}
	switch self, peer := a.selected(it, &it.own), a.selected(it, &it.records[i]); {
	case self && peer:
		fact.Case = 1
	case peer:
		fact.Case = 2
	case !self:
		fact.Case = 3
	default:
		fact.Case = 4
	}
	a.node.Report(fact)
	switch fact.Case {
	case 1, 2:
		// The peer would decline: nothing is innovative to a whole item, and native packets cannot be mixed in at the bound.
		// Coded ones can, which takes most of the scheme's traffic.
		if peer := &it.records[i]; int(peer.Rank) == it.Packets || ((!a.coded || a.params.SkipFull) && peer.Rank >= peer.Bound) {
			return
		}
		s := l.stream(transfer.Replace, it, 0)
		s.left, s.moves = it.cache.rank(), fact.Case == 2
	case 3:
		if a.costReached(it) {
			a.refill(it, nil)
		}
	}
}
