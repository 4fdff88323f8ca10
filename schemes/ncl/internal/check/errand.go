package check

import (
	"slices"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/internal/witness"
	"github.com/dtnemu/dtnemu/schemes/ncl/internal/model"
)

// errand is a duty that a node does at once, exactly as often as it falls due.
type errand struct {
	what  string
	duty  schemes.Duty
	asked schemes.Check
}

type dueErrand struct {
	*errand
	schemes.Obligation
}

func newErrand(a schemes.Audit, name, what string) *errand {
	return &errand{what, a.Duty(name, what), a.Check(name)}
}

func (c *conduct) owe(e *errand, o schemes.Obligation) {
	c.errands = append(c.errands, dueErrand{e, o})
	e.duty.Owe(o, 0)
}

// did reports whether an errand that the node has done was due, and fails the run if not.
func (c *conduct) did(e *errand, o schemes.Obligation) bool {
	due := slices.Contains(c.errands, dueErrand{e, o})
	if !e.asked.Holds(due) {
		e.asked.Fail(c.id, "was not to %s, but did", e.what)
	}
	c.waive(e, o)
	return due
}

// waive ends an errand, if it is due.
func (c *conduct) waive(e *errand, o schemes.Obligation) {
	if i := slices.Index(c.errands, dueErrand{e, o}); i >= 0 {
		c.errands = slices.Delete(c.errands, i, i+1)
	}
	if !slices.Contains(c.errands, dueErrand{e, o}) {
		e.duty.Met(o)
	}
}

// about names an obligation that concerns an item or a request, and a location.
func about[ID ~uint64](node schemes.NodeID, id ID, l model.Location) schemes.Obligation {
	return witness.OwnAbout(node, uint64(id)<<24|uint64(l+1))
}

// aboutNode names an obligation to a peer that concerns a central node or a location.
func (c *conduct) aboutNode(peer, subject schemes.NodeID) schemes.Obligation {
	return witness.ToPeerAbout(c.id, peer, uint64(subject))
}
