package transfer

import (
	"slices"
	"time"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/internal/instant"
)

// patience is how long an offer or a want goes unanswered, beyond its payload's airtime, before it is repeated.
// Repeats are harmless, and end with the contact.
const patience = 30 * time.Second

// Courier runs the protocol for one node. The scheme passes it messages and contact ends.
type Courier struct {
	// Derives, if set, reports whether the node can still make data that it offered but does not store.
	Derives func(schemes.Data) bool

	node  schemes.Node
	store schemes.Store
	// host is nil on a test's stand-in for a node.
	host     schemes.Host
	handlers []Handler
	// sessions has an entry for each open contact in which something has been offered.
	sessions []*session
	spare    sessionPool
	tickets  schemes.Ticket

	// served is how often the payload was queued of the parcel whose outcome is being told.
	served int
	// unpacking is here, and not on the stack, so that showing it to a handler allocates nothing.
	unpacking offered

	flushing *instant.Call
	retry    schemes.Timer

	probe probe
}

// NewCourier returns a node's courier.
func NewCourier(node schemes.Node) *Courier {
	c := &Courier{node: node, store: node.Store(), probe: newProbe(node)}
	if setup := node.Setup(); setup != nil {
		c.host = setup.Host
	}
	c.flushing = instant.NewCall(node, c.flush)
	return c
}

// Receive handles a message, and reports whether it was one of the protocol's.
func (c *Courier) Receive(from schemes.NodeID, m schemes.Message, data *schemes.Data) bool {
	switch m := m.(type) {
	case *offer:
		for i := range m.Parcels {
			c.consider(from, &m.Parcels[i])
		}
	case *want:
		for _, part := range m.Parts {
			c.serve(c.session(from), part)
		}
	case *payload:
		c.unpack(c.session(from), m.Ticket, *data)
	case *confirm:
		c.settle(c.session(from), m.Tickets, Taken)
	case *decline:
		c.settle(c.session(from), m.Tickets, Declined)
	case *withdraw:
		c.abandon(c.session(from), m.Tickets)
	default:
		return false
	}
	return true
}

// ContactEnd ends the exchanges with a peer. What has arrived of a payload stays, to be resumed from any node.
func (c *Courier) ContactEnd(peer schemes.NodeID) {
	i := slices.IndexFunc(c.sessions, func(s *session) bool { return s.peer == peer })
	if i < 0 {
		return
	}
	s := c.sessions[i]
	c.sessions = slices.Delete(c.sessions, i, i+1)
	if s.awaitsAnswer() {
		c.flushing.Schedule() // another peer may have what this one was sending
	}
	for _, g := range s.gifts {
		c.finish(peer, g, Unconfirmed)
	}
	c.spare.put(s)
}

// session returns the peer's session, which the caller is about to change.
func (c *Courier) session(peer schemes.NodeID) *session {
	c.flushing.Schedule()
	for _, s := range c.sessions {
		if s.peer == peer {
			return s
		}
	}
	s := c.spare.get(peer)
	c.sessions = append(c.sessions, s)
	return s
}

// flush ends an instant in which a session has changed.
func (c *Courier) flush() {
	// A handler may add sessions meanwhile.
	for i := 0; i < len(c.sessions); i++ {
		if s := c.sessions[i]; len(s.waiting) > 0 {
			c.fetchNext(s)
		}
	}
	unfinished := false
	for _, s := range c.sessions {
		s.post(c.node, s.peer)
		unfinished = unfinished || s.awaitsAnswer()
	}
	switch {
	case unfinished && c.retry == nil:
		c.retry = c.node.After(patience, c.repeat)
	case !unfinished && c.retry != nil:
		c.retry.Stop()
		c.retry = nil
	}
}

func (c *Courier) repeat() {
	c.retry = nil
	c.flushing.Schedule()
	for i := 0; i < len(c.sessions); i++ {
		c.repeatWants(c.sessions[i])
		c.repeatOffers(c.sessions[i])
	}
}

// overdue reports whether an answer is late that has to wait for so many bytes. It allows for a clock that has been set back.
func (c *Courier) overdue(since schemes.Time, bytes schemes.Size) bool {
	waited := c.node.Now().Sub(since)
	if waited < patience {
		return waited <= -patience
	}
	return waited-patience >= c.node.Setup().Rate.Airtime(bytes)
}
