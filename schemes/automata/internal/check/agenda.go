package check

import (
	"slices"

	"github.com/dtnemu/dtnemu/schemes"
)

// deed is a kind of thing that a node does at once, when a rule says so and at no other time.
// A [schemes.Duty] would check only that it is done, and neither that nothing else is nor the order.
type deed uint8

const (
	greet deed = iota
	deliver
	tellLinks
	ask
	push
	offer
	handOver
	drop
)

// act is one deed. What does not apply is zero, or for the peer nobody.
type act struct {
	deed    deed
	peer    schemes.NodeID
	item    schemes.ItemID
	request schemes.RequestID
}

func (w *judge) rule(d deed) (check schemes.Check, verb string) {
	switch d {
	case greet:
		return w.reports, "send its report"
	case deliver:
		return w.reports, "deliver carried votes"
	case tellLinks:
		return w.reports, "send its links"
	case ask:
		return w.asks, "send a query for"
	case push:
		return w.spreads, "push"
	case offer:
		return w.spreads, "offer"
	case handOver:
		return w.handover, "hand over"
	default:
		return w.handover, "drop"
	}
}

func (w *judge) describe(a act) string {
	_, words := w.rule(a.deed)
	if a.item != 0 {
		words += " " + w.audit.KeyName(a.item.Key())
	}
	if a.peer != schemes.Nobody {
		words += " to " + w.audit.Name(a.peer)
	}
	return words
}

func (c *conduct) expect(a act) { c.agenda = append(c.agenda, a) }

// did checks that an act is the next of its kind on the agenda.
func (w *judge) did(c *conduct, a act) {
	check, _ := w.rule(a.deed)
	i := slices.Index(c.agenda, a)
	if !check.Holds(i >= 0) {
		check.Fail(c.id, "was not to %s, but did", w.describe(a))
		return
	}
	next := slices.IndexFunc(c.agenda, func(due act) bool { return due.deed == a.deed })
	if i != next && !c.worthInDoubt {
		check.Fail(c.id, "was to %s first, not to %s", w.describe(c.agenda[next]), w.describe(a))
	}
	c.agenda = slices.Delete(c.agenda, i, i+1)
}

func (w *judge) checkAgenda(c *conduct) {
	for _, a := range c.agenda {
		if check, _ := w.rule(a.deed); !check.Holds(false) {
			check.Fail(c.id, "did not %s at once", w.describe(a))
		}
	}
	c.agenda = c.agenda[:0]
}
