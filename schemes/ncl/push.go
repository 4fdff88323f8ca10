package ncl

import (
	"slices"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/ncl/internal/check"
	"github.com/dtnemu/dtnemu/schemes/ncl/internal/model"
	"github.com/dtnemu/dtnemu/schemes/route"
	"github.com/dtnemu/dtnemu/schemes/transfer"
)

// publish pushes a new item to every location (5.1).
func (n *node) publish(d schemes.Data) {
	if n.selected {
		for _, s := range n.roster {
			n.push(d, s.Location)
		}
	}
}

func (n *node) push(d schemes.Data, l model.Location) {
	if central := n.roster.Central(l); central != n.id {
		n.pushes.Send(transfer.Parcel{Data: d, Target: central, Group: int32(l)})
	}
}

// stopPush reports whether a location's copy was still being pushed.
func (n *node) stopPush(item schemes.ItemID, l model.Location) bool {
	stopped := n.pushes.Remove(isCopy(item, l))
	return len(stopped) > 0
}

// isCopy matches the parcels of one location's copy of an item.
func isCopy(item schemes.ItemID, l model.Location) func(*transfer.Parcel) bool {
	return func(p *transfer.Parcel) bool { return p.Data.Item == item && model.Location(p.Group) == l }
}

func mayRelayPush(peer schemes.NodeID, p *transfer.Parcel, _ float64) bool {
	return peer != p.Data.Item.Source()
}

func (n *node) admitsPush(p *transfer.Parcel) bool {
	admits := n.selected && !n.resting && n.canHold(p.Data, model.Location(p.Group))
	n.tellScreened(p, admits)
	return admits
}

// canHold needs free room, since a push replaces nothing (footnote 4), unless the policy evicts on arrival.
func (n *node) canHold(d schemes.Data, l model.Location) bool {
	if h := n.holding(d.Item); h != nil {
		// A confirmation that is still on its way would delete the copy that the giver is about to leave to this node.
		return !slices.Contains(h.leaving, l) && !n.pushes.Unconfirmed(isCopy(d.Item, l))
	}
	if n.params.ReplaceOn == model.OnArrival {
		_, fits := n.displaced(d)
		return fits
	}
	return d.Item.Source() == n.id || d.Size <= n.store.Free(schemes.Cache)-n.promised(d.Key)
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

func (n *node) pushReceived(_ schemes.NodeID, p *transfer.Parcel) (onward bool) {
	l := model.Location(p.Group)
	if p.Data.Item.Source() != n.id {
		if n.params.ReplaceOn == model.OnArrival {
			n.evictFor(p.Data)
		}
		n.hold(p.Data, l)
	}
	// The giver may not have heard of the new central node. But it may be this node that has not,
	// and two that disagree would pass the copy to and fro, so its hops count on and are bounded.
	central := n.roster.Central(l)
	turns := n.roster.Lists(l) && central != p.Target && p.Count < model.MaxTurningHops
	if turns && central != n.id {
		n.pushes.Send(transfer.Parcel{Data: p.Data, Target: central, Group: p.Group, Count: p.Count})
	}
	return !turns
}

func (n *node) pushHanded(to schemes.NodeID, p *transfer.Parcel) {
	if h := n.holding(p.Data.Item); h != nil && (n.params.Forwarding == route.Handover || to == p.Target) {
		n.release(h, model.Location(p.Group), check.Released{Item: h.Item, To: to})
	}
}

// pushRefused leaves a copy at this relay when the next one is full (5.1). The source is no caching location, so it goes on.
func (n *node) pushRefused(_ schemes.NodeID, p *transfer.Parcel) (goesOn bool) {
	return p.Data.Item.Source() == n.id
}
