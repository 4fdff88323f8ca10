package ncl

import (
	"slices"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/cache"
	"github.com/dtnemu/dtnemu/schemes/internal/lists"
	"github.com/dtnemu/dtnemu/schemes/ncl/internal/check"
	"github.com/dtnemu/dtnemu/schemes/ncl/internal/model"
	"github.com/dtnemu/dtnemu/schemes/transfer"
	"github.com/dtnemu/dtnemu/schemes/wire"
)

type holdingState struct {
	// incidental runs the cache until selection.
	incidental *cache.Classic
	holdings   []*holding
	// locations holds, in order, those that the node is central node of or has a holding for.
	locations []model.Location
	// inflation is Greedy-Dual-Size's: the highest credit of an item that was dropped.
	inflation float64
}

// holding is a cached item. It stands for the copies of one or more locations, which may overlap (3.3).
type holding struct {
	schemes.Data
	locations []model.Location
	// leaving holds the locations whose copy has been offered to a peer in an exchange.
	leaving []model.Location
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

// hold keeps a location's copy. The caller has made sure of the room.
func (n *node) hold(d schemes.Data, l model.Location) *holding {
	h := n.holding(d.Item)
	if h == nil {
		h = &holding{Data: d, credit: n.fullCredit(d)}
		n.holdings = append(n.holdings, h)
		n.store.Cache(d)
		n.answerWaiting(d.Item)
	}
	h.locations = lists.With(h.locations, l)
	h.doomed = false
	n.tidying.Schedule()
	return h
}

// release gives up a location's copy, and the item with the last of them.
func (n *node) release(h *holding, l model.Location, why check.Released) {
	h.locations = lists.Without(h.locations, l)
	if len(h.locations) == 0 {
		n.discard(h, why)
	}
	n.tidying.Schedule()
}

// drop deletes an item that replacement has left out.
func (n *node) drop(h *holding) {
	n.discard(h, check.Released{Item: h.Item, To: schemes.Nobody, Replaced: true})
}

func (n *node) discard(h *holding, why check.Released) {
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

// updateLocations tells the peers when the node has joined a location. One that it has left costs them only a spare message.
func (n *node) updateLocations() {
	schemes.Tell(n.host, check.Tidying{})
	var locations []model.Location
	if n.selected {
		locations = n.roster.HeldBy(n.id).Locations()
	}
	for _, h := range n.holdings {
		for _, l := range h.locations {
			locations = lists.With(locations, l)
		}
	}
	slices.Sort(locations)
	joined := slices.ContainsFunc(locations, func(l model.Location) bool { return !slices.Contains(n.locations, l) })
	n.locations = append(n.locations[:0], locations...) // once emptied it is not nil, which the wire tells apart
	n.setRole(model.RoleCaching, len(n.holdings) > 0)
	if joined {
		for _, p := range n.peers {
			n.sendPresence(p.id, false)
		}
	}
}

// nearness is the weight of the path to a location's central node.
func (n *node) nearness(l model.Location) float64 {
	if central := n.roster.Central(l); central != n.id {
		return n.paths.Weight(central)
	}
	return 1
}

func (n *node) sendPresence(to schemes.NodeID, free bool) {
	m := &model.Presence{Locations: n.locations, Nearness: make(wire.Floats, len(n.locations)), Free: free}
	for i, l := range n.locations {
		m.Nearness[i] = n.nearness(l)
	}
	n.tellNearness(nil)
	n.host.Send(to, m)
}

func (n *node) presenceReceived(from *peer, m *model.Presence) {
	from.presence = *m
	if m.Free {
		from.exchanged = false
	}
	n.spreadTo(from)
	n.beginExchange()
}
