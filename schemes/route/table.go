package route

import (
	"slices"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/internal/lists"
)

// DefaultTableSize bounds a node's table, which would otherwise make memory grow with the square of the nodes.
// It is above the node count of every trace that the papers' results use.
const DefaultTableSize = 128

// table holds a weight for each of some nodes, which are in order.
type table struct {
	nodes   []schemes.NodeID
	weights []float64
}

func (t *table) find(node schemes.NodeID) (int, bool) { return find(t.nodes, node) }

func find(sorted []schemes.NodeID, node schemes.NodeID) (int, bool) {
	// Most tables of a small network are full, but for their owner.
	for i := min(int(node), len(sorted)-1); i >= 0 && i >= int(node)-1; i-- {
		if sorted[i] == node {
			return i, true
		}
	}
	return lists.Search(sorted, node)
}

func (t *table) weight(node schemes.NodeID) float64 {
	if i, ok := t.find(node); ok {
		return t.weights[i]
	}
	return 0
}

// told keeps what each peer has said, while it is in contact.
type told[T any] struct {
	peers []schemes.NodeID
	said  []T
}

func (t *told[T]) by(peer schemes.NodeID) *T {
	if i := slices.Index(t.peers, peer); i >= 0 {
		return &t.said[i]
	}
	return nil
}

func (t *told[T]) note(peer schemes.NodeID, said T) {
	t.forget(peer)
	t.peers, t.said = append(t.peers, peer), append(t.said, said)
}

func (t *told[T]) forget(peer schemes.NodeID) {
	if i := slices.Index(t.peers, peer); i >= 0 {
		t.peers, t.said = slices.Delete(t.peers, i, i+1), slices.Delete(t.said, i, i+1)
	}
}
