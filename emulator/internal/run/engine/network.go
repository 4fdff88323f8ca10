package engine

import (
	"fmt"
	"slices"

	"github.com/dtnemu/dtnemu/clock"
	"github.com/dtnemu/dtnemu/emulator/internal/run/network"
	"github.com/dtnemu/dtnemu/scenarios"
	"github.com/dtnemu/dtnemu/schemes/units"
	"github.com/dtnemu/dtnemu/traces"
)

// links describes the network to the clock.
func links(n *network.Network) *clock.Links {
	if n.Plain() {
		return nil
	}
	l := &clock.Links{ContactRate: n.ContactRate, SetupTime: n.Link.Setup, HalfDuplex: n.Link.Sharing == scenarios.HalfDuplex}
	if n.Shared() {
		for _, node := range n.Nodes {
			l.Radios = append(l.Radios, node.Rate)
		}
	}
	return l
}

// batteries describes the nodes' batteries to the clock, unless none can run out.
func (e *Engine) batteries() *clock.Batteries {
	b := &clock.Batteries{Exhausted: e.faults.Exhaust}
	for _, node := range e.plan.Network.Nodes {
		b.Capacities = append(b.Capacities, node.Battery)
	}
	limited := slices.ContainsFunc(b.Capacities, func(capacity units.Size) bool { return capacity < units.Unlimited })
	drained := slices.ContainsFunc(e.settings.Faults, func(f scenarios.Fault) bool { return f.Kind == scenarios.Drain })
	if !limited && !drained {
		return nil
	}
	return b
}

// charge returns the share of a node's battery that is left.
func (e *Engine) charge(node units.NodeID) float64 {
	sent, received := e.clock.Traffic(node)
	return e.nodes[node].Charge(sent + received + e.clock.Underway(node))
}

// Notices lists what the user should know of the settings, before the run.
func (e *Engine) Notices() []string {
	notices, n := slices.Clone(e.plan.Notices), e.plan.Network
	add := func(format string, args ...any) { notices = append(notices, fmt.Sprintf(format, args...)) }
	var room units.Size
	for _, node := range n.Nodes {
		room = max(room, node.Transit)
	}
	switch smallest, _ := e.plan.ItemSizes(); {
	case room >= smallest:
	case n.OneBudget:
		add("transit: no node's buffer holds even the smallest item, of %v, and with shared there is no other room", smallest)
	default:
		add("transit: %v is too small for any item (the smallest has %v), so no node can hold one there; raise it, or write auto", room, smallest)
	}
	switch {
	case n.Link.ContactRates:
		add("link.rate: contacts run at the trace's own rates; set link.contact_rates to false for one rate")
	case e.trace.HasRates():
		add("link.rate: %v takes the place of the trace's own rates; set link.contact_rates to true to use those", n.Link.Rate)
	}
	if n.Link.Setup > 0 && !slices.ContainsFunc(e.trace.Contacts, func(c traces.Contact) bool { return network.Usable(c, n.Link) >= 0 }) {
		add("link.setup: no contact lasts longer than %s, so nothing can be sent", units.FormatDuration(n.Link.Setup))
	}
	return notices
}
