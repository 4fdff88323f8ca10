package check

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/transfer"
)

// admission is what a node is to do with an item that is pushed or handed over to it (4.2).
type admission struct {
	isNew, wanted bool
	victims       []schemes.ItemID
	// inDoubt is whether the answer depends on a worth that the witness is not sure of.
	inDoubt bool
}

// arrival is a parcel that the node is being handed, and what it has done with it so far.
type arrival struct {
	transfer.Arrival
	admission
	cached, forwarded bool
	evicted           []schemes.ItemID
}

func (w *judge) admission(c *conduct, p *transfer.Parcel) admission {
	d := p.Data
	if p.Purpose < transfer.Push || !c.caching || c.has(d.Item, resting) {
		return admission{}
	}
	_, had := c.had.Get(d.Item, w.audit.Clock(c.id))
	a := admission{isNew: p.Purpose == transfer.Push && !had}
	missing := d.Size - c.room()
	if missing <= 0 || (w.votes && c.pinned(d.Item)) {
		a.wanted = true
		return a
	}
	a.inDoubt = c.worthInDoubt
	for _, h := range w.displaceable(c, d, a.isNew) {
		if missing > 0 {
			a.victims = append(a.victims, h.Item)
			missing -= h.Size
		}
	}
	a.wanted = missing <= 0
	if c.pinned(d.Item) {
		a.victims = nil // the baseline asks for the room, but does not need it
	}
	return a
}

// displaceable lists what an item may displace, the least worth first.
func (w *judge) displaceable(c *conduct, d schemes.Data, isNew bool) []*holding {
	limit := math.Inf(1)
	if !isNew {
		limit = w.worth(c, &holding{Data: d}) // the baseline rates it 0, so it gets only free room
	}
	lesser := slices.DeleteFunc(c.in(schemes.Cache), func(h *holding) bool { return c.pinned(h.Item) || w.worth(c, h) >= limit })
	slices.SortStableFunc(lesser, func(a, b *holding) int { return cmp.Compare(w.worth(c, a), w.worth(c, b)) })
	return lesser
}

func (w *judge) cached(c *conduct, d schemes.Data) {
	a := c.arriving
	a.cached = true
	if !w.caches.Holds(c.caching && a.Parcel.Purpose >= transfer.Push) {
		w.caches.Fail(c.id, "cached %s, though it is no caching node or the item was not spread", w.audit.KeyName(d.Key))
	}
	c.use(d.Item)
	c.close(d.Item)
	c.had.Put(d.Item, struct{}{}, w.audit.Clock(c.id), d.Expires)
	if a.isNew {
		w.expectPushes(c, d, a.Peer, schemes.NodeID(a.Parcel.Group))
	}
}

func (w *judge) dropped(c *conduct, d schemes.Data) {
	handedOver := act{deed: drop, peer: schemes.Nobody, item: d.Item}
	switch {
	case c.arriving != nil && c.caching:
		c.arriving.evicted = append(c.arriving.evicted, d.Item)
	case d.Expires > w.audit.Clock(c.id) || slices.Contains(c.agenda, handedOver):
		w.did(c, handedOver)
	}
}

// decided checks a verdict, and what the node has done with the parcel.
func (w *judge) decided(c *conduct, v transfer.Verdict) {
	p := &v.Parcel
	a := c.arriving
	c.arriving = nil
	if v.Taken && (p.Purpose == transfer.Reply || p.Purpose == transfer.Push) {
		c.close(p.Data.Item)
	}
	if p.Purpose < transfer.Push {
		if a != nil {
			w.checkVictims(c, a)
		}
		return
	}
	if a == nil {
		if p.Expired(w.audit.Clock(c.id)) || w.audit.Selfish(c.id) {
			return // the courier has declined it, not the scheme
		}
		a = &arrival{Arrival: transfer.Arrival{Parcel: *p}, admission: w.admission(c, p)}
	}
	w.checkVictims(c, a)
	w.checkVerdict(c, a, v.Taken)
}

func (w *judge) checkVictims(c *conduct, a *arrival) {
	var due []schemes.ItemID
	if a.cached {
		due = a.victims
	}
	if a.inDoubt || (!a.cached && len(a.evicted) == 0) {
		return
	}
	if !w.evicts.Holds(a.wanted && slices.Equal(a.evicted, due)) {
		w.evicts.Fail(c.id, "evicted [%s] for %s, where the rule evicts [%s] (and caches it: %t)",
			w.names(a.evicted), w.audit.KeyName(a.Parcel.Data.Key), w.names(due), a.wanted)
	}
	if len(a.evicted) > 1 {
		w.displaced()
	}
}

func (w *judge) checkVerdict(c *conduct, a *arrival, taken bool) {
	p := &a.Parcel
	name := func() string { return w.audit.KeyName(p.Data.Key) }
	isTarget := p.Target == c.id
	// A relay may turn a push down for reasons of forwarding.
	mustCache := a.wanted && !a.inDoubt && (isTarget || taken)
	if mustCache && !w.caches.Holds(a.cached) {
		w.caches.Fail(c.id, "is a caching node that can make room, and has not cached %s", name())
	}
	switch {
	case p.Purpose == transfer.Replace:
		covered := c.caching && c.has(p.Data.Item, resting)
		if !w.handover.Holds(taken == covered) {
			w.handover.Fail(c.id, "confirms the handover of %s though it does not cache it, or declines it though it does", name())
		}
	case isTarget:
		if !w.caches.Holds(taken == a.cached) {
			w.caches.Fail(c.id, "takes a push of %s that it does not cache, or declines one that it does", name())
		}
	case taken:
		if !w.spreads.Holds(a.forwarded) {
			w.spreads.Fail(c.id, "has taken %s as a relay, and does not forward it", name())
		}
	}
}

func (w *judge) names(items []schemes.ItemID) string {
	names := make([]string, len(items))
	for i, item := range items {
		names[i] = w.audit.KeyName(item.Key())
	}
	return strings.Join(names, " ")
}
