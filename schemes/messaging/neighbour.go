package messaging

import (
	"slices"

	"github.com/dtnemu/dtnemu/schemes"
)

// neighbour is a peer whose summary has come.
type neighbour struct {
	id schemes.NodeID
	// listed is its summary, and offered what either side has offered since, so that a message crosses a contact only once.
	// Both are in order.
	listed, offered []schemes.ItemID
}

// has reports whether the neighbour has or was offered a message.
func (n *neighbour) has(m *message) bool {
	_, listed := slices.BinarySearch(n.listed, m.data.Item)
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

// neighbourhood holds a node's neighbours. A pointer to one is good until they change.
type neighbourhood struct {
	// present is in the order in which the summaries came.
	present []neighbour
	// former holds neighbours that have left, for the memory of their lists.
	former []neighbour
}

// find returns nil if the peer's summary has not come.
func (h *neighbourhood) find(id schemes.NodeID) *neighbour {
	if i := h.index(id); i >= 0 {
		return &h.present[i]
	}
	return nil
}

func (h *neighbourhood) index(id schemes.NodeID) int {
	for i := range h.present {
		if h.present[i].id == id {
			return i
		}
	}
	return -1
}

// add returns a new neighbour, whose lists are empty.
func (h *neighbourhood) add(id schemes.NodeID) *neighbour {
	n := neighbour{id: id}
	if last := len(h.former) - 1; last >= 0 {
		n.listed, n.offered = h.former[last].listed[:0], h.former[last].offered[:0]
		h.former = h.former[:last]
	}
	h.present = append(h.present, n)
	return &h.present[len(h.present)-1]
}

func (h *neighbourhood) remove(id schemes.NodeID) {
	if i := h.index(id); i >= 0 {
		h.former = append(h.former, h.present[i])
		h.present = slices.Delete(h.present, i, i+1)
	}
}
