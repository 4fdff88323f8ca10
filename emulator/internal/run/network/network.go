// Package network works out each node's equipment and each contact's rate from a run's settings.
package network

import (
	"cmp"
	"errors"
	"fmt"
	"time"

	"github.com/dtnemu/dtnemu/scenarios"
	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/units"
	"github.com/dtnemu/dtnemu/traces"
)

// Network is the nodes and links of one run.
type Network struct {
	Nodes []Node
	// Link is the scenario's, with ContactRates set only if the trace has some.
	Link scenarios.Link
	// OneBudget is whether cache and transit area share the buffer.
	OneBudget bool

	trace *traces.Trace
	// groupRates holds each node's, or 0. It is nil without groups.
	groupRates []units.Rate
}

// Node is one node's equipment.
type Node struct {
	Cache, Transit, Battery units.Size
	// Rate is its radio's. None of its links is faster.
	Rate units.Rate
}

// New equips the nodes. largestItem is the size of the workload's largest item.
func New(trace *traces.Trace, s scenarios.Settings, largestItem units.Size) (*Network, error) {
	n := &Network{Nodes: make([]Node, len(trace.Names)), Link: s.Link, OneBudget: s.Transit == scenarios.SharedTransit, trace: trace}
	n.Link.ContactRates = s.Link.ContactRates && trace.HasRates()
	n.Link.Sharing = cmp.Or(s.Link.Sharing, scenarios.NoSharing)
	switch {
	case n.Link.Sharing != scenarios.NoSharing && n.Link.Sharing != scenarios.SenderSharing && n.Link.Sharing != scenarios.HalfDuplex:
		return nil, fmt.Errorf("link.sharing: unknown value %q", s.Link.Sharing)
	case s.Transit < scenarios.SharedTransit:
		return nil, errors.New("transit: a size cannot be negative")
	}
	groups, err := groupsOf(trace, s.Groups)
	if err != nil {
		return nil, err
	}
	if len(s.Groups) > 0 {
		n.groupRates = make([]units.Rate, len(trace.Names))
	}
	roomy := roomyTransit(s.Workload.Params.Kind())
	for i, name := range trace.Names {
		var g scenarios.Group
		if groups[i] != nil {
			g, n.groupRates[i] = *groups[i], groups[i].Rate
		}
		node := &n.Nodes[i]
		node.Cache = draw(s.Seed, "buffer", name, *cmp.Or(g.Buffer, &s.Buffer))
		node.Battery = draw(s.Seed, "battery", name, *cmp.Or(g.Battery, &s.Battery))
		node.Rate = cmp.Or(g.Rate, s.Link.Rate)
		node.Transit = s.Transit
		switch {
		case n.OneBudget:
			node.Transit = node.Cache
		case s.Transit != scenarios.AutoTransit:
		case node.Cache >= units.Unlimited:
			node.Transit = roomy
		default:
			node.Transit = 2 * largestItem
		}
	}
	if n.Link.ContactRates {
		n.fitRadios()
	}
	return n, nil
}

// groupsOf returns each node's group, or nil.
func groupsOf(trace *traces.Trace, groups []scenarios.Group) ([]*scenarios.Group, error) {
	of := make([]*scenarios.Group, len(trace.Names))
	for i := range groups {
		ids, err := trace.Select(groups[i].Nodes)
		if err != nil {
			return nil, fmt.Errorf("groups.%d.nodes: %w", i, err)
		}
		for _, id := range ids {
			if of[id] != nil {
				return nil, fmt.Errorf("groups.%d.nodes: node %q is in the earlier group %q too; a node can be in only one", i, trace.Names[id], of[id].Nodes)
			}
			of[id] = &groups[i]
		}
	}
	return of, nil
}

func draw(seed units.Seed, purpose, node string, r scenarios.SizeRange) units.Size {
	if r.Max <= r.Min {
		return r.Min
	}
	return r.Min + units.Size(seed.Stream(purpose, node).Int64N(int64(r.Max-r.Min)+1))
}

// roomyTransit is the automatic transit area beside an unlimited buffer.
func roomyTransit(w schemes.Workload) units.Size {
	for _, kind := range scenarios.WorkloadKinds() {
		if kind.Defaults.Kind() == w && kind.Transit != 0 {
			return kind.Transit
		}
	}
	return scenarios.DefaultTransit
}

func (n *Network) groupRate(node traces.NodeID) units.Rate {
	if n.groupRates == nil {
		return 0
	}
	return n.groupRates[node]
}

// fitRadios makes a radio that has no rate of its own as fast as its fastest contact.
func (n *Network) fitRadios() {
	fastest := make([]units.Rate, len(n.Nodes))
	for i, c := range n.trace.Contacts {
		rate := n.ContactRate(i)
		fastest[c.A], fastest[c.B] = max(fastest[c.A], rate), max(fastest[c.B], rate)
	}
	for i := range n.Nodes {
		n.Nodes[i].Rate = cmp.Or(n.groupRate(traces.NodeID(i)), fastest[i], n.Link.Rate)
	}
}

// ContactRate returns the rate of the trace's contact with that index.
func (n *Network) ContactRate(i int) units.Rate {
	c := n.trace.Contacts[i]
	a, b := n.groupRate(c.A), n.groupRate(c.B)
	if own := n.trace.Rate(i); n.Link.ContactRates && own > 0 {
		return min(own, cmp.Or(a, own), cmp.Or(b, own))
	}
	return min(cmp.Or(a, n.Link.Rate), cmp.Or(b, n.Link.Rate))
}

// FastestRate returns a rate that no link exceeds.
func (n *Network) FastestRate() (fastest units.Rate) {
	for _, node := range n.Nodes {
		fastest = max(fastest, node.Rate)
	}
	return fastest
}

// Shared reports whether a node's links share its rate.
func (n *Network) Shared() bool { return n.Link.Sharing != scenarios.NoSharing }

// Plain reports whether every link is up throughout its contact, with all of the scenario's rate.
func (n *Network) Plain() bool {
	return !n.Shared() && n.Link.Setup == 0 && !n.Link.ContactRates && n.groupRates == nil
}

// RateLimit returns a rate that a contact of the trace cannot exceed, for use before the workload has added its nodes.
func RateLimit(trace *traces.Trace, s *scenarios.Settings, contact int) units.Rate {
	if own := trace.Rate(contact); s.Link.ContactRates && own > 0 {
		return own
	}
	limit := s.Link.Rate
	for _, g := range s.Groups {
		limit = max(limit, g.Rate)
	}
	return limit
}

// Usable returns the time of a contact in which what is sent still arrives. It is negative for one that is too short.
func Usable(c traces.Contact, link scenarios.Link) time.Duration {
	return c.End - c.Start - link.Setup - link.Latency
}
