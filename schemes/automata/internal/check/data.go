package check

import (
	"slices"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/access"
	"github.com/dtnemu/dtnemu/schemes/internal/lists"
	"github.com/dtnemu/dtnemu/schemes/route"
	"github.com/dtnemu/dtnemu/schemes/transfer"
)

// dataRules are those of section 4.
type dataRules struct {
	relays, caches, handover, supplies, aims schemes.Check
	asks, spreads, drops                     schemes.Duty
	handedOver, rejoined                     func()
	// chances holds when each requester first met a node that was bound to answer it.
	chances map[schemes.RequestID]schemes.Time
}

type dataRecord struct {
	// stored holds the node's own and cached items, and had those cached since it last joined the set.
	stored  []schemes.Data
	had     []schemes.ItemID
	leaving []schemes.ItemID
	asking  []openQuery
	// These are of the present instant: the caching peers that are due the node's items, and those items.
	supplied  []schemes.NodeID
	offerable []schemes.ItemID
	// arriving is the parcel that the node is being handed, and confirmed the item whose handover it has just heard of.
	arriving  *transfer.Arrival
	mustCache bool
	confirmed schemes.ItemID
}

type openQuery struct {
	schemes.Query
	asked []schemes.NodeID
}

func newDataRules(a schemes.Audit, name string) dataRules {
	return dataRules{
		relays: a.Check(name + "/hop-limit"), caches: a.Check(name + "/caches"), handover: a.Check(name + "/handover"),
		supplies: a.Check(name + "/spreads"), aims: a.Check(name + "/asks"),
		asks: a.Duty(name+"/asks", "send an open query to a node that it is to ask"), spreads: a.Duty(name+"/spreads", "push a new item to a caching node"),
		drops:      a.Duty(name+"/handover", "drop an item that it has handed over"),
		handedOver: a.Rarity(schemes.Rarity(name + "/handed-over")), rejoined: a.Rarity(schemes.Rarity(name + "/rejoined-during-handover")),
		chances: map[schemes.RequestID]schemes.Time{},
	}
}

func about[ID ~uint64](node schemes.NodeID, id ID, target schemes.NodeID) schemes.Obligation {
	return schemes.Obligation{Node: node, Peer: schemes.Nobody, About: uint64(id)<<24 | uint64(target+1)}
}

func (w *judge) Issued(node schemes.NodeID, e schemes.Event) {
	switch c := &w.nodes[node]; e := e.(type) {
	case schemes.Published:
		w.owePushes(node, c, e.Data)
	case schemes.Query:
		if w.audit.Holds(node, e.Item.Key()) != 0 || !w.audit.Live(node, e.Deadline) {
			return
		}
		c.asking = append(c.asking, openQuery{Query: e})
		for _, p := range c.peers {
			if (w.votes && p.caching && w.remembers()) || w.asksAnyway(p, e.Item) {
				w.asks.Owe(about(node, e.ID, p.id), 0)
			}
		}
	}
}

// asksAnyway reports whether a peer is to be asked for an item even if it is not caching.
func (w *judge) asksAnyway(p *acquaintance, item schemes.ItemID) bool {
	return p.open && (!w.votes || (w.asksSource && item.Source() == p.id))
}

func (w *judge) owePushes(node schemes.NodeID, c *conduct, d schemes.Data, except ...schemes.NodeID) {
	for _, p := range c.peers {
		// News that it has left can outrank its own word, if the clock has been set back.
		known := p.caching && w.remembers() && w.audit.Steady(node) && !slices.Contains(c.rumoured, p.id)
		if known && w.audit.Live(node, d.Expires) && p.id != d.Item.Source() && !slices.Contains(except, p.id) {
			w.spreads.Owe(about(node, d.Item, p.id), 0)
		}
	}
}

func (w *judge) oweQueries(node schemes.NodeID, c *conduct, peer schemes.NodeID) {
	for _, q := range c.asking {
		if w.audit.Live(node, q.Deadline) && !slices.Contains(q.asked, peer) {
			w.asks.Owe(about(node, q.ID, peer), 0)
		}
	}
}

// met notes the node's open queries that the peer is bound to answer.
func (w *judge) met(node schemes.NodeID, c *conduct, peer schemes.NodeID) {
	c.asking = slices.DeleteFunc(c.asking, func(q openQuery) bool { return !w.audit.Live(node, q.Deadline) })
	for _, q := range c.asking {
		holds := w.audit.Holds(peer, q.Item.Key())&(schemes.Own|schemes.Cache) != 0
		if _, known := w.chances[q.ID]; !known && holds && (w.nodes[peer].caching || w.asksAnyway(c.peer(peer), q.Item)) {
			w.chances[q.ID] = w.audit.Now()
		}
	}
}

// Excuse implements [schemes.Excuser]. A reply that has gone to a relay needs it to meet the requester, which
// takes up to two of the thirtieths of the run in which all pairs meet.
func (w *judge) Excuse(wish schemes.Wish) string {
	if at, met := w.chances[wish.ID]; !met || at.Add(w.audit.Setup().Length/15) > wish.Deadline {
		return "met no caching node with the item in time"
	}
	return ""
}

func (w *judge) roleChanged(node schemes.NodeID, c *conduct, caching bool) {
	c.caching, c.had = caching, nil
	if caching && len(c.leaving) > 0 {
		w.rejoined()
	}
	for _, p := range c.peers {
		if p.open && p.caching && w.remembers() {
			c.supplied, c.offerable = lists.With(c.supplied, p.id), w.offerable(node, c)
		}
	}
}

// offerable lists the node's items, apart from those that it is handing over already.
func (w *judge) offerable(node schemes.NodeID, c *conduct) (items []schemes.ItemID) {
	for _, d := range c.stored {
		if w.audit.Live(node, d.Expires) && !slices.Contains(c.leaving, d.Item) {
			items = append(items, d.Item)
		}
	}
	return items
}

// checkSupply checks that each caching node that has reported has been offered the node's items.
func (w *judge) checkSupply(node schemes.NodeID, c *conduct) {
	if len(c.supplied) == 1 { // with several, an item may have come between their reports
		p := c.peer(c.supplied[0])
		for _, item := range c.offerable {
			if p != nil && item.Source() != p.id && !w.supplies.Holds(slices.Contains(p.offered, item)) {
				w.supplies.Fail(node, "does not offer %s to the caching node %s", w.audit.KeyName(item.Key()), w.audit.Name(p.id))
			}
		}
	}
	c.supplied, c.offerable, c.confirmed = c.supplied[:0], nil, 0
}

func (w *judge) dataFact(node schemes.NodeID, c *conduct, fact schemes.Fact) {
	switch f := fact.(type) {
	case access.Sent:
		w.querySent(node, c, f)
	case route.Began:
		if f.Relayed && !f.Twin {
			c.relayed++
		}
		w.spreads.Met(about(node, f.Parcel.Data.Item, f.Parcel.Target))
	case route.NoRoom:
		w.spreads.Met(about(node, f.Parcel.Data.Item, f.Parcel.Target))
	case route.Relaying:
		if p := &f.Parcel; f.Peer != p.Target && !w.relays.Holds(int(p.Count)+2 <= w.params.HopLimit && f.Weight >= w.params.MinPredictability) {
			w.relays.Fail(node, "offers the relay %s, of predictability %.3g, a %v that has made %d of %d hops",
				w.audit.Name(f.Peer), f.Weight, p.Purpose, p.Count, w.params.HopLimit)
		}
	case transfer.Offering:
		w.offering(node, c, f)
	case transfer.Settlement:
		if item := f.Parcel.Data.Item; f.Parcel.Purpose == transfer.Replace {
			c.leaving = lists.Without(c.leaving, item)
			if f.Outcome == transfer.Taken && !c.caching && w.audit.Holds(node, item.Key())&schemes.Cache != 0 {
				c.confirmed = item
				w.handedOver()
				w.drops.Owe(about(node, item, schemes.Nobody), 0)
			}
		}
	case transfer.Arrival:
		d := f.Parcel.Data
		c.arriving = &f
		c.mustCache = c.caching && f.Parcel.Purpose >= transfer.Push && d.Size <= w.audit.Room(node) && w.audit.Holds(node, d.Key) == 0
	case transfer.Verdict:
		w.decided(node, c, f)
	}
}

func (w *judge) querySent(node schemes.NodeID, c *conduct, f access.Sent) {
	w.asks.Met(about(node, f.Query.ID, f.Target))
	p := c.peer(f.Target)
	if !w.aims.Holds(p != nil && ((w.votes && p.caching) || w.asksAnyway(p, f.Query.Item))) {
		w.aims.Fail(node, "sent a query to %s, which it does not know for a node to ask", w.audit.Name(f.Target))
		return
	}
	if i := slices.IndexFunc(c.asking, func(q openQuery) bool { return q.ID == f.Query.ID }); i >= 0 && p.open {
		if q := &c.asking[i]; !w.aims.Holds(!slices.Contains(q.asked, p.id)) {
			w.aims.Fail(node, "put a query to %s twice", w.audit.Name(p.id))
		}
		c.asking[i].asked = append(c.asking[i].asked, p.id)
	}
}

func (w *judge) offering(node schemes.NodeID, c *conduct, f transfer.Offering) {
	item := f.Parcel.Data.Item
	if p := c.peer(f.Peer); f.Parcel.Purpose >= transfer.Push && f.Parcel.Target == f.Peer {
		p.offered = append(p.offered, item)
	}
	if f.Parcel.Purpose != transfer.Replace {
		return
	}
	if !w.handover.Holds(!c.caching && c.peer(f.Peer).caching && !slices.Contains(c.leaving, item)) {
		w.handover.Fail(node, "hands %s over while it is caching, twice at once, or to a node that is not caching", w.audit.KeyName(item.Key()))
	}
	c.leaving = append(c.leaving, item)
}

func (w *judge) decided(node schemes.NodeID, c *conduct, v transfer.Verdict) {
	d := v.Parcel.Data
	holds := w.audit.Holds(node, d.Key)&(schemes.Own|schemes.Cache) != 0
	switch {
	case !w.audit.Live(node, d.Expires):
	case v.Parcel.Purpose == transfer.Replace && v.Taken && !w.handover.Holds(c.caching && holds):
		w.handover.Fail(node, "confirmed the handover of %s, and does not cache it", w.audit.KeyName(d.Key))
	case c.arriving != nil && c.mustCache && v.Taken && !w.caches.Holds(holds):
		w.caches.Fail(node, "is a caching node with room, and has not cached %s", w.audit.KeyName(d.Key))
	case !v.Taken && v.Parcel.Purpose >= transfer.Push && v.Parcel.Target == node && !w.audit.Selfish(node) &&
		!w.caches.Holds(!c.caching || holds || d.Size > w.audit.Room(node)):
		w.caches.Fail(node, "is a caching node with room, and has declined %s", w.audit.KeyName(d.Key))
	}
	if d.Size > 0 && c.arriving != nil {
		c.close(d.Item)
	}
	c.arriving = nil
}

func (c *conduct) close(item schemes.ItemID) {
	c.asking = slices.DeleteFunc(c.asking, func(q openQuery) bool { return q.Item == item })
}

func (w *judge) Stored(node schemes.NodeID, d schemes.Data, before, after schemes.Area) {
	const resting = schemes.Own | schemes.Cache
	switch c := &w.nodes[node]; {
	case after&^before&resting != 0:
		c.stored = append(c.stored, d)
		if after&schemes.Cache != 0 && c.arriving != nil {
			w.cached(node, c, d)
		}
	case before&^after&resting != 0:
		c.stored = slices.DeleteFunc(c.stored, func(other schemes.Data) bool { return other.Key == d.Key })
		c.offerable = lists.Without(c.offerable, d.Item)
		w.drops.Met(about(node, d.Item, schemes.Nobody))
		displaced := c.arriving != nil && c.caching
		if w.audit.Running(node) && w.audit.Live(node, d.Expires) && !w.handover.Holds(displaced || c.confirmed == d.Item) {
			w.handover.Fail(node, "dropped %s, which was neither displaced nor confirmed by a caching node", w.audit.KeyName(d.Key))
		}
	}
}

func (w *judge) cached(node schemes.NodeID, c *conduct, d schemes.Data) {
	p := &c.arriving.Parcel
	if !w.caches.Holds(c.caching && p.Purpose >= transfer.Push) {
		w.caches.Fail(node, "cached %s, though it is no caching node or the item was not spread", w.audit.KeyName(d.Key))
	}
	if p.Purpose == transfer.Push && !slices.Contains(c.had, d.Item) {
		w.owePushes(node, c, d, c.arriving.Peer, schemes.NodeID(p.Group))
	}
	c.had = lists.With(c.had, d.Item)
}
