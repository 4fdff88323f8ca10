package check

import (
	"slices"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/automata/internal/model"
	"github.com/dtnemu/dtnemu/schemes/internal/lists"
)

// table is what a node's table must hold (3.1.2).
type table struct {
	// neighbours has the longest known first, and so has listed, which is what the node really holds.
	neighbours []*neighbour
	listed     Listed
	meetings   int
}

type neighbour struct {
	id schemes.NodeID
	// contacts includes those that a vote has credited.
	contacts int
	// meeting numbers its latest contact, and absences counts the node's updates since that ended.
	meeting, absences int
	caching           bool

	// A voter's:
	reported bool
	model.Report
	carried model.Weight

	// The baseline's. Told is the length of the list of links that it was last sent.
	ratio float64
	links []schemes.NodeID
	told  int
}

// neighbour returns nil for a node that is not in the table.
func (t *table) neighbour(id schemes.NodeID) *neighbour {
	for _, n := range t.neighbours {
		if n.id == id {
			return n
		}
	}
	return nil
}

func (t *table) meet(id schemes.NodeID, size int) *neighbour {
	n := t.neighbour(id)
	if n == nil {
		n = &neighbour{id: id}
		t.neighbours = append(t.neighbours, n)
	}
	t.meetings++
	n.meeting = t.meetings
	n.contacts++
	n.absences = 0
	if len(t.neighbours) > size {
		stalest := slices.MinFunc(t.neighbours, func(a, b *neighbour) int { return a.meeting - b.meeting })
		t.neighbours = lists.Without(t.neighbours, stalest)
	}
	return n
}

// forget ages the table by one update.
func (c *conduct) forget(memory int) {
	for _, n := range c.neighbours {
		n.absences++
		if c.inContact(n.id) {
			n.absences = 0
		}
	}
	c.neighbours = slices.DeleteFunc(c.neighbours, func(n *neighbour) bool { return n.absences > memory })
}

func (c *conduct) inContact(id schemes.NodeID) bool { return c.peers.Present(id) != nil }

func (t *table) cachingNeighbours() (ids []schemes.NodeID) {
	for _, n := range t.neighbours {
		if n.caching {
			ids = append(ids, n.id)
		}
	}
	return ids
}

func (w *judge) checkTable(c *conduct) {
	same := slices.EqualFunc(c.listed, c.neighbours, func(id schemes.NodeID, n *neighbour) bool { return id == n.id })
	if !w.table.Holds(same) {
		w.table.Fail(c.id, "has other neighbours in its table than those that it has met last, in the order in which they entered")
	}
}
