package dac

import (
	"slices"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/cache"
	"github.com/dtnemu/dtnemu/schemes/dac/internal/check"
)

// limit is the number of packets that the community may cache (equation 3).
func (a *agent) limit(it *item) float64 { return a.params.CachingCost * float64(it.Packets) }

func (a *agent) costReached(it *item) bool {
	cached := 0
	a.liveRecords(it, func(r *record) { cached += int(r.Rank) })
	return float64(cached) >= a.limit(it)
}

// cachePassively considers a packet that the node has received as requester or relay.
func (a *agent) cachePassively(it *item, d schemes.Data) {
	if a.community == nil {
		return
	}
	a.review(it)
	if a.costReached(it) {
		return
	}
	// The paper leaves the factor of proportion open. With this one, the most central member always caches.
	highest := 0.0
	a.liveRecords(it, func(r *record) { highest = max(highest, r.Centrality) })
	draw := a.node.Rand().Float64()
	schemes.Tell(a.node, check.Drawn{Value: draw})
	if draw*highest < it.own.Centrality {
		a.cache(it, d)
	}
}

func (a *agent) cacheHasRoom(it *item) bool {
	return it.cache.rank() < int(it.own.Bound) && it.PacketSize <= a.store.Free(schemes.Cache)
}

func (a *agent) takesForCache(it *item) bool {
	mixes := a.Coded && it.own.Bound > 0 && it.cache.rank() > 0
	return mixes || a.cacheHasRoom(it)
}

// cache keeps an innovative packet. At the bound, it is encoded into each cached packet instead.
func (a *agent) cache(it *item, d schemes.Data) bool {
	switch {
	case !a.takesForCache(it) || !it.cache.innovative(d):
		return false
	case a.cacheHasRoom(it):
		it.cache.add(d, a.change())
		a.store.Cache(d)
	case !a.canMix(it):
		return false
	default:
		a.refill(it, a.mix(it, it.cache.packets, d))
	}
	return true
}

// uncache deletes one packet: the given one or, with coding, one dimension of all.
func (a *agent) uncache(it *item, k schemes.Key) {
	schemes.Tell(a.node, check.Uncaching{Key: k})
	packets := it.cache.packets
	switch {
	case len(packets) == 0:
	case a.Coded && !a.canMix(it):
		a.refill(it, packets[1:])
	case a.Coded:
		a.refill(it, a.mix(it, packets[1:], packets[0]))
	default:
		a.refill(it, slices.DeleteFunc(slices.Clone(packets), func(d schemes.Data) bool { return d.Key == k }))
	}
}

// canMix reports whether new packets would fit in the place of the cached ones, some of which may not give up their room.
func (a *agent) canMix(it *item) bool {
	room := a.store.Free(schemes.Cache)
	for _, d := range it.cache.packets {
		if cache.Pinned(a.store, d.Key) {
			room -= d.Size
		}
	}
	return room >= 0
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
	it.cache = pool{}
	it.lostAt = a.change()
	for _, d := range packets {
		it.cache.add(d, a.change())
		if a.store.Areas(d.Key)&schemes.Cache == 0 {
			a.store.Cache(d)
		}
	}
}
