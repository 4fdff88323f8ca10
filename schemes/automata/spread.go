package automata

import (
	"cmp"
	"slices"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/automata/internal/check"
	"github.com/dtnemu/dtnemu/schemes/transfer"
)

// mayRelay applies the two restrictions of section 4.1. The last hop is saved for the target.
func (m *member) mayRelay(_ schemes.NodeID, p *transfer.Parcel, predictability float64) bool {
	allowed := int(p.Count)+1 < m.params.HopLimit && predictability >= m.params.MinPredictability
	schemes.Tell(m.node, check.Relay{Hops: p.Count, Predictability: predictability, Allowed: allowed})
	return allowed
}

// admitsPush lets a target turn down an item that it would not cache. A relay takes it for the target's sake.
func (m *member) admitsPush(p *transfer.Parcel) bool {
	return p.Target != m.node.ID() || m.wants(p.Data, m.isNew(p.Data))
}

// pushed lets each caching node that a push reaches, as target or as relay, keep the item and pass it on (4.1).
func (m *member) pushed(from schemes.NodeID, p *transfer.Parcel) (onward bool) {
	m.close(p.Data.Item)
	isNew := m.isNew(p.Data)
	kept := m.keep(p.Data, isNew)
	if kept && isNew {
		m.spread(p.Data, from, schemes.NodeID(p.Group))
	}
	return true
}

// spread sends an item towards each known caching node, except those that it came by.
// A push's group is the node that started it, so that the target does not send it back.
func (m *member) spread(d schemes.Data, except ...schemes.NodeID) {
	for _, id := range m.news.amend(m.cachingNodes()) {
		if id != d.Item.Source() && !slices.Contains(except, id) {
			m.pushes.Send(transfer.Parcel{Data: d, Target: id, Group: int32(m.node.ID())})
		}
	}
}

// supply offers a caching node in contact the node's own items and its cache. This reaches
// the nodes that joined the set, or became known, after an item was spread.
func (m *member) supply(peer schemes.NodeID) {
	store := m.node.Store()
	items := slices.Collect(store.All(schemes.Own))
	cached := slices.Collect(store.All(schemes.Cache))
	slices.SortStableFunc(cached, func(a, b schemes.Data) int { return cmp.Compare(m.policy.Worth(b), m.policy.Worth(a)) })
	if m.caching {
		items = append(items, cached...)
	} else {
		m.handOver(peer, cached)
	}
	for _, d := range items {
		if d.Item.Source() != peer && !m.isPushing(d, peer) {
			m.Forwarder().Courier().Advertise(peer, transfer.Parcel{Purpose: transfer.Push, Data: d, Target: peer, Group: int32(m.node.ID())})
		}
	}
}

func (m *member) isPushing(d schemes.Data, to schemes.NodeID) bool {
	for p := range m.pushes.Copies() {
		if p.Target == to && p.Data.Key == d.Key {
			return true
		}
	}
	return false
}
