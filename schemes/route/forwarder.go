package route

import (
	"slices"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/transfer"
)

// Mode says what a node does with its copy when a better relay has taken one.
type Mode string

// The modes.
const (
	Handover  Mode = "handover"
	Replicate Mode = "replicate"
)

// Rule says how the parcels of one purpose are forwarded. Every function is optional, and none may keep the pointer.
type Rule struct {
	// Cached leaves the storing of data to the scheme, in Received, and a copy
	// ends when its data is gone. Otherwise relays carry data in the transit area.
	Cached bool
	// Allow can rule out a relay that has the given weight. The target is always allowed.
	Allow func(peer schemes.NodeID, p *transfer.Parcel, weight float64) bool
	// Admit can refuse a parcel here, as relay or as target. It is asked before the
	// data is fetched and after, and changes nothing.
	Admit func(p *transfer.Parcel) bool
	// Received is called when a parcel has come here, and reports whether a relay forwards it further.
	// Count has been raised by one for the hop.
	Received func(from schemes.NodeID, p *transfer.Parcel) bool
	// Handed is called when a peer has confirmed a parcel, after the node's own copy has ended if it does.
	Handed func(to schemes.NodeID, p *transfer.Parcel)
	// Refused reports whether to go on with a parcel that a peer has declined.
	// By default it ends only when its target declines it.
	Refused func(by schemes.NodeID, p *transfer.Parcel) bool
}

// carries reports whether the forwarder keeps the parcel's data in the transit area.
func (r *Rule) carries(p *transfer.Parcel) bool { return !r.Cached && p.Data.Size > 0 }

// Forwarder is compare-and-forward: each copy goes to its target, or to a peer
// with a higher weight to it. The scheme passes it contacts and messages, and
// it passes them on to its metric and courier.
type Forwarder struct {
	node    schemes.Node
	store   schemes.Store
	metric  Metric
	courier *transfer.Courier
	mode    Mode
	copies  []*forwarded
	// taken and passed count the parcels relayed for others.
	taken, passed int

	probe probe
}

// NewForwarder returns a node's forwarder.
func NewForwarder(node schemes.Node, metric Metric, mode Mode) *Forwarder {
	f := &Forwarder{node: node, metric: metric, courier: transfer.NewCourier(node), mode: mode}
	f.probe = newProbe(f)
	f.store = f.probe.store(node.Store())
	return f
}

// Courier returns the courier, which the scheme can use for purposes that are not forwarded.
func (f *Forwarder) Courier() *transfer.Courier { return f.courier }

// Relayed returns how many parcels the node has taken from peers to forward, and how many of them it has passed on.
func (f *Forwarder) Relayed() (taken, passed int) {
	f.probe.tallied(f.taken, f.passed)
	return f.taken, f.passed
}

// Route starts to forward the parcels of a purpose.
func (f *Forwarder) Route(purpose transfer.Purpose, rule Rule) *Route {
	r := &Route{f, purpose, f.probe.rule(purpose, rule)}
	f.courier.Handle(purpose, transfer.Handler{Offered: r.isBetter, Wanted: r.admits, Arrived: r.arrived})
	return r
}

// ContactStart delivers what is bound for the peer.
func (f *Forwarder) ContactStart(peer schemes.NodeID) {
	f.metric.ContactStart(peer)
	for _, c := range f.copies {
		if c.Target == peer {
			f.advance(c, []schemes.NodeID{peer})
		}
	}
}

// ContactEnd tries other peers for what this one had not confirmed.
func (f *Forwarder) ContactEnd(peer schemes.NodeID) {
	f.metric.ContactEnd(peer)
	f.courier.ContactEnd(peer)
	for _, c := range f.copies {
		if i := slices.Index(c.tried, peer); i >= 0 {
			c.tried = slices.Delete(c.tried, i, i+1)
		}
	}
}

// Receive handles a message, and reports whether it was the metric's or the courier's.
func (f *Forwarder) Receive(from schemes.NodeID, m schemes.Message, data *schemes.Data) bool {
	broughtWeights := f.metric.Receive(from, m)
	if !broughtWeights {
		return f.courier.Receive(from, m, data)
	}
	f.sweep()
	f.probe.chances([]schemes.NodeID{from}, f.copies...)
	for _, c := range f.copies {
		f.advance(c, []schemes.NodeID{from})
	}
	return true
}
