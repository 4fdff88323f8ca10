package ncl

import (
	"slices"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/internal/lists"
	"github.com/dtnemu/dtnemu/schemes/ncl/internal/check"
	"github.com/dtnemu/dtnemu/schemes/ncl/internal/model"
	"github.com/dtnemu/dtnemu/schemes/transfer"
	"github.com/dtnemu/dtnemu/schemes/wire"
)

// exchange is replacement (5.4) between two nodes of a location:
//
//	farther  inventory →           nearer: shares out both caches
//	         ← orders
//	         ← offer, want, payload, confirm →     for each copy that moves
//
// Orders only say what to offer and what may give way. Room is checked when an item arrives, and a
// giver deletes only what has been confirmed, so stale or lost orders cannot overfill a cache or lose an item.
type exchange struct {
	partner schemes.NodeID
	ordered bool
	// giving counts the copies that are not confirmed yet, and taking holds the items that have not come.
	giving int
	taking []model.Entry
	limit  schemes.Timer
}

func (n *node) exchangesWith(id schemes.NodeID) bool {
	return n.exchange != nil && n.exchange.partner == id
}

func (n *node) beginExchange() {
	p := n.nextPartner()
	n.tellNearness(check.Seeking{})
	if p == nil {
		return
	}
	p.exchanged = true
	p.attempts++
	limit := n.host.After(model.Patience+2*n.host.Setup().Latency, n.endExchange)
	n.exchange = &exchange{partner: p.id, limit: limit}
	n.host.Send(p.id, n.inventory(p.id))
}

// nextPartner returns the peer to which an inventory is due, or nil.
func (n *node) nextPartner() *peer {
	if n.exchange != nil || n.resting || n.params.ReplaceOn == model.OnArrival {
		return nil
	}
	for i := range n.peers {
		if p := &n.peers[i]; !p.exchanged && p.attempts < model.MaxAttempts && n.isFarther(p) {
			return p
		}
	}
	return nil
}

// isFarther reports whether the peer shares a location and is the one to plan, having heard more of its queries.
func (n *node) isFarther(p *peer) bool {
	own, theirs := -1.0, -1.0
	for i, l := range p.presence.Locations {
		if slices.Contains(n.locations, l) {
			own = max(own, wire.Round(n.nearness(l)))
			theirs = max(theirs, p.presence.Nearness[i])
		}
	}
	return own >= 0 && (own < theirs || (own == theirs && n.id > p.id))
}

func (n *node) inventory(partner schemes.NodeID) *model.Inventory {
	m := &model.Inventory{Room: n.store.Capacity(schemes.Cache), Items: make([]model.Entry, 0, len(n.holdings))}
	for _, s := range n.roster {
		m.Locations = append(m.Locations, s.Location)
		m.Nearness = append(m.Nearness, wire.Round(n.nearness(s.Location)))
	}
	busy := n.pushedElsewhere(partner)
	for _, h := range n.holdings {
		if len(h.leaving) == 0 && !slices.Contains(busy, h.Item) {
			m.Items = append(m.Items, model.Entry{Data: h.Data, Locations: h.locations, Demand: n.demands.Of(h.Item), Credit: h.credit})
		} else if !h.parked {
			m.Room -= h.Size
		}
	}
	n.tellPooling()
	return m
}

// pushedElsewhere lists the items that are on their way to a better relay than the partner.
func (n *node) pushedElsewhere(partner schemes.NodeID) (items []schemes.ItemID) {
	for p := range n.pushes.Copies() {
		own := n.paths.Weight(p.Target)
		if slices.ContainsFunc(n.peers, func(other peer) bool {
			return other.id != partner && (other.id == p.Target || n.paths.PeerWeight(other.id, p.Target) > own)
		}) {
			items = append(items, p.Data.Item)
		}
	}
	return items
}

func (n *node) inventoryReceived(from *peer, theirs *model.Inventory) {
	switch {
	case n.resting:
		n.host.Send(from.id, &model.Orders{})
		return
	case n.exchangesWith(from.id) && (n.exchange.ordered || n.id > from.id):
		return // a repeat, or both have sent theirs and the lower id plans
	case n.exchangesWith(from.id):
		n.endExchange()
	case n.exchange != nil || !n.selected:
		from.deferred = true
		n.host.Send(from.id, &model.Orders{})
		return
	}
	from.exchanged = true
	for _, e := range theirs.Items {
		n.demands.Learn(e.Data.Item, e.Demand)
	}
	sides := [2]side{{n.id, n.inventory(from.id)}, {from.id, theirs}}
	plan := shareOut(sides, &n.demands, policy{n.params.Replacement, n.host})
	plan[1].Inflation = max(plan[1].Inflation, n.inflation)
	n.host.Send(from.id, &plan[1])
	n.obey(from.id, &plan[0])
}

func (n *node) ordersReceived(from schemes.NodeID, m *model.Orders) {
	if n.exchangesWith(from) && !n.exchange.ordered {
		n.endExchange()
		n.obey(from, m)
	}
}

func (n *node) obey(partner schemes.NodeID, m *model.Orders) {
	n.inflation = max(n.inflation, m.Inflation)
	if len(m.Give)+len(m.Take)+len(m.Drop) == 0 {
		return
	}
	x := &exchange{partner: partner, ordered: true, taking: m.Take}
	n.exchange = x
	var bytes schemes.Size
	for _, e := range m.Take {
		n.demands.Learn(e.Data.Item, e.Demand)
		bytes += e.Data.Size
	}
	for _, item := range m.Drop {
		if h := n.holding(item); h != nil && h.parked {
			n.drop(h)
		} else if h != nil {
			h.doomed = true
		}
	}
	for _, e := range m.Give {
		if h := n.holding(e.Data.Item); h != nil {
			bytes += h.Size
			for _, l := range e.Locations {
				n.give(x, h, l)
			}
		}
	}
	n.unpark()
	// Replies share the link, so the limit is generous.
	x.limit = n.host.After(model.Patience+2*n.host.Setup().Rate.Airtime(bytes), n.endExchange)
	n.endIfDone()
}

func (n *node) give(x *exchange, h *holding, l model.Location) {
	if !slices.Contains(h.locations, l) || slices.Contains(h.leaving, l) {
		return
	}
	p := transfer.Parcel{Purpose: transfer.Replace, Data: h.Data, Target: x.partner, Group: int32(l)}
	wasPushed := n.stopPush(h.Item, l)
	if wasPushed {
		p.Count = model.StillPushed
	}
	h.leaving = append(h.leaving, l)
	x.giving++
	n.Forwarder().Courier().Give(x.partner, p, func(outcome transfer.Outcome) {
		h.leaving = lists.Without(h.leaving, l)
		x.giving--
		switch {
		case n.holding(h.Item) != h:
		case outcome == transfer.Taken:
			n.release(h, l, check.Released{Item: h.Item, To: x.partner, Replaced: !wasPushed})
		case wasPushed:
			n.push(h.Data, l)
		}
		n.tidying.Schedule()
		n.endIfDone()
	})
}

func (n *node) wantsMove(_ schemes.NodeID, p *transfer.Parcel) bool {
	if n.resting {
		return false
	}
	if h := n.holding(p.Data.Item); h != nil {
		// Two nodes that gave each other the same copy would both delete it.
		return !slices.Contains(h.leaving, model.Location(p.Group))
	}
	_, fits := n.inTheWay(p.Data.Size)
	return n.selected && fits && p.Data.Item.Source() != n.id
}

func (n *node) moveArrived(from schemes.NodeID, p *transfer.Parcel) bool {
	if !n.wantsMove(from, p) {
		return false
	}
	l := model.Location(p.Group)
	if n.holding(p.Data.Item) == nil {
		n.makeRoom(p.Data.Size)
	}
	h := n.hold(p.Data, l)
	// A late confirmation of this node's own push must not delete what it has just been trusted with.
	wasPushed := n.stopPush(h.Item, l)
	if wasPushed || p.Count == model.StillPushed {
		n.push(h.Data, l)
	}
	if x := n.exchange; n.exchangesWith(from) {
		if i := slices.IndexFunc(x.taking, func(e model.Entry) bool { return e.Data.Item == h.Item }); i >= 0 {
			h.credit = x.taking[i].Credit
			x.taking = slices.Delete(x.taking, i, i+1)
		}
		n.endIfDone()
	}
	return true
}

func (n *node) endIfDone() {
	if x := n.exchange; x != nil && x.ordered && x.giving+len(x.taking) == 0 {
		n.endExchange()
	}
}

func (n *node) endExchange() {
	schemes.Tell(n.host, check.ExchangeEnded{})
	n.exchange.limit.Stop()
	n.exchange = nil
	for _, h := range n.holdings {
		h.doomed = false
	}
	for i := range n.peers {
		if p := &n.peers[i]; p.deferred {
			p.deferred = false
			n.sendPresence(p.id, true)
		}
	}
	n.tidying.Schedule()
}
