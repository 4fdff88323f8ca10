package automata

import (
	"slices"

	"github.com/dtnemu/dtnemu/schemes"
)

// openQuery is a query of the node's own that has no answer yet.
type openQuery struct {
	schemes.Query
	// asked holds the peers that it has been put to in contact.
	asked []schemes.NodeID
}

// open notes one of the node's own queries, for askPeer.
func (m *member) open(q schemes.Query) {
	m.dropOverdue()
	m.asking = append(m.asking, openQuery{Query: q})
}

// close forgets the node's queries for an item that has arrived.
func (m *member) close(item schemes.ItemID) {
	m.asking = slices.DeleteFunc(m.asking, func(q openQuery) bool { return q.Item == item })
}

func (m *member) dropOverdue() {
	now := m.node.Now()
	m.asking = slices.DeleteFunc(m.asking, func(q openQuery) bool { return q.Deadline <= now })
}

// askPeer puts each open query once to a peer in contact, where it waits if the item is not there yet.
func (m *member) askPeer(peer schemes.NodeID) { m.askFor(peer, true) }

// askSource puts to a peer in contact the open queries for its own items.
func (m *member) askSource(peer schemes.NodeID) { m.askFor(peer, false) }

func (m *member) askFor(peer schemes.NodeID, anyItem bool) {
	m.dropOverdue()
	for i := range m.asking {
		q := &m.asking[i]
		concernsPeer := anyItem || q.Item.Source() == peer
		if concernsPeer && !slices.Contains(q.asked, peer) {
			q.asked = append(q.asked, peer)
			m.SendQuery(q.Query, peer, 0)
		}
	}
}
