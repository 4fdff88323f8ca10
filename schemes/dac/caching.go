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

// limit is the number of packets that the community may cache (equation 3).
func (a *agent) limit(it *item) float64 { return a.params.CachingCost * float64(it.Packets) }

func (a *agent) costReached(it *item) bool {
	cached := 0
	a.liveRecords(it, func(r *record) { cached += int(r.Rank) })
	return float64(cached) >= a.limit(it)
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

// cachePassively considers a packet that the node has received as requester or relay.
func (a *agent) cachePassively(it *item, d schemes.Data) {
	if a.community == nil {
		return
	}
	if a.review(it); a.costReached(it) {
		return
	}
	// The paper leaves the factor of proportion open. With this one, the most central member always caches.
	highest := 0.0
	a.liveRecords(it, func(r *record) { highest = max(highest, r.Centrality) })
	if a.node.Rand().Float64()*highest < it.own.Centrality {
		a.cache(it, d)
	}
}

func (a *agent) cacheHasRoom(it *item) bool {
	return it.cache.rank() < int(it.own.Bound) && it.PacketSize <= a.store.Free(schemes.Cache)
}

func (a *agent) takesForCache(it *item) bool {
	return a.cacheHasRoom(it) || (a.coded && it.own.Bound > 0 && it.cache.rank() > 0)
}

// cache keeps an innovative packet. At the bound, it is encoded into each cached packet instead.
func (a *agent) cache(it *item, d schemes.Data) bool {
	switch {
	case !a.takesForCache(it) || !it.cache.innovative(d):
		return false
	case a.cacheHasRoom(it):
		it.cache.add(d, a.change())
		a.store.Cache(d)
	default:
		a.refill(it, a.mix(it, it.cache.packets, d))
	}
	return true
}

// uncache deletes one packet: the given one or, with coding, one dimension of all.
func (a *agent) uncache(it *item, k schemes.Key) {
	packets := it.cache.packets
	switch {
	case len(packets) == 0:
	case a.coded:
		a.refill(it, a.mix(it, packets[1:], packets[0]))
	default:
		a.refill(it, slices.DeleteFunc(slices.Clone(packets), func(d schemes.Data) bool { return d.Key == k }))
	}
}

// mix returns each packet combined with one that is independent of them.
func (a *agent) mix(it *item, packets []schemes.Data, extra schemes.Data) []schemes.Data {
	mixed := make([]schemes.Data, len(packets))
	for i, d := range packets {
		mixed[i] = a.recode(it, d.Body, extra.Body)
	}
	return mixed
}

// refill replaces an item's cached packets.
func (a *agent) refill(it *item, packets []schemes.Data) {
	for _, old := range it.cache.packets {
		if !slices.ContainsFunc(packets, func(d schemes.Data) bool { return d.Key == old.Key }) {
			a.store.Evict(old.Key)
		}
	}
	it.cache, it.lostAt = pool{}, a.change()
	for _, d := range packets {
		if it.cache.add(d, a.change()); a.store.Areas(d.Key)&schemes.Cache == 0 {
			a.store.Cache(d)
		}
	}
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
	case a.community.has(l.peer) || !a.community.full():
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
	if a.review(it); it.cache.rank() == 0 {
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
		if peer := &it.records[i]; int(peer.Rank) == it.Packets || (!a.coded && peer.Rank >= peer.Bound) {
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
