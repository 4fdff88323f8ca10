package transfer

import (
	"slices"

	"github.com/dtnemu/dtnemu/schemes"
)

// Outcome is how a [Courier.Give] ended.
type Outcome uint8

const (
	// Taken means that the peer has confirmed the parcel. Only now may the giver delete its own.
	Taken Outcome = iota
	// Declined means that the peer does not take it.
	Declined
	// Unconfirmed means that the contact ended, or the data expired or left the store. The peer may have it all the same.
	Unconfirmed
)

// adverts stands for the advertisements from a ticket on, until the purpose changes. No more is kept of them.
type adverts struct {
	first   schemes.Ticket
	purpose Purpose
}

func (s *session) advertised(ticket schemes.Ticket) Purpose {
	for _, a := range slices.Backward(s.adverts) {
		if a.first <= ticket {
			return a.purpose
		}
	}
	return Custom
}

type gift struct {
	offered
	done func(Outcome)
	// served counts how often the payload was queued.
	served int
	// since is when the offer was last sent or served, and sending the payload that was queued then.
	since   schemes.Time
	sending schemes.Size
}

// Give offers a parcel to a peer in contact. Unless it is withdrawn, done is called once, and never from within Give.
func (c *Courier) Give(peer schemes.NodeID, p Parcel, done func(Outcome)) schemes.Ticket {
	c.tickets++
	o := offered{2*c.tickets - 1, p}
	s := c.session(peer)
	c.probe.offering(peer, &o, true)
	s.gifts = append(s.gifts, gift{offered: o, done: done})
	c.offer(s, &s.gifts[len(s.gifts)-1])
	return o.Ticket
}

func (c *Courier) offer(s *session, g *gift) {
	g.since = c.node.Now()
	g.sending = 0
	c.probe.asked(s.peer, g.Ticket, false)
	s.offer.Parcels = append(s.offer.Parcels, g.offered)
}

// Advertise offers stored data to a peer in contact, and never learns what came of it.
// That saves two frames where the giver keeps its copy anyway.
func (c *Courier) Advertise(peer schemes.NodeID, p Parcel) {
	c.tickets++
	o := offered{2 * c.tickets, p}
	s := c.session(peer)
	c.probe.offering(peer, &o, false)
	s.offer.Parcels = append(s.offer.Parcels, o)
	if n := len(s.adverts); n == 0 || s.adverts[n-1].purpose != p.Purpose {
		s.adverts = append(s.adverts, adverts{o.Ticket, p.Purpose})
	}
}

// Withdraw takes back a parcel whose outcome is not known yet, and stops its transfer.
func (c *Courier) Withdraw(peer schemes.NodeID, ticket schemes.Ticket) {
	schemes.Tell(c.node, recalled{peer, ticket})
	for _, s := range c.sessions {
		if i := s.gift(ticket); s.peer == peer && i >= 0 {
			c.takeBack(s, i)
		}
	}
}

// Served returns, while a parcel's done function runs, how often its payload was queued.
// If it never was, a peer that lacked the data does not have it, whatever the outcome.
func (c *Courier) Served() int { return c.served }

func (c *Courier) finish(peer schemes.NodeID, g gift, outcome Outcome) {
	c.served = g.served
	c.probe.settlement(peer, &g.offered, outcome, c.Served())
	g.done(outcome)
	c.probe.settlementEnded()
}

func (s *session) gift(ticket schemes.Ticket) int {
	for i := range s.gifts {
		if s.gifts[i].Ticket == ticket {
			return i
		}
	}
	return -1
}

func (c *Courier) takeBack(s *session, i int) gift {
	g := s.gifts[i]
	s.gifts = slices.Delete(s.gifts, i, i+1)
	if g.served > 0 {
		c.stop(s, g.Ticket)
	}
	s.offer.Parcels = slices.DeleteFunc(s.offer.Parcels, func(o offered) bool { return o.Ticket == g.Ticket })
	s.withdraw.Tickets = append(s.withdraw.Tickets, g.Ticket)
	c.flushing.Schedule()
	return g
}

func (c *Courier) serve(s *session, w wanted) {
	if tracked(w.Ticket) {
		c.serveGift(s, w)
	} else {
		c.serveAdvert(s, w)
	}
}

// serveAdvert answers the want of an advertised parcel, of which only the store knows.
func (c *Courier) serveAdvert(s *session, w wanted) {
	if d, held := c.store.Get(w.Key); held {
		c.send(s, w, d, s.advertised(w.Ticket))
	} else {
		s.withdraw.Tickets = append(s.withdraw.Tickets, w.Ticket)
	}
}

func (c *Courier) serveGift(s *session, w wanted) {
	i := s.gift(w.Ticket)
	if i < 0 {
		s.withdraw.Tickets = append(s.withdraw.Tickets, w.Ticket)
		return
	}
	g := &s.gifts[i]
	d, available := c.store.Get(w.Key)
	if !available && c.Derives != nil {
		d, available = g.Data, c.Derives(g.Data)
	}
	if !available || g.Expired(c.node.Now()) {
		c.finish(s.peer, c.takeBack(s, i), Unconfirmed)
		return
	}
	g.served++
	g.since = c.node.Now()
	g.sending = d.Size - min(w.Offset, d.Size)
	c.send(s, w, d, g.Purpose)
}

func (c *Courier) send(s *session, w wanted, d schemes.Data, purpose Purpose) {
	t := schemes.Transfer{Ticket: w.Ticket, Header: &payload{w.Ticket}, Data: d, Offset: min(w.Offset, d.Size)}
	// On a shared radio, long payloads that all ran at once would all be cut short. They take turns, the lower purposes first.
	if c.node.Setup().Rate.Airtime(d.Size-t.Offset) > window {
		t.Turn = uint8(max(purpose, Query))
	}
	c.probe.served(s.peer, &t)
	c.node.Transfer(s.peer, t)
}

func (c *Courier) stop(s *session, ticket schemes.Ticket) {
	schemes.Tell(c.node, stopped{s.peer, ticket})
	c.node.Cancel(s.peer, ticket)
}

func (c *Courier) settle(s *session, tickets []schemes.Ticket, outcome Outcome) {
	for _, ticket := range tickets {
		i := s.gift(ticket)
		if i < 0 {
			continue // a repeat
		}
		g := s.gifts[i]
		s.gifts = slices.Delete(s.gifts, i, i+1)
		if g.served > 1 || (g.served == 1 && outcome == Declined) {
			c.stop(s, ticket) // a repeated want may have crossed the payload
		}
		c.finish(s.peer, g, outcome)
	}
}

func (c *Courier) repeatOffers(s *session) {
	c.probe.reviewOffers(s)
	now := c.node.Now()
	var expired []gift
	for i := 0; i < len(s.gifts); i++ {
		switch g := &s.gifts[i]; {
		case g.Expired(now):
			expired = append(expired, c.takeBack(s, i))
			i--
		case c.overdue(g.since, g.sending):
			c.offer(s, g)
		}
	}
	for _, g := range expired {
		c.finish(s.peer, g, Unconfirmed)
	}
}
