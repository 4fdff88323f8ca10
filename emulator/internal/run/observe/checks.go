package observe

import (
	"fmt"

	"github.com/dtnemu/dtnemu/emulator/result"
	"github.com/dtnemu/dtnemu/schemes"
)

// maxViolations keeps one mistake that every node makes at once from flooding the results.
const maxViolations = 10

type checks struct {
	all        []*check
	violations []result.Violation
	panicked   bool

	contact, budget, cache, transit, custody, expiry, earliest, silent, endless *check
	// radio is nil unless radios are shared.
	radio *check
	// battery is nil unless one can run out.
	battery *check
}

type check struct {
	observer *Observer
	name     string
	uses     int64
}

func (cs *checks) init(o *Observer) {
	cs.contact, cs.budget = o.check("in-contact"), o.check("budget")
	cs.cache, cs.transit = o.check("cache-size"), o.check("transit-size")
	cs.custody, cs.expiry = o.check("custody"), o.check("unexpired")
	cs.earliest, cs.silent, cs.endless = o.check("earliest-answer"), o.check("crashed-silent"), o.check("exchange-ends")
}

// Check implements [schemes.World].
func (o *Observer) Check(name string) schemes.Check { return o.check(name) }

func (o *Observer) check(name string) *check {
	for _, c := range o.checks.all {
		if c.name == name {
			return c
		}
	}
	c := &check{observer: o, name: name}
	o.checks.all = append(o.checks.all, c)
	return c
}

func (c *check) Holds(ok bool) bool {
	c.uses++
	return ok
}

func (c *check) Fail(node schemes.NodeID, format string, args ...any) {
	c.observer.violate(c.name, node, fmt.Sprintf(format, args...), "")
}

// Panic fails the run with a panic.
func (o *Observer) Panic(node schemes.NodeID, message, stack string) {
	o.checks.panicked = true
	o.violate("no-panic", node, message, stack)
}

func (o *Observer) violate(check string, node schemes.NodeID, message, stack string) {
	if len(o.checks.violations) < maxViolations {
		v := result.Violation{Check: check, Node: o.Name(node), At: o.now, Message: message, Stack: stack}
		o.checks.violations = append(o.checks.violations, v)
		o.record(Entry{Kind: Violated, Node: node, Name: check, Value: message})
	}
}
