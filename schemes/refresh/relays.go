package refresh

import (
	"slices"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/internal/instant"
	"github.com/dtnemu/dtnemu/schemes/transfer"
)

// relays selects relays for a node's children, and serves as one for others (section 4.3).
type relays struct {
	*tree
	selection relayParams
	// countsDuration is false for otm, whose utilities assume that one contact is enough.
	countsDuration bool
	contacts       contactRates
	errands        []*errand
	// probing sends one probe for all the children that an instant brings.
	probing *instant.Call
}

// errand is an update that this node carries to one child of another.
type errand struct {
	parcel  transfer.Parcel
	offered bool
}

func newRelaying(node schemes.Node, p relayParams, countsDuration bool) *tree {
	t := newTree(node, p.treeParams)
	r := &relays{tree: t, selection: p, countsDuration: countsDuration, contacts: contactRates{forgetAfter: p.ForgetAfter, limit: p.KnownPeers}}
	schemes.Tell(node, usesRelays{p, countsDuration})
	t.relays, r.probing = r, instant.NewCall(node, r.probeAll)
	t.courier.Handle(toCarry, transfer.Handler{Wanted: r.wantsErrand, Arrived: r.errandArrived})
	t.store.OnExpiry(func(d schemes.Data) {
		r.errands = slices.DeleteFunc(r.errands, func(e *errand) bool { return e.parcel.Data.Key == d.Key })
	})
	return t
}

func (r *relays) prospect(c *child) prospect {
	now := r.node.Now()
	p := prospect{
		revisions: 1 / c.of.UpdateInterval.Seconds(), first: r.selection.FirstHop,
		age: max(0, now.Sub(c.of.copy.Created).Seconds()), left: c.expires.Sub(now).Seconds(),
	}
	if r.countsDuration {
		p.transfer = r.node.Setup().Rate.Airtime(c.of.UpdateSize).Seconds()
	}
	return p
}

// assess works out the parent's own utility for a new delivery, and looks for relays if that is too low.
func (r *relays) assess(c *child) {
	d := c.delivery
	d.best = r.prospect(c).direct(r.contacts.link(c.node, r.node.Now()))
	d.failure, d.recruiting = 1-d.best, d.best < r.selection.TargetUtility
	if d.recruiting {
		r.probing.Schedule()
	}
}

func (r *relays) probeAll() {
	for _, peer := range r.node.Peers() {
		r.probe(peer)
	}
}

func (r *relays) greet(peer schemes.NodeID) {
	now := r.node.Now()
	r.dropErrands(func(e *errand) bool { return e.parcel.Expired(now) })
	for _, e := range r.errands {
		if e.parcel.Target == peer {
			r.run(e)
		}
	}
	r.probe(peer)
}

// eligible reports whether a peer could be a new relay for a child, as far as this node knows.
func (r *relays) eligible(c *child, peer schemes.NodeID) bool {
	return c.delivery != nil && c.delivery.recruiting && c.of.parent() != peer &&
		!slices.ContainsFunc(c.delivery.carriers, func(to *carrier) bool { return to.node == peer }) &&
		!slices.ContainsFunc(r.seekers, func(k seeker) bool { return k.peer == peer && c.of.admits(k) }) // it is joining the tree
}

// probe asks a peer about the children for which it could beat the best so far.
func (r *relays) probe(peer schemes.NodeID) {
	var children []schemes.NodeID
	for _, c := range r.children {
		if r.eligible(c, peer) && r.prospect(c).ceiling(r.contacts.link(peer, r.node.Now())) > c.delivery.best {
			children = append(children, c.node)
		}
	}
	if len(children) > 0 {
		r.node.Send(peer, &probe{slices.Compact(children)})
	}
}

func (r *relays) answer(parent schemes.NodeID, m *probe) {
	var reply rates
	for _, node := range m.Children {
		if l := r.contacts.link(node, r.node.Now()); l.meeting > 0 {
			reply.Children, reply.Meeting, reply.Parting = append(reply.Children, node), append(reply.Meeting, l.meeting), append(reply.Parting, l.parting)
		}
	}
	if len(reply.Children) == 0 {
		return
	}
	for _, s := range r.subscriptions {
		if s.held {
			reply.Caches = append(reply.Caches, s.Item)
		}
	}
	r.node.Send(parent, &reply)
}

// consider makes a peer outside the tree a relay wherever its utility beats the parent's and the other relays'.
func (r *relays) consider(peer schemes.NodeID, m *rates) {
	toRelay := r.contacts.link(peer, r.node.Now())
	for _, c := range r.children {
		i, known := slices.BinarySearch(m.Children, c.node)
		if !known || !r.eligible(c, peer) || slices.Contains(m.Caches, c.of.Item) {
			continue
		}
		d, utility := c.delivery, r.prospect(c).relayed(toRelay, link{m.Meeting[i], m.Parting[i]})
		if utility <= d.best {
			continue
		}
		relay := &carrier{node: peer}
		d.carriers, d.best, d.failure = append(d.carriers, relay), utility, float64(d.failure*max(0, 1-utility))
		d.recruiting = r.selection.KeepSelecting || 1-d.failure < r.selection.TargetUtility // equation 6
		r.node.Report(selected{Relay: peer, Child: c.node, Update: d.update, Utility: utility})
		r.send(c, relay)
	}
}

func (r *relays) wantsErrand(_ schemes.NodeID, p *transfer.Parcel) bool {
	return r.canCarry(p.Data)
}

func (r *relays) errandArrived(_ schemes.NodeID, p *transfer.Parcel) bool {
	if slices.ContainsFunc(r.errands, func(e *errand) bool {
		return e.parcel.Data.Key == p.Data.Key && e.parcel.Target == p.Target && e.parcel.Group == p.Group
	}) {
		return true // the confirmation was lost
	}
	if !r.canCarry(p.Data) {
		return false
	}
	r.store.Carry(p.Data)
	e := &errand{parcel: *p}
	e.parcel.Purpose = toApply
	r.errands = append(r.errands, e)
	if r.inContact(p.Target) {
		r.run(e)
	}
	return true
}

// run offers an errand's update to its child. The errand ends when the child takes it or has no use for it.
func (r *relays) run(e *errand) {
	if e.offered {
		return
	}
	e.offered = true
	r.courier.Give(e.parcel.Target, e.parcel, func(outcome transfer.Outcome) {
		e.offered = false
		if outcome != transfer.Unconfirmed {
			r.dropErrands(func(other *errand) bool { return other == e })
		}
	})
}

func (r *relays) dropErrands(over func(*errand) bool) {
	r.errands = slices.DeleteFunc(r.errands, func(e *errand) bool {
		if !over(e) {
			return false
		}
		r.store.Release(e.parcel.Data.Key)
		return true
	})
}
