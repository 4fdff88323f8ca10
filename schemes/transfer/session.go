package transfer

import "github.com/dtnemu/dtnemu/schemes"

// session is the state of the protocol with one peer, for one contact.
type session struct {
	peer schemes.NodeID

	gifts   []gift
	adverts []adverts

	// waiting holds the accepted offers whose turn has not come, by purpose.
	waiting  []offered
	fetching []fetch
	// verdicts answers the repeats of tracked offers, none of which is newer than newest.
	verdicts []verdict
	newest   schemes.Ticket

	outbox
}

// awaitsAnswer reports whether an offer or a want may have to be repeated.
func (s *session) awaitsAnswer() bool { return len(s.gifts)+len(s.fetching) > 0 }

// outbox has one frame of each kind, which takes all that an instant has for the peer.
type outbox struct {
	offer    offer
	want     want
	confirm  confirm
	decline  decline
	withdraw withdraw
}

func (o *outbox) post(node schemes.Node, peer schemes.NodeID) {
	if len(o.confirm.Tickets) > 0 {
		node.Send(peer, &o.confirm)
	}
	if len(o.decline.Tickets) > 0 {
		node.Send(peer, &o.decline)
	}
	if len(o.withdraw.Tickets) > 0 {
		node.Send(peer, &o.withdraw)
	}
	if len(o.want.Parts) > 0 {
		node.Send(peer, &o.want)
	}
	if len(o.offer.Parcels) > 0 {
		node.Send(peer, &o.offer)
	}
	o.empty()
}

func (o *outbox) empty() {
	o.offer.Parcels = o.offer.Parcels[:0]
	o.want.Parts = o.want.Parts[:0]
	o.confirm.Tickets = o.confirm.Tickets[:0]
	o.decline.Tickets = o.decline.Tickets[:0]
	o.withdraw.Tickets = o.withdraw.Tickets[:0]
}

// sessionPool keeps the sessions of past contacts, so that a new contact need not grow ten lists afresh.
type sessionPool []*session

func (p *sessionPool) get(peer schemes.NodeID) *session {
	last := len(*p) - 1
	if last < 0 {
		return &session{peer: peer}
	}
	s := (*p)[last]
	*p = (*p)[:last]
	s.peer = peer
	return s
}

func (p *sessionPool) put(s *session) {
	s.empty()
	*s = session{
		gifts: s.gifts[:0], adverts: s.adverts[:0], waiting: s.waiting[:0], fetching: s.fetching[:0], verdicts: s.verdicts[:0],
		outbox: s.outbox,
	}
	*p = append(*p, s)
}
