package observe

import (
	"cmp"
	"slices"

	"github.com/dtnemu/dtnemu/emulator/result"
	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/units"
)

// Settle makes the liveness checks, at the end of a run that was calm from the given time on.
func (o *Observer) Settle(calm schemes.Time) {
	o.monitor.Settled()
	o.judge.Settled()
	o.audit.each(schemes.Witness.Settled)
	c := o.check("calm-answers")
	// Without the witnesses nobody knows what the design can answer, and one answer has to do.
	if o.audit == nil && slices.ContainsFunc(o.ledger.requests, func(r result.Request) bool { return r.Created >= calm && r.Answered != units.Never }) {
		c.Holds(true)
		return
	}
	for _, r := range o.ledger.requests {
		// A message can be addressed to a node that has stayed down.
		id, _ := o.config.Trace.Lookup(r.Node)
		node := schemes.NodeID(id)
		if r.Created < calm || !r.Possible || !o.Running(node) || c.Holds(r.Answered != units.Never) {
			continue
		}
		reason := o.excuse(schemes.Wish{Node: node, ID: r.ID, Item: r.Item, Created: r.Created, Deadline: r.Deadline})
		if spared := (result.Count{Name: reason, Count: 1}); reason == "" {
			c.Fail(node, "got no answer to %s, for %s, which it made at %v in the calm phase", r.Name, o.KeyName(r.Item.Key()), r.Created)
			return
		} else if !slices.Contains(o.spared, spared) {
			o.spared = append(o.spared, spared)
		}
	}
}

// Cover adds to a result the rare states that the run reached, and what it was excused.
func (o *Observer) Cover(c *result.Coverage) {
	c.Spared = o.spared
	if o.audit != nil {
		c.Rarities = o.audit.rarities
	}
}

// excuse returns why the scheme need not have answered a request of the calm phase, or "".
func (o *Observer) excuse(w schemes.Wish) (reason string) {
	ask := func(m schemes.Monitor) {
		if e, ok := m.(schemes.Excuser); ok && reason == "" {
			reason = e.Excuse(w)
		}
	}
	ask(o.monitor)
	o.audit.each(func(w schemes.Witness) { ask(w) })
	if m, ok := o.monitor.(schemes.LossMonitor); ok && m.Lost() {
		return cmp.Or(reason, "lasting damage")
	}
	return reason
}
