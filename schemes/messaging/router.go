package messaging

import (
	"cmp"
	"slices"
	"time"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/internal/reminders"
	"github.com/dtnemu/dtnemu/schemes/messaging/internal/check"
	"github.com/dtnemu/dtnemu/schemes/messaging/internal/model"
	"github.com/dtnemu/dtnemu/schemes/transfer"
)

// patience is how long a summary is awaited before a reminder is sent.
const patience = 30 * time.Second

// router is what the relaying schemes share. Peers exchange summaries, and
// each offers the other what that lacks. A full buffer drops by its policy.
type router struct {
	node    schemes.Node
	courier *transfer.Courier
	drop    model.DropPolicy
	// relay decides about a peer that lacks a message and is not its addressee.
	relay func(n *neighbour, m *message)

	known      catalogue
	neighbours neighbourhood
	reminders  reminders.Sender
}

func newRouter(node schemes.Node, params model.BufferParams) *router {
	r := &router{node: node, courier: transfer.NewCourier(node), drop: params.Drop}
	heard := func(peer schemes.NodeID) bool { return r.neighbours.find(peer) != nil }
	r.reminders = reminders.Sender{Node: node, Patience: patience, Reminder: &model.Reminder{}, Heard: heard}
	r.courier.Handle(transfer.Message, transfer.Handler{Offered: r.offered, Wanted: r.wanted, Arrived: r.arrived})
	// Left until the next contact, a clock that is set back would revive the record of what the store has dropped.
	node.Store().OnExpiry(func(schemes.Data) { r.known.expire(node.Now()) })
	return r
}

func newEpidemic(node schemes.Node, params model.BufferParams) schemes.Scheme {
	r := newRouter(node, params)
	auditEpidemic(node, params)
	r.relay = r.advertise
	return r
}

func (r *router) Start() {
	for d := range r.node.Store().All(schemes.Own | schemes.Cache) {
		r.add(d, 1) // how many copies were left is lost in a crash
	}
}

func (r *router) Handle(e schemes.Event) { r.originate(e, 1) }

func (r *router) originate(e schemes.Event, copies int32) {
	if o, ok := e.(schemes.Originated); ok && r.stores(o.Data) {
		r.add(o.Data, copies)
	}
}

func (r *router) stores(d schemes.Data) bool { return r.node.Store().Areas(d.Key) != 0 }

func (r *router) ContactStart(peer schemes.NodeID) {
	r.summarise(peer)
	r.reminders.Update(len(r.neighbours.present))
}

func (r *router) summarise(peer schemes.NodeID) {
	r.known.expire(r.node.Now())
	r.node.Send(peer, r.known.summary())
}

func (r *router) ContactEnd(peer schemes.NodeID, _ schemes.Cut) {
	r.neighbours.remove(peer)
	r.courier.ContactEnd(peer)
	r.reminders.Update(len(r.neighbours.present))
}

func (r *router) Receive(from schemes.NodeID, m schemes.Message, data *schemes.Data) {
	switch m := m.(type) {
	case *model.Reminder:
		r.summarise(from)
	case *model.Summary:
		if r.neighbours.find(from) == nil {
			r.addNeighbour(from, m)
		}
	default:
		r.courier.Receive(from, m, data)
	}
}

func (r *router) addNeighbour(peer schemes.NodeID, summary *model.Summary) {
	r.known.expire(r.node.Now())
	n := r.neighbours.add(peer)
	listed, same := r.known.read(n.listed, summary)
	n.listed = listed
	r.reminders.Update(len(r.neighbours.present))
	if !same {
		r.review(peer)
	}
}

// review offers a peer what it lacks, once its summary has come: first what is addressed to it, and then the oldest.
func (r *router) review(peer schemes.NodeID) {
	n := r.neighbours.find(peer)
	if n == nil {
		return
	}
	r.known.expire(r.node.Now())
	lacking := slices.DeleteFunc(r.known.missingFrom(n.listed), n.wasOffered)
	urgency := func(m *message) schemes.Time {
		if m.to == peer {
			return -1
		}
		return m.data.Created
	}
	slices.SortStableFunc(lacking, func(a, b *message) int { return cmp.Compare(urgency(a), urgency(b)) })
	for _, m := range lacking {
		r.consider(n, m)
	}
}

// spread offers a message to the neighbours that lack it.
func (r *router) spread(m *message) {
	for i := range r.neighbours.present {
		if n := &r.neighbours.present[i]; !n.has(m) {
			r.consider(n, m)
		}
	}
}

func (r *router) consider(n *neighbour, m *message) {
	switch m.to {
	case r.node.ID():
	case n.id:
		// Unlike an advertisement, this is repeated until it is answered.
		n.offer(m)
		r.courier.Give(n.id, parcelOf(m.data), func(transfer.Outcome) {})
	default:
		r.relay(n, m)
	}
}

func (r *router) advertise(n *neighbour, m *message) {
	n.offer(m)
	r.courier.Advertise(n.id, parcelOf(m.data))
}

func parcelOf(d schemes.Data) transfer.Parcel {
	return transfer.Parcel{Purpose: transfer.Message, Data: d, Target: schemes.Nobody}
}

func (r *router) add(d schemes.Data, copies int32) {
	m := &message{data: d, to: schemes.Addressee(d), copies: copies}
	r.known.add(m)
	r.spread(m)
}

func (r *router) offered(from schemes.NodeID, p *transfer.Parcel) bool {
	schemes.Tell(r.node, check.OfferedBy{Peer: from, Item: p.Data.Item})
	if n := r.neighbours.find(from); n != nil {
		n.learn(p.Data.Item)
	}
	return true
}

func (r *router) wanted(_ schemes.NodeID, p *transfer.Parcel) bool {
	if r.known.find(p.Data.Item) != nil {
		return false
	}
	return schemes.Addressee(p.Data) == r.node.ID() || r.fits(p.Data)
}

func (r *router) arrived(_ schemes.NodeID, p *transfer.Parcel) bool {
	if schemes.Addressee(p.Data) != r.node.ID() {
		if !r.fits(p.Data) {
			return false
		}
		r.makeRoom(p.Data.Size)
		r.node.Store().Cache(p.Data)
	}
	r.add(p.Data, p.Count)
	return true
}
