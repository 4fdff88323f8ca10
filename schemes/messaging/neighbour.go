package messaging

import (
	"slices"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/messaging/internal/model"
)

// neighbour is a peer whose summary has come.
type neighbour struct {
	id      schemes.NodeID
	summary *model.Summary
	// offered holds in order what either side has offered since, so that a message crosses a contact only once.
	offered []schemes.ItemID
}

// has reports whether the neighbour has or was offered a message.
func (n *neighbour) has(m *message) bool {
	_, listed := slices.BinarySearch(n.summary.List().Values(), m.data.Item)
	return listed || n.wasOffered(m)
}

func (n *neighbour) wasOffered(m *message) bool {
	_, found := slices.BinarySearch(n.offered, m.data.Item)
	return found
}

// learn notes that either side has offered a message.
func (n *neighbour) learn(id schemes.ItemID) {
	if i, known := slices.BinarySearch(n.offered, id); !known {
		n.offered = slices.Insert(n.offered, i, id)
	}
}

// offer notes that the node is offering the neighbour a message.
func (n *neighbour) offer(m *message) {
	n.learn(m.data.Item)
	m.offers++
}
