package ncl

import (
	"slices"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/cache"
	"github.com/dtnemu/dtnemu/schemes/internal/lists"
	"github.com/dtnemu/dtnemu/schemes/route"
	"github.com/dtnemu/dtnemu/schemes/transfer"
	"github.com/dtnemu/dtnemu/schemes/wire"
)

// presence names the locations that the sender caches for, with its path weights to their central nodes.
type presence struct {
	Locations wire.Ints[location]
	Nearness  wire.Floats
	// Free says that the sender, which was too busy for an exchange, is ready now.
	Free bool
}

type placementState struct {
	// incidental runs the cache until selection.
	incidental *cache.Classic
	pushes     *route.Route
	holdings   []*holding
	// locations holds, in order, those that the node is central node of or has a holding for.
	locations []location
	// inflation is Greedy-Dual-Size's: the highest credit of an item that was dropped.
	inflation float64
}

// holding is a cached item. It stands for the copies of one or more locations, which may overlap (3.3).
type holding struct {
	schemes.Data
	locations []location
	// leaving holds the locations whose copy has been offered to a peer in an exchange.
	leaving []location
	// parked means that it waits in the transit area; doomed, that it gives way to what the exchange brings.
	parked, doomed bool
	credit         float64
}

func (n *node) holding(item schemes.ItemID) *holding {
	for _, h := range n.holdings {
		if h.Item == item {
			return h
		}
	}
	return nil
}

// passing is the incidental caching of the time before selection (4.3.1).
func (n *node) passing(d schemes.Data, requested bool) {
	if requested && !n.selected {
		n.incidental.Admit(d)
	}
}

func (n *node) hit(d schemes.Data) {
	schemes.Tell(n.host, answered{d.Item})
	if !n.selected {
		n.incidental.Hit(d)
	} else if h := n.holding(d.Item); h != nil {
		n.used(h)
	}
}

// publish pushes a new item to every location (5.1).
func (n *node) publish(d schemes.Data) {
	if n.selected {
		for _, s := range n.roster {
			n.push(d, s.Location)
		}
	}
}

func (n *node) push(d schemes.Data, l location) {
	if central := n.roster.central(l); central != n.id {
		n.pushes.Send(transfer.Parcel{Data: d, Target: central, Group: int32(l)})
	}
}

// stopPush reports whether a location's copy was still being pushed.
func (n *node) stopPush(item schemes.ItemID, l location) bool {
	return len(n.pushes.Remove(func(p *transfer.Parcel) bool { return p.Data.Item == item && location(p.Group) == l })) > 0
}

func mayRelayPush(peer schemes.NodeID, p *transfer.Parcel, _ float64) bool {
	return peer != p.Data.Item.Source()
}

// admitsPush needs free room, since a push replaces nothing (footnote 4), unless the policy evicts on arrival.
func (n *node) admitsPush(p *transfer.Parcel) bool {
	if !n.selected || n.resting {
		return false
	}
	if h := n.holding(p.Data.Item); h != nil {
		// A confirmation that is still on its way would delete the copy that the giver is about to leave to this node.
		return !slices.Contains(h.leaving, location(p.Group)) && !n.pushes.Unconfirmed(func(own *transfer.Parcel) bool {
			return own.Data.Item == h.Item && own.Group == p.Group
		})
	}
	if n.params.ReplaceOn == onArrival {
		_, fits := n.displaced(p.Data)
		return fits
	}
	return p.Data.Item.Source() == n.id || p.Data.Size <= n.store.Free(schemes.Cache)-n.promised(p.Data.Key)
}

// promised is the room that other copies, which are being fetched, will take.
func (n *node) promised(except schemes.Key) (room schemes.Size) {
	for p := range n.Forwarder().Courier().Incoming() {
		if (p.Purpose == transfer.Push || p.Purpose == transfer.Replace) && p.Data.Key != except {
			room += p.Data.Size
		}
	}
	return room
}

// maxTurningHops is the number of hops after which a relay no longer turns a push to another central node.
const maxTurningHops = 16

func (n *node) pushReceived(_ schemes.NodeID, p *transfer.Parcel) (onward bool) {
	l := location(p.Group)
	if p.Data.Item.Source() != n.id {
		if n.params.ReplaceOn == onArrival {
			n.evictFor(p.Data)
		}
		n.hold(p.Data, l)
	}
	// The giver may not have heard of the new central node. But it may be this node that has not,
	// and two that disagree would pass the copy to and fro, so its hops count on and are bounded.
	if central := n.roster.central(l); central != p.Target && n.roster.index(l) >= 0 && p.Count < maxTurningHops {
		if central != n.id {
			n.pushes.Send(transfer.Parcel{Data: p.Data, Target: central, Group: p.Group, Count: p.Count})
		}
		return false
	}
	return true
}

func (n *node) pushHanded(to schemes.NodeID, p *transfer.Parcel) {
	if h := n.holding(p.Data.Item); h != nil && (n.params.Forwarding == route.Handover || to == p.Target) {
		n.release(h, location(p.Group), released{Item: h.Item, To: to})
	}
}

// pushRefused leaves a copy at this relay when the next one is full (5.1). The source is no caching location, so it goes on.
func (n *node) pushRefused(_ schemes.NodeID, p *transfer.Parcel) (goesOn bool) {
	return p.Data.Item.Source() == n.id
}

// hold keeps a location's copy. The caller has made sure of the room.
func (n *node) hold(d schemes.Data, l location) *holding {
	h := n.holding(d.Item)
	if h == nil {
		h = &holding{Data: d, credit: n.fullCredit(d)}
		n.holdings = append(n.holdings, h)
		n.store.Cache(d)
		n.answerWaiting(d.Item)
	}
	h.locations, h.doomed = lists.With(h.locations, l), false
	n.tidying.Schedule()
	return h
}

// release gives up a location's copy, and the item with the last of them.
func (n *node) release(h *holding, l location, why released) {
	h.locations = lists.Without(h.locations, l)
	if len(h.locations) == 0 {
		n.discard(h, why)
	}
	n.tidying.Schedule()
}

func (n *node) discard(h *holding, why released) {
	n.host.Report(why)
	n.pushes.Remove(func(p *transfer.Parcel) bool { return p.Data.Item == h.Item })
	n.holdings = lists.Without(n.holdings, h)
	if h.parked {
		n.store.Release(h.Key)
	} else {
		n.store.Evict(h.Key)
	}
	n.tidying.Schedule()
}

func (n *node) expired(d schemes.Data) {
	if h := n.holding(d.Item); h != nil {
		n.holdings = lists.Without(n.holdings, h)
		n.tidying.Schedule()
	}
}

func (n *node) nearestLocation() location {
	nearest := n.roster[0].Location
	for _, s := range n.roster {
		if n.nearness(s.Location) > n.nearness(nearest) {
			nearest = s.Location
		}
	}
	return nearest
}

// redirectCopies turns pushes to the new central nodes. Settled copies follow by replacement (6.2).
func (n *node) redirectCopies(previous roster) {
	if previous == nil { // what was cached incidentally, or has outlived a crash
		for d := range n.store.All(schemes.Cache) {
			n.holdings = append(n.holdings, &holding{Data: d, locations: []location{n.nearestLocation()}, credit: n.fullCredit(d)})
		}
	}
	for _, h := range n.holdings {
		var locations []location
		for _, l := range h.locations {
			locations = lists.With(locations, n.successorOf(l, previous).Location)
		}
		h.locations = locations
	}
	misled := n.pushes.Remove(func(p *transfer.Parcel) bool { return p.Target != n.successorOf(location(p.Group), previous).Central })
	for _, p := range misled {
		if l := location(p.Group); n.roster.index(l) >= 0 {
			n.push(p.Data, l)
		}
	}
	own := slices.Collect(n.store.All(schemes.Own))
	for _, s := range n.roster {
		if previous.index(s.Location) < 0 || previous.central(s.Location) == n.id {
			for _, d := range own {
				n.push(d, s.Location)
			}
		}
	}
}

// updateLocations tells the peers when the node has joined a location. One that it has left costs them only a spare message.
func (n *node) updateLocations() {
	var room [16]location
	locations := room[:0]
	for _, s := range n.roster {
		if n.selected && s.Central == n.id {
			locations = append(locations, s.Location)
		}
	}
	for _, h := range n.holdings {
		for _, l := range h.locations {
			locations = lists.With(locations, l)
		}
	}
	slices.Sort(locations)
	joined := slices.ContainsFunc(locations, func(l location) bool { return !slices.Contains(n.locations, l) })
	n.locations = append(n.locations[:0], locations...)
	n.setRole(roleCaching, len(n.holdings) > 0)
	if joined {
		for _, p := range n.peers {
			n.sendPresence(p.id, false)
		}
	}
}

func (n *node) sendPresence(to schemes.NodeID, free bool) {
	m := &presence{Locations: n.locations, Nearness: make(wire.Floats, len(n.locations)), Free: free}
	for i, l := range n.locations {
		m.Nearness[i] = n.nearness(l)
	}
	n.host.Send(to, m)
}

func (n *node) presenceReceived(from *peer, m *presence) {
	from.presence, from.exchanged = *m, from.exchanged && !m.Free
	n.spreadTo(from)
	n.beginExchange()
}
