// Package messaging has the classic schemes that bring a message to one node.
package messaging

import (
	"cmp"
	"slices"
	"time"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/internal/reminders"
	"github.com/dtnemu/dtnemu/schemes/transfer"
)

// patience is how long a summary is awaited before a reminder is sent.
const patience = 30 * time.Second

// router is what the relaying schemes share. Peers exchange summaries, and
// each offers the other what that lacks. A full buffer drops by its policy.
type router struct {
	node    schemes.Node
	courier *transfer.Courier
	drop    dropPolicy
	// relay decides about a peer that lacks a message and is not its addressee.
	relay func(n *neighbour, m *message)

	// known and messages run in parallel, in the order of the ids.
	known    []schemes.ItemID
	messages []dated
	// nextExpiry is when the first of them expires.
	nextExpiry schemes.Time
	// summary lists them, unless they have changed.
	summary summary
	changed bool

	// former holds neighbours that have left, for the memory of their lists.
	neighbours, former []neighbour
	reminders          reminders.Sender
}

// dated lets the search for expired messages pass over one without reading it.
type dated struct {
	*message
	expires schemes.Time
}

type message struct {
	data schemes.Data
	to   schemes.NodeID
	// copies is the number that spray-and-wait may still leave in the network, this one included.
	copies int32
	// offers counts the peers that it has been offered to.
	offers int32
}

func newRouter(node schemes.Node, params bufferParams) *router {
	r := &router{node: node, courier: transfer.NewCourier(node), drop: params.Drop}
	r.reminders = reminders.Sender{Node: node, Patience: patience, Reminder: &reminder{}, Heard: func(peer schemes.NodeID) bool { return r.neighbour(peer) != nil }}
	r.courier.Handle(transfer.Message, transfer.Handler{Offered: r.offered, Wanted: r.wanted, Arrived: r.arrived})
	// Left until the next contact, a clock that is set back would revive the record of what the store has dropped.
	node.Store().OnExpiry(func(schemes.Data) { r.expire() })
	return r
}

func (r *router) Start() {
	for d := range r.node.Store().All(schemes.Own | schemes.Cache) {
		r.add(d, 1) // how many copies were left is lost in a crash
	}
}

func (r *router) Handle(e schemes.Event) { r.originate(e, 1) }

func (r *router) originate(e schemes.Event, copies int32) {
	if o, ok := e.(schemes.Originated); ok && r.node.Store().Areas(o.Data.Key) != 0 {
		r.add(o.Data, copies)
	}
}

func (r *router) ContactStart(peer schemes.NodeID) {
	r.summarise(peer)
	r.reminders.Update(len(r.neighbours))
}

func (r *router) summarise(peer schemes.NodeID) {
	r.expire()
	r.node.Send(peer, r.ownSummary())
}

func (r *router) ContactEnd(peer schemes.NodeID, _ schemes.Cut) {
	if i := r.findNeighbour(peer); i >= 0 {
		r.former = append(r.former, r.neighbours[i])
		r.neighbours = slices.Delete(r.neighbours, i, i+1)
	}
	r.courier.ContactEnd(peer)
	r.reminders.Update(len(r.neighbours))
}

func (r *router) Receive(from schemes.NodeID, m schemes.Message, data *schemes.Data) {
	switch m := m.(type) {
	case *reminder:
		r.summarise(from)
	case *summary:
		if r.neighbour(from) == nil {
			n, same := r.addNeighbour(from, m)
			r.reminders.Update(len(r.neighbours))
			if same {
				r.expire()
			} else {
				r.review(n)
			}
		}
	default:
		r.courier.Receive(from, m, data)
	}
}

func (r *router) findNeighbour(id schemes.NodeID) int {
	for i := range r.neighbours {
		if r.neighbours[i].id == id {
			return i
		}
	}
	return -1
}

// neighbour returns nil if the peer's summary has not come. The pointer is good until the neighbours change.
func (r *router) neighbour(id schemes.NodeID) *neighbour {
	if i := r.findNeighbour(id); i >= 0 {
		return &r.neighbours[i]
	}
	return nil
}

// review offers a neighbour what it lacks: first what is addressed to it, and the oldest first.
func (r *router) review(n *neighbour) {
	r.expire()
	lacking := r.lackedBy(n)
	urgency := func(m *message) schemes.Time {
		if m.to == n.id {
			return -1
		}
		return m.data.Created
	}
	slices.SortStableFunc(lacking, func(a, b *message) int { return cmp.Compare(urgency(a), urgency(b)) })
	schemes.Tell(r.node, reviewing(true))
	for _, m := range lacking {
		r.consider(n, m)
	}
	schemes.Tell(r.node, reviewing(false))
}

func (r *router) lackedBy(n *neighbour) (lacking []*message) {
	listed := n.listed
	for i, id := range r.known {
		for len(listed) > 0 && listed[0] < id {
			listed = listed[1:]
		}
		if (len(listed) == 0 || listed[0] != id) && !n.wasOffered(id) {
			lacking = append(lacking, r.messages[i].message)
		}
	}
	return lacking
}

func (r *router) spread(m *message) {
	for i := range r.neighbours {
		if n := &r.neighbours[i]; !n.has(m.data.Item) {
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
	i, _ := slices.BinarySearch(r.known, d.Item)
	r.known, r.messages = slices.Insert(r.known, i, d.Item), slices.Insert(r.messages, i, dated{m, d.Expires})
	r.nextExpiry, r.changed = min(r.nextExpiry, d.Expires), true
	r.spread(m)
}

func (r *router) expire() {
	if now := r.node.Now(); now >= r.nextExpiry {
		r.retain(func(m dated) bool { return m.expires > now })
	}
}

func (r *router) retain(keep func(dated) bool) {
	kept := 0
	for i, m := range r.messages {
		if !keep(m) {
			continue
		}
		if kept == 0 || m.expires < r.nextExpiry {
			r.nextExpiry = m.expires
		}
		r.known[kept], r.messages[kept] = r.known[i], m
		kept++
	}
	r.changed = r.changed || kept < len(r.known)
	r.known, r.messages = r.known[:kept], slices.Delete(r.messages, kept, len(r.messages))
}

func (r *router) offered(from schemes.NodeID, p *transfer.Parcel) bool {
	schemes.Tell(r.node, offeredBy{from, p.Data.Item})
	if n := r.neighbour(from); n != nil {
		n.learn(p.Data.Item)
	}
	return true
}

func (r *router) wanted(_ schemes.NodeID, p *transfer.Parcel) bool {
	_, known := slices.BinarySearch(r.known, p.Data.Item)
	return !known && (schemes.Addressee(p.Data) == r.node.ID() || r.fits(p.Data))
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
