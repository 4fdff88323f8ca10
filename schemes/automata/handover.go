package automata

import (
	"slices"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/internal/lists"
	"github.com/dtnemu/dtnemu/schemes/transfer"
)

// handOver empties the cache of a node that has left the set (4.2). An item goes only when a caching node has confirmed it.
func (m *member) handOver(peer schemes.NodeID, items []schemes.Data) {
	for _, d := range items {
		if slices.Contains(m.leaving, d.Item) {
			continue
		}
		m.leaving = append(m.leaving, d.Item)
		parcel := transfer.Parcel{Purpose: transfer.Replace, Data: d, Target: peer}
		m.Forwarder().Courier().Give(peer, parcel, func(outcome transfer.Outcome) { m.handedOver(d, outcome) })
	}
}

// handedOver drops a confirmed item, unless the node has joined the set again meanwhile.
func (m *member) handedOver(d schemes.Data, outcome transfer.Outcome) {
	m.leaving = lists.Without(m.leaving, d.Item)
	if outcome == transfer.Taken && !m.caching {
		m.node.Store().Evict(d.Key)
	}
}

// wantsHandover also accepts an item that the node has already, so that the giver can drop its own.
func (m *member) wantsHandover(_ schemes.NodeID, p *transfer.Parcel) bool {
	return m.covers(p.Data) || m.wants(p.Data, false)
}

// takeOver reports whether to confirm an item. It is not new data, and so displaces only what is worth less.
func (m *member) takeOver(_ schemes.NodeID, p *transfer.Parcel) bool {
	kept := m.keep(p.Data, false)
	return kept || m.covers(p.Data)
}
