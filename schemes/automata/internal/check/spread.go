package check

import (
	"cmp"
	"slices"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/history"
	"github.com/dtnemu/dtnemu/schemes/internal/lists"
	"github.com/dtnemu/dtnemu/schemes/route"
	"github.com/dtnemu/dtnemu/schemes/transfer"
)

// copyID is what the twins of a forwarded parcel have in common.
type copyID struct {
	purpose transfer.Purpose
	item    schemes.ItemID
	target  schemes.NodeID
	request schemes.RequestID
	group   int32
}

func identify(p *transfer.Parcel) copyID {
	return copyID{p.Purpose, p.Data.Item, p.Target, p.Request, p.Group}
}

func (w *judge) began(c *conduct, f route.Began) {
	w.setOut(c, &f.Parcel)
	if f.Parcel.Purpose == transfer.Reply && !f.Relayed {
		c.use(f.Parcel.Data.Item)
	}
	if f.Twin {
		return
	}
	c.copies[identify(&f.Parcel)] = f.Relayed
	if f.Relayed {
		c.taken++
	}
}

// setOut notes a copy that the node tries to forward, whether or not it has room.
func (w *judge) setOut(c *conduct, p *transfer.Parcel) {
	switch {
	case p.Purpose != transfer.Push:
	case p.Count == 0:
		w.did(c, act{deed: push, peer: p.Target, item: p.Data.Item})
		w.checkOrigin(c, p)
	case c.arriving != nil:
		c.arriving.forwarded = true
	}
}

func (w *judge) checkOrigin(c *conduct, p *transfer.Parcel) {
	if !w.spreads.Holds(schemes.NodeID(p.Group) == c.id) {
		w.spreads.Fail(c.id, "starts a push of %s in another node's name", w.audit.KeyName(p.Data.Key))
	}
}

// checkRelay checks the two restrictions of section 4.1.
func (w *judge) checkRelay(c *conduct, r Relay) {
	hopsLeft := w.params.HopLimit - int(r.Hops)
	due := hopsLeft >= 2 && r.Predictability >= w.params.MinPredictability
	if !w.relays.Holds(r.Allowed == due) {
		verb := "rules out"
		if r.Allowed {
			verb = "allows"
		}
		w.relays.Fail(c.id, "%s a relay of predictability %.3g for a copy that has made %d of %d hops", verb, r.Predictability, r.Hops, w.params.HopLimit)
	}
}

func (w *judge) expectPushes(c *conduct, d schemes.Data, except ...schemes.NodeID) {
	for _, id := range w.knownCachingNodes(c) {
		if id != d.Item.Source() && !slices.Contains(except, id) {
			c.expect(act{deed: push, peer: id, item: d.Item})
		}
	}
}

func (w *judge) roleChanged(c *conduct, caching bool) {
	if !w.role.Holds(caching != c.caching) {
		w.role.Fail(c.id, "reports a change to the role that it has")
	}
	c.caching = caching
	c.had = history.Recent[schemes.ItemID, struct{}]{}
	if caching && len(c.leaving) > 0 {
		w.rejoined()
	}
	for _, id := range c.cachingNeighbours() {
		if c.inContact(id) {
			w.expectSupply(c, id)
		}
	}
}

// expectSupply works out what a caching node in contact is offered: the node's own items, and then its cache, the best first.
func (w *judge) expectSupply(c *conduct, peer schemes.NodeID) {
	items := c.in(schemes.Own)
	cached := c.in(schemes.Cache)
	slices.SortStableFunc(cached, func(a, b *holding) int { return cmp.Compare(w.worth(c, b), w.worth(c, a)) })
	for _, h := range cached {
		if c.caching {
			items = append(items, h)
		} else if !slices.Contains(c.leaving, h.Item) {
			c.leaving = append(c.leaving, h.Item)
			c.expect(act{deed: handOver, peer: peer, item: h.Item})
		}
	}
	var underWay []schemes.ItemID
	for id := range c.copies {
		if id.purpose == transfer.Push && id.target == peer {
			underWay = append(underWay, id.item)
		}
	}
	for _, h := range items {
		if h.Item.Source() != peer && !slices.Contains(underWay, h.Item) {
			c.expect(act{deed: offer, peer: peer, item: h.Item})
		}
	}
}

// offering checks the offers that the scheme makes itself. The forwarder's are its own witness's.
func (w *judge) offering(c *conduct, f transfer.Offering) {
	switch p := &f.Parcel; {
	case p.Purpose == transfer.Replace:
		w.did(c, act{deed: handOver, peer: f.Peer, item: p.Data.Item})
	case !f.Given:
		w.did(c, act{deed: offer, peer: f.Peer, item: p.Data.Item})
		w.checkOrigin(c, p)
		if !w.spreads.Holds(p.Purpose == transfer.Push && p.Target == f.Peer) {
			w.spreads.Fail(c.id, "offers %s to %s, but not as a push to that node", w.audit.KeyName(p.Data.Key), w.audit.Name(f.Peer))
		}
	}
}

// settled follows a handover to its end, and counts a relayed parcel when the first peer takes it.
func (w *judge) settled(c *conduct, f transfer.Settlement) {
	taken := f.Outcome == transfer.Taken
	if id := identify(&f.Parcel); taken && c.copies[id] {
		c.copies[id] = false
		c.passed++
	}
	if f.Parcel.Purpose != transfer.Replace {
		return
	}
	item := f.Parcel.Data.Item
	c.leaving = lists.Without(c.leaving, item)
	if taken && !c.caching && c.has(item, schemes.Cache) {
		w.handedOver()
		c.expect(act{deed: drop, peer: schemes.Nobody, item: item})
	}
}
