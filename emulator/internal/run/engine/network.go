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
