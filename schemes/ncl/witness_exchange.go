package ncl

import (
	"slices"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/cache"
	"github.com/dtnemu/dtnemu/schemes/internal/lists"
	"github.com/dtnemu/dtnemu/schemes/transfer"
)

type (
	// obeying is the orders that a node is about to follow. The planner's own are in no frame.
	obeying struct {
		partner    schemes.NodeID
		take, drop []schemes.ItemID
	}
	// planning is a node about to share out its own items and a peer's.
	planning      struct{ peer schemes.NodeID }
	exchangeEnded struct{}
)

func (n *node) witnessOrders(partner schemes.NodeID, m *orders) {
	f := &obeying{partner: partner, drop: slices.Clone(m.Drop)}
	for _, e := range m.Take {
		f.take = append(f.take, e.Data.Item)
	}
	schemes.Tell(n.host, f)
}

// witnessRoom checks that an inventory offers the free room and that of its items. In one budget, a carried item blurs both.
func (n *node) witnessRoom(m *inventory) {
	room, complaint := n.store.Free(schemes.Cache), schemes.Complaint{Check: "ncl/exchange"}
	for d := range n.store.All(schemes.Cache) {
		if cache.Pinned(n.store, d.Key) {
			return
		}
		if slices.ContainsFunc(m.Items, func(e entry) bool { return e.Data.Key == d.Key }) {
			room += d.Size
		}
	}
	if m.Room != room {
		complaint.Text = "offers an exchange other room than is free or holds the items that it pools"
	}
	schemes.Tell(n.host, complaint)
}

// checkDropped checks that an exchange drops only what neither node chose.
func (w *witness) checkDropped(node schemes.NodeID, c *conduct, item schemes.ItemID) {
	if !w.lists.Holds(c.orders != nil && slices.Contains(c.orders.drop, item)) {
		w.lists.Fail(node, "drops %s, which no exchange has left out", w.audit.KeyName(item.Key()))
	}
}

// checkVerdict checks that a moved item gets in where room is free or can be made, and that a requester caches before selection.
func (w *witness) checkVerdict(node schemes.NodeID, c *conduct, f transfer.Verdict) {
	p, room := &f.Parcel, w.audit.Room(node)
	item := p.Data.Item
	lacks := w.audit.Holds(node, p.Data.Key) == 0 && w.audit.Live(node, p.Data.Expires)
	switch {
	case p.Purpose == transfer.Reply && c.roster == nil && f.Taken && p.Target == node:
		if !w.evicts.Holds(!lacks || p.Data.Size > room) {
			w.evicts.Fail(node, "does not cache %s, which it asked for before selection and has room for", w.audit.KeyName(p.Data.Key))
		}
	case p.Purpose == transfer.Replace && !f.Taken:
		for _, k := range c.cached {
			if c.orders != nil && slices.Contains(c.orders.drop, k.Item) && w.audit.Holds(node, k.Key) == schemes.Cache {
				room += k.Size
			}
		}
		excused := !lacks || c.roster == nil || c.resting() || w.audit.Selfish(node) || item.Source() == node
		if !w.lists.Holds(excused || p.Data.Size > room) {
			w.lists.Fail(node, "declines %s in an exchange, though it has room or can make it", w.audit.KeyName(p.Data.Key))
		}
	}
	if _, isCopy := copyOf(p); !isCopy || !f.Taken || c.orders == nil {
		return
	}
	c.orders.drop = lists.Without(c.orders.drop, item)
	if p.Purpose == transfer.Replace && f.Peer == c.orders.partner {
		if i := slices.Index(c.orders.take, item); i >= 0 {
			c.orders.take = slices.Delete(c.orders.take, i, i+1)
		}
	}
}

// inventorySent checks that two nodes pool their items once in a contact, unless the peer was busy and has said that it is free.
func (w *witness) inventorySent(node schemes.NodeID, c *conduct, p *acquaintance, m *inventory) {
	ok := !p.pooled && len(m.Locations) == len(c.roster) && len(m.Nearness) == len(c.roster)
	p.pooled = true
	if !w.lists.Holds(ok) {
		w.lists.Fail(node, "sends %s a second inventory in one contact, or one without its locations", w.audit.Name(p.id))
	}
}

func (w *witness) presenceSent(node schemes.NodeID, c *conduct, p *acquaintance, m *presence) {
	p.toldLocations = m.Locations
	for i, l := range m.Locations {
		if c.roster.index(l) >= 0 && c.roster.central(l) == node && !w.spreads.Holds(m.Nearness[i] == 1) {
			w.spreads.Fail(node, "tells of a weight below 1 for the path to itself")
		}
	}
}

// checkExchange checks that an exchange with nothing left to move has ended, and that the peers know for which locations the node caches.
func (w *witness) checkExchange(node schemes.NodeID, c *conduct) {
	if c.orders != nil && !w.lists.Holds(len(c.orders.take)+len(c.moving) > 0) {
		w.lists.Fail(node, "keeps an exchange open in which all has moved")
	}
	for _, p := range c.peers {
		for _, k := range c.copies {
			if p.open && !w.spreads.Holds(slices.Contains(p.toldLocations, k.location)) {
				w.spreads.Fail(node, "has not told %s that it caches for %s", w.audit.Name(p.id), w.audit.Name(k.location))
			}
		}
	}
}
