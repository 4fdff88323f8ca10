package check

import (
	"cmp"
	"slices"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/automata/internal/model"
	"github.com/dtnemu/dtnemu/schemes/internal/lists"
)

// linksOf lists the neighbours that a node of the baseline has met often enough, in order.
func (w *judge) linksOf(c *conduct) (ids []schemes.NodeID) {
	for _, n := range c.neighbours {
		if n.contacts >= w.minContacts {
			ids = append(ids, n.id)
		}
	}
	slices.Sort(ids)
	return ids
}

// expectLinks makes the list due for a linked neighbour that was last sent one of another length.
func (w *judge) expectLinks(c *conduct, n *neighbour) {
	if !c.warmingUp || n.contacts < w.minContacts {
		return
	}
	if length := len(w.linksOf(c)); length != n.told {
		n.told = length
		c.expect(act{deed: tellLinks, peer: n.id})
	}
}

func (w *judge) checkLinks(c *conduct, to schemes.NodeID, m *model.NeighbourList) {
	w.did(c, act{deed: tellLinks, peer: to})
	if !w.learns.Holds(slices.Equal(m.Nodes, w.linksOf(c))) {
		w.learns.Fail(c.id, "tells of links that its contacts do not give")
	}
}

// elect ends the warm-up. The role must follow when the node rests.
func (w *judge) elect(c *conduct) {
	w.checkNotEarly(c)
	if !w.learns.Holds(c.warmingUp) {
		w.learns.Fail(c.id, "chooses its first role after its warm-up")
	}
	c.warmingUp = false
	if w.dominates(c) {
		c.probability = 1
	}
	w.awaitFirstUpdate(c)
}

// dominates reports whether the node has links, and no connected group of those that outrank it covers them all.
// Groups grow from the lowest id up, and a neighbour is in the first that lists it.
func (w *judge) dominates(c *conduct) bool {
	links := w.linksOf(c)
	ungrouped := slices.DeleteFunc(slices.Clone(links), func(id schemes.NodeID) bool {
		return cmp.Or(cmp.Compare(len(c.neighbour(id).links), len(links)), cmp.Compare(c.id, id)) < 0
	})
	for len(ungrouped) > 0 {
		covered := []schemes.NodeID{ungrouped[0]}
		for i := 0; i < len(covered); i++ {
			if !slices.Contains(ungrouped, covered[i]) {
				continue
			}
			ungrouped = lists.Without(ungrouped, covered[i])
			for _, id := range c.neighbour(covered[i]).links {
				if slices.Contains(links, id) {
					covered = lists.With(covered, id)
				}
			}
		}
		if len(covered) == len(links) {
			return false
		}
	}
	return len(links) > 0
}
