package ncl

import (
	"slices"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/cache"
	"github.com/dtnemu/dtnemu/schemes/internal/lists"
	"github.com/dtnemu/dtnemu/schemes/transfer"
	"github.com/dtnemu/dtnemu/schemes/wire"
)

// Replacement (5.4) is an exchange between two nodes of a location:
//
//	farther  inventory →           nearer: shares out both caches
//	         ← orders
//	         ← offer, want, payload, confirm →     for each copy that moves
//
// Orders only say what to offer and what may give way. Room is checked when an item arrives, and a
// giver deletes only what has been confirmed, so stale or lost orders cannot overfill a cache or lose an item.
type (
	inventory struct {
		// Room is the cache that the items, or others in their place, may take.
		Room      schemes.Size
		Locations wire.Ints[location]
		Nearness  wire.Floats
		Items     []entry
	}
	entry struct {
		Data      schemes.Data
		Locations wire.Ints[location]
		Demand    cache.Demand
		Credit    float64
	}
	orders struct {
		Give, Take []entry
		Drop       wire.Ints[schemes.ItemID]
		Inflation  float64
	}
)

const (
	// maxAttempts ends the retries of nodes that keep each other busy.
	maxAttempts = 3
	// stillPushed is a moving copy's count if its push had not ended.
	stillPushed = 1
)

type exchangeState struct {
	// exchange is nil while there is none. A node takes part in one at a time.
	exchange *exchange
}

type exchange struct {
	partner schemes.NodeID
	ordered bool
	// giving counts the copies that are not confirmed yet, and taking holds the items that have not come.
	giving int
	taking []entry
	limit  schemes.Timer
}

func (n *node) exchangesWith(id schemes.NodeID) bool {
	return n.exchange != nil && n.exchange.partner == id
}

func (n *node) beginExchange() {
	if n.resting || n.params.ReplaceOn == onArrival {
		return
	}
	for i := 0; i < len(n.peers) && n.exchange == nil; i++ {
		if p := &n.peers[i]; !p.exchanged && p.attempts < maxAttempts && n.isFarther(p) {
			p.exchanged = true
			p.attempts++
			n.exchange = &exchange{partner: p.id, limit: n.host.After(patience+2*n.host.Setup().Latency, n.endExchange)}
			n.host.Send(p.id, n.inventory(p.id))
		}
	}
}

// isFarther reports whether the peer shares a location and is the one to plan, having heard more of its queries.
func (n *node) isFarther(p *peer) bool {
	own, theirs := -1.0, -1.0
	for i, l := range p.presence.Locations {
		if slices.Contains(n.locations, l) {
			own, theirs = max(own, wire.Round(n.nearness(l))), max(theirs, p.presence.Nearness[i])
		}
	}
	return own >= 0 && (own < theirs || (own == theirs && n.id > p.id))
}

func (n *node) inventory(partner schemes.NodeID) *inventory {
	m := &inventory{Room: n.store.Capacity(schemes.Cache), Items: make([]entry, 0, len(n.holdings))}
	for _, s := range n.roster {
		m.Locations, m.Nearness = append(m.Locations, s.Location), append(m.Nearness, wire.Round(n.nearness(s.Location)))
	}
	busy := n.pushedElsewhere(partner)
	for _, h := range n.holdings {
		if len(h.leaving) == 0 && !slices.Contains(busy, h.Item) {
			m.Items = append(m.Items, entry{h.Data, h.locations, n.demands.Of(h.Item), h.credit})
		} else if !h.parked {
			m.Room -= h.Size
		}
	}
	if schemes.Audited(n.host) {
		n.witnessRoom(m)
	}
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

func (n *node) inventoryReceived(from *peer, theirs *inventory) {
	switch {
	case n.resting:
		n.host.Send(from.id, &orders{})
		return
	case n.exchangesWith(from.id) && (n.exchange.ordered || n.id > from.id):
		return // a repeat, or both have sent theirs and the lower id plans
	case n.exchangesWith(from.id):
		n.endExchange()
	case n.exchange != nil || !n.selected:
		from.deferred = true
		n.host.Send(from.id, &orders{})
		return
	}
	from.exchanged = true
	for _, e := range theirs.Items {
		n.demands.Learn(e.Data.Item, e.Demand)
	}
	schemes.Tell(n.host, planning{from.id})
	sides := [2]side{{n.id, n.inventory(from.id)}, {from.id, theirs}}
	plan := shareOut(sides, &n.demands, policy{n.params.Replacement, n.host.Rand()})
	plan[1].Inflation = max(plan[1].Inflation, n.inflation)
	n.host.Send(from.id, &plan[1])
	n.obey(from.id, &plan[0])
}

func (n *node) ordersReceived(from schemes.NodeID, m *orders) {
	if n.exchangesWith(from) && !n.exchange.ordered {
		n.endExchange()
		n.obey(from, m)
	}
}

func (n *node) obey(partner schemes.NodeID, m *orders) {
	n.inflation = max(n.inflation, m.Inflation)
	if len(m.Give)+len(m.Take)+len(m.Drop) == 0 {
		return
	}
	if schemes.Audited(n.host) {
		n.witnessOrders(partner, m)
	}
	x, bytes := &exchange{partner: partner, ordered: true, taking: m.Take}, schemes.Size(0)
	n.exchange = x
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
	x.limit = n.host.After(patience+2*n.host.Setup().Rate.Airtime(bytes), n.endExchange)
	n.endIfDone()
}

func (n *node) give(x *exchange, h *holding, l location) {
	if !slices.Contains(h.locations, l) || slices.Contains(h.leaving, l) {
		return
	}
	p := transfer.Parcel{Purpose: transfer.Replace, Data: h.Data, Target: x.partner, Group: int32(l)}
	if n.stopPush(h.Item, l) {
		p.Count = stillPushed
	}
	h.leaving = append(h.leaving, l)
	x.giving++
	n.Forwarder().Courier().Give(x.partner, p, func(outcome transfer.Outcome) {
		h.leaving = lists.Without(h.leaving, l)
		x.giving--
		switch {
		case n.holding(h.Item) != h:
		case outcome == transfer.Taken:
			n.release(h, l, released{Item: h.Item, To: x.partner, Replaced: p.Count != stillPushed})
		case p.Count == stillPushed:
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
		return !slices.Contains(h.leaving, location(p.Group))
	}
	_, fits := n.inTheWay(p.Data.Size)
	return n.selected && fits && p.Data.Item.Source() != n.id
}

func (n *node) moveArrived(from schemes.NodeID, p *transfer.Parcel) bool {
	if !n.wantsMove(from, p) {
		return false
	}
	l := location(p.Group)
	if n.holding(p.Data.Item) == nil {
		n.makeRoom(p.Data.Size)
	}
	h := n.hold(p.Data, l)
	// A late confirmation of this node's own push must not delete what it has just been trusted with.
	if n.stopPush(h.Item, l) || p.Count == stillPushed {
		n.push(h.Data, l)
	}
	if x := n.exchange; n.exchangesWith(from) {
		if i := slices.IndexFunc(x.taking, func(e entry) bool { return e.Data.Item == h.Item }); i >= 0 {
			h.credit = x.taking[i].Credit
			x.taking = slices.Delete(x.taking, i, i+1)
		}
		n.endIfDone()
	}
	return true
}

// inTheWay returns what must leave the cache for an item of some size: first
// what is doomed, then what the partner is taking and the transit area can hold meanwhile.
func (n *node) inTheWay(size schemes.Size) (holdings []*holding, fits bool) {
	missing, transit := size-n.store.Free(schemes.Cache), n.store.Free(schemes.Transit)
	if schemes.OneBudget(n.store) {
		transit = 0 // parking would make no room, so two full caches decline each other's items and keep their own
	}
	for _, h := range n.holdings {
		if missing > 0 && h.doomed && !h.parked && !cache.Pinned(n.store, h.Key) {
			holdings, missing = append(holdings, h), missing-h.Size
		}
	}
	for _, h := range n.holdings {
		if missing > 0 && !h.doomed && !h.parked && len(h.leaving) >= len(h.locations) && h.Size <= transit {
			holdings, missing, transit = append(holdings, h), missing-h.Size, transit-h.Size
		}
	}
	return holdings, missing <= 0
}

func (n *node) makeRoom(size schemes.Size) (fits bool) {
	holdings, fits := n.inTheWay(size)
	if !fits {
		return false
	}
	for _, h := range holdings {
		if h.doomed {
			n.drop(h)
			continue
		}
		n.store.Carry(h.Data)
		n.store.Evict(h.Key)
		h.parked = true
	}
	return true
}

func (n *node) drop(h *holding) {
	n.discard(h, released{Item: h.Item, To: schemes.Nobody, Replaced: true})
}

// unpark takes back into the cache what a partner did not confirm. What does not fit waits for the next exchange.
func (n *node) unpark() {
	var waiting []*holding
	for _, h := range n.holdings {
		if h.parked && len(h.leaving) == 0 {
			waiting = append(waiting, h)
		}
	}
	for _, h := range waiting {
		if n.makeRoom(h.Size) {
			n.store.Cache(h.Data)
			n.store.Release(h.Key)
			h.parked = false
			n.answerWaiting(h.Item)
		}
	}
}

func (n *node) endIfDone() {
	if x := n.exchange; x != nil && x.ordered && x.giving+len(x.taking) == 0 {
		n.endExchange()
	}
}

func (n *node) endExchange() {
	schemes.Tell(n.host, exchangeEnded{})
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
