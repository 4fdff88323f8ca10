package route

import (
	"iter"
	"slices"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/transfer"
	"github.com/dtnemu/dtnemu/schemes/wire"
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

// Forwarder is compare-and-forward: each copy goes to its target, or to a peer
// with a higher weight to it. The scheme passes it contacts and messages, and
// it passes them on to its metric and courier.
type Forwarder struct {
	node    schemes.Node
	store   schemes.Store
	audited bool
	metric  Metric
	courier *transfer.Courier
	mode    Mode
	copies  []*forwarded
	// taken and passed count the parcels relayed for others.
	taken, passed int
}

type forwarded struct {
	transfer.Parcel
	rule *Rule
	// tried holds the peers in contact that have had or refused the copy.
	tried  []schemes.NodeID
	offers []openOffer
	ended  bool
	// owed is whether the copy came from a peer and no other has taken it yet.
	owed bool
	// overdue frees carried data on time. Left until the next contact, it would answer the node's own queries.
	overdue schemes.Timer
}

type openOffer struct {
	peer   schemes.NodeID
	ticket schemes.Ticket
}

// Route forwards the parcels of one purpose.
type Route struct {
	forwarder *Forwarder
	purpose   transfer.Purpose
	rule      Rule
}

// NewForwarder returns a node's forwarder.
func NewForwarder(node schemes.Node, metric Metric, mode Mode) *Forwarder {
	f := &Forwarder{node: node, store: node.Store(), audited: schemes.Audited(node), metric: metric, courier: transfer.NewCourier(node), mode: mode}
	if f.audited {
		f.store = witnessedStore{f.store, node}
		schemes.Follow(node, rules())
	}
	return f
}

// Courier returns the courier, which the scheme can use for purposes that are not forwarded.
func (f *Forwarder) Courier() *transfer.Courier { return f.courier }

// Relayed returns how many parcels the node has taken from peers to forward, and how many of them it has passed on.
func (f *Forwarder) Relayed() (taken, passed int) { return f.taken, f.passed }

// Route starts to forward the parcels of a purpose.
func (f *Forwarder) Route(purpose transfer.Purpose, rule Rule) *Route {
	if f.audited {
		rule = f.witnessRule(purpose, rule)
	}
	r := &Route{f, purpose, rule}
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
	if !f.metric.Receive(from, m) {
		return f.courier.Receive(from, m, data)
	}
	f.witnessChances([]schemes.NodeID{from}, f.copies...)
	f.sweep()
	for _, c := range f.copies {
		f.advance(c, []schemes.NodeID{from})
	}
	return true
}

// sweep clears out the copies that have ended. Elsewhere they are only marked, since callbacks run inside loops over them.
func (f *Forwarder) sweep() {
	now := f.node.Now()
	f.copies = slices.DeleteFunc(f.copies, func(c *forwarded) bool {
		if c.Expired(now) {
			f.end(c)
		}
		return c.ended
	})
}

// Send starts a copy on its way, and reports whether it could: the transit area may be full.
// Its target must be another node.
func (r *Route) Send(p transfer.Parcel) bool {
	p.Purpose = r.purpose
	return r.take(&p, nil)
}

// Copies lists the parcels that this node is forwarding. The caller may not change them.
func (r *Route) Copies() iter.Seq[*transfer.Parcel] {
	return func(yield func(*transfer.Parcel) bool) {
		for _, c := range r.forwarder.copies {
			if c.Purpose == r.purpose && r.forwarder.isLive(c) && !yield(&c.Parcel) {
				return
			}
		}
	}
}

// Unconfirmed reports whether a copy that matches is on offer to a peer, whose confirmation may yet come. A scheme that
// then deletes the data must not take it again meanwhile, or the node that gave it would delete it too.
func (r *Route) Unconfirmed(match func(*transfer.Parcel) bool) bool {
	return slices.ContainsFunc(r.forwarder.copies, func(c *forwarded) bool {
		return c.Purpose == r.purpose && len(c.offers) > 0 && match(&c.Parcel)
	})
}

// Remove ends the copies that match, and returns them.
func (r *Route) Remove(match func(*transfer.Parcel) bool) []transfer.Parcel {
	var removed []transfer.Parcel
	for _, c := range r.forwarder.copies {
		if c.Purpose == r.purpose && r.forwarder.isLive(c) && match(&c.Parcel) {
			r.forwarder.witnessDismissal(c)
			r.forwarder.end(c)
			removed = append(removed, c.Parcel)
		}
	}
	return removed
}

func (f *Forwarder) isLive(c *forwarded) bool {
	if !c.ended && (c.Expired(f.node.Now()) || (c.rule.Cached && c.Data.Size > 0 && f.node.Store().Areas(c.Data.Key) == 0)) {
		f.end(c)
	}
	return !c.ended
}

func (r *Route) twin(p *transfer.Parcel) *forwarded {
	for _, c := range r.forwarder.copies {
		if c.Request == p.Request && c.Target == p.Target && c.Data.Key == p.Data.Key &&
			c.Group == p.Group && c.Purpose == r.purpose && r.forwarder.isLive(c) {
			return c
		}
	}
	return nil
}

func (r *Route) carries(p *transfer.Parcel) bool { return !r.rule.Cached && p.Data.Size > 0 }

// take adds a copy. Twins that meet become one.
func (r *Route) take(p *transfer.Parcel, tried []schemes.NodeID) bool {
	f, store := r.forwarder, r.forwarder.store
	if r.twin(p) != nil {
		f.witnessBeginning(p, true, len(tried) > 0)
		return true
	}
	if r.carries(p) {
		if !store.CanCarry(p.Data) {
			schemes.Tell(f.node, NoRoom{*p})
			return false
		}
		store.Carry(p.Data)
	}
	c := &forwarded{Parcel: *p, rule: &r.rule, tried: tried, owed: len(tried) > 0}
	if c.owed {
		f.taken++
	}
	if r.carries(p) && p.Until != 0 {
		f.watchDeadline(c)
	}
	f.witnessBeginning(p, false, c.owed)
	f.witnessChances(f.node.Peers(), c)
	f.copies = append(f.copies, c)
	f.advance(c, f.node.Peers())
	return true
}

// watchDeadline waits again if the node's clock has been set back meanwhile.
func (f *Forwarder) watchDeadline(c *forwarded) {
	c.overdue = f.node.After(c.Until.Sub(f.node.Now()), func() {
		if f.isLive(c) {
			f.watchDeadline(c)
		}
	})
}

func (f *Forwarder) end(c *forwarded) {
	if c.ended {
		return
	}
	if f.audited {
		schemes.Tell(f.node, Ended{c.Parcel})
	}
	c.ended = true
	if c.overdue != nil {
		c.overdue.Stop()
	}
	f.withdraw(c)
	if !c.rule.Cached && c.Data.Size > 0 {
		f.store.Release(c.Data.Key)
	}
}

func (f *Forwarder) withdraw(c *forwarded) {
	for _, o := range c.offers {
		f.courier.Withdraw(o.peer, o.ticket)
	}
	c.offers = nil
}

// advance offers a copy to its target if that is among the peers, and else to the best of them, or to all better ones.
func (f *Forwarder) advance(c *forwarded, peers []schemes.NodeID) {
	if !f.isLive(c) {
		return
	}
	own := f.metric.Weight(c.Target)
	if slices.Contains(peers, c.Target) && !slices.Contains(c.tried, c.Target) {
		f.withdraw(c)
		f.offer(c, c.Target, own)
		return
	}
	if len(c.offers) > 0 && (f.mode == Handover || c.offers[0].peer == c.Target) {
		return
	}
	best, toBeat := schemes.Nobody, own
	for _, peer := range peers {
		weight := f.metric.PeerWeight(peer, c.Target)
		switch {
		case weight <= toBeat || slices.Contains(c.tried, peer):
		case c.rule.Allow != nil && !c.rule.Allow(peer, &c.Parcel, weight):
		case f.mode == Replicate:
			f.offer(c, peer, own)
		default:
			best, toBeat = peer, weight
		}
	}
	if best != schemes.Nobody {
		f.offer(c, best, own)
	}
}

func (f *Forwarder) offer(c *forwarded, peer schemes.NodeID, own float64) {
	c.Weight, c.tried = own, append(c.tried, peer)
	if f.audited {
		schemes.Tell(f.node, Relaying{c.Parcel, peer, f.metric.PeerWeight(peer, c.Target)})
	}
	ticket := f.courier.Give(peer, c.Parcel, func(outcome transfer.Outcome) { f.settle(c, peer, outcome) })
	c.offers = append(c.offers, openOffer{peer, ticket})
}

func (f *Forwarder) settle(c *forwarded, peer schemes.NodeID, outcome transfer.Outcome) {
	if c.ended {
		return
	}
	c.offers = slices.DeleteFunc(c.offers, func(o openOffer) bool { return o.peer == peer })
	switch outcome {
	case transfer.Taken:
		if c.owed {
			c.owed, f.passed = false, f.passed+1
		}
		if f.mode == Handover || peer == c.Target {
			f.end(c)
		}
		if c.rule.Handed != nil {
			c.rule.Handed(peer, &c.Parcel)
		}
	case transfer.Declined:
		goesOn := peer != c.Target
		if c.rule.Refused != nil {
			goesOn = c.rule.Refused(peer, &c.Parcel)
		}
		if !goesOn {
			f.end(c)
		}
	}
	f.witnessChances(f.node.Peers(), c)
	f.advance(c, f.node.Peers())
}

// isBetter repeats the giver's comparison with the node's present weight. The giver had
// the weight of the contact's start, and on that a copy could go round in a circle.
func (r *Route) isBetter(_ schemes.NodeID, p *transfer.Parcel) bool {
	f := r.forwarder
	if f.audited && p.Target != f.node.ID() {
		schemes.Tell(f.node, weighed{wire.Round(f.metric.Weight(p.Target)) > p.Weight})
	}
	return p.Target == f.node.ID() || wire.Round(f.metric.Weight(p.Target)) > p.Weight
}

func (r *Route) admits(_ schemes.NodeID, p *transfer.Parcel) bool {
	f := r.forwarder
	if p.Target != f.node.ID() {
		if r.carries(p) && !f.node.Store().CanCarry(p.Data) {
			return false
		}
		// A twin with more hops may be the node's own copy, come round before the confirmation that will end it here.
		if c := r.twin(p); c != nil && (f.mode == Replicate || (len(c.offers) > 0 && c.offers[0].peer != c.Target && p.Count > c.Count+1)) {
			return false
		}
	}
	return r.rule.Admit == nil || r.rule.Admit(p)
}

func (r *Route) arrived(from schemes.NodeID, p *transfer.Parcel) bool {
	if !r.admits(from, p) {
		return false
	}
	p.Count++
	onward := r.rule.Received == nil || r.rule.Received(from, p)
	return !onward || p.Target == r.forwarder.node.ID() || r.take(p, []schemes.NodeID{from})
}
