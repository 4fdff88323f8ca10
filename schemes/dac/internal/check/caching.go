package check

import (
	"slices"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/internal/lists"
)

// cachePlan is what a cache must hold after the change that is under way. A cache has no other changes.
type cachePlan struct {
	check  schemes.Check
	wrong  string
	ledger *ledger
	want   []schemes.Data
	// extra, if set, is to be encoded into each of them.
	extra *schemes.Data
}

func (c *conduct) planCache(check schemes.Check, l *ledger, wrong string) *cachePlan {
	c.plan = &cachePlan{check: check, wrong: wrong, ledger: l, want: slices.Clone(l.cache.packets)}
	return c.plan
}

func (c *conduct) cacheChanged(d schemes.Data, cached bool) {
	if c.device == nil { // a crash has emptied the cache, or a restart finds it
		if cached {
			cache := &c.ledger(d.Item).cache
			cache.add(d)
			cache.gain(c.change())
		}
		return
	}
	l := c.ledger(d.Item)
	c.require(c.intake, c.plan != nil && c.plan.ledger == l, "changes its cache where no rule does")
	if cached {
		l.cache.add(d)
	} else {
		l.cache.remove(d.Key)
	}
	l.cache.changedAt = c.change()
}

func (c *conduct) checkPlan() {
	p := c.plan
	if p == nil {
		return
	}
	c.plan = nil
	asPlanned := slices.EqualFunc(p.ledger.cache.packets, p.want, func(have, want schemes.Data) bool {
		if p.extra == nil {
			return have.Key == want.Key
		}
		return isMixture(have, want, *p.extra)
	})
	c.require(p.check, asPlanned, p.wrong)
}

// isMixture reports whether a packet is made of two others, with some of each.
func isMixture(mixed, first, second schemes.Data) bool {
	count := schemes.PacketCount(mixed)
	return spanOf(count, mixed, first).Contains(second.Body) && spanOf(count, mixed, second).Contains(first.Body)
}

func (c *conduct) cacheHasRoom(l *ledger) bool {
	return l.cache.rank() < int(l.own.Bound) && l.PacketSize <= c.audit.Room(c.id)
}

// mixes reports whether a cache without room has packets to encode another into.
func (c *conduct) mixes(l *ledger) bool { return c.Coded && l.own.Bound > 0 && l.cache.rank() > 0 }

// canRemake reports whether new packets fit in the place of the cached ones.
func (c *conduct) canRemake(l *ledger) bool {
	var pinned schemes.Size
	for _, d := range l.cache.packets {
		if c.isPinned(d.Key) {
			pinned += d.Size
		}
	}
	return pinned <= c.audit.Room(c.id)
}

// planCaching reports whether the cache is to gain by a packet.
func (c *conduct) planCaching(check schemes.Check, l *ledger, d schemes.Data) bool {
	p := c.planCache(check, l, "does not add just the innovative packets to its cache, or at its bound mix them in")
	switch {
	case !l.cache.innovative(d):
		return false
	case c.cacheHasRoom(l):
		p.want = append(p.want, d)
	case c.mixes(l) && c.canRemake(l):
		p.extra = &d
	default:
		return false
	}
	l.cache.gain(c.change())
	return true
}

// limit is the number of packets that the community may cache.
func (c *conduct) limit(l *ledger) float64 { return c.params.CachingCost * float64(l.Packets) }

func (c *conduct) costReached(l *ledger) bool {
	cached := 0
	for _, r := range c.live(l) {
		cached += int(r.Rank)
	}
	return float64(cached) >= c.limit(l)
}

func (c *conduct) drawn(value float64) {
	a := c.arrival
	isDue := a != nil && a.toDraw && a.reviewed && !c.costReached(c.ledger(a.Data.Item))
	c.require(c.passive, isDue, "considers caching a packet that it has not taken as requester or relay, or beyond the cost")
	if !isDue {
		return
	}
	a.toDraw = false
	l, highest := c.ledger(a.Data.Item), 0.0
	for _, r := range c.live(l) {
		highest = max(highest, r.Centrality)
	}
	if value*highest < l.own.Centrality {
		c.planCaching(c.passive, l, a.Data)
	} else {
		c.planCache(c.passive, l, "caches a passing packet with a higher chance than its centrality gives")
	}
}

func (c *conduct) checkDrawn(l *ledger, a *arrival) {
	if a.toDraw {
		c.require(c.passive, a.reviewed && c.costReached(l), "does not consider caching a passing packet, though the cost is not reached")
	}
}

// uncaching follows a packet that has moved to a peer, or else the oldest in a cache that is above its bound.
func (c *conduct) uncaching(k schemes.Key) {
	l := c.ledger(k.Item)
	if slices.Contains(c.moved, k) {
		c.moved = lists.Without(c.moved, k)
	} else {
		l.trimmed = true
		isOldest := l.cache.rank() > 0 && l.cache.packets[0].Key == k
		c.require(c.cases, isOldest, "gives up a cached packet that has not moved to a peer, and is not its oldest")
	}
	l.cache.changedAt = c.change()
	p := c.planCache(c.cases, l, "does not delete the packet that goes, or re-encode its cache into one fewer")
	switch {
	case !c.Coded:
		p.want = without(p.want, k)
	case len(p.want) > 0:
		if c.canRemake(l) {
			p.extra = &p.want[0]
		}
		p.want = p.want[1:]
	}
}
