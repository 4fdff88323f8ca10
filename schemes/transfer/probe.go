package transfer

import (
	"math"
	"slices"

	"github.com/dtnemu/dtnemu/schemes"
)

// probe tells the witnesses what a courier does. It judges nothing, and does nothing unless the run is audited.
type probe struct {
	node    schemes.Node
	audited bool
}

func newProbe(node schemes.Node) probe {
	p := probe{node, schemes.Audited(node)}
	if p.audited {
		schemes.Follow(node, schemes.Rules{Name: "transfer", Watch: Messages(), New: newAuditor})
	}
	return p
}

func (p *probe) offering(peer schemes.NodeID, o *offered, given bool) {
	if p.audited {
		schemes.Tell(p.node, Offering{peer, o.Ticket, o.Parcel, given})
	}
}

func (p *probe) settlement(peer schemes.NodeID, o *offered, outcome Outcome, served int) {
	if p.audited {
		schemes.Tell(p.node, Settlement{Offering{peer, o.Ticket, o.Parcel, true}, outcome, served > 0})
	}
}

func (p *probe) settlementEnded() {
	if p.audited {
		schemes.Tell(p.node, settlementEnded{})
	}
}

func (p *probe) verdict(peer schemes.NodeID, o *offered, taken bool) {
	if p.audited {
		schemes.Tell(p.node, Verdict{peer, o.Ticket, o.Parcel, taken})
	}
}

func (p *probe) fetchEnded(peer schemes.NodeID, ticket schemes.Ticket) {
	if p.audited {
		schemes.Tell(p.node, fetchEnded{peer, ticket})
	}
}

// handler returns one that also tells what the scheme decides.
func (p *probe) handler(h Handler) Handler {
	if !p.audited || h.Arrived == nil {
		return h
	}
	told := Handler{Offered: p.objections(h.Offered), Refetch: h.Refetch}
	wanted := p.objections(h.Wanted)
	told.Wanted = func(from schemes.NodeID, parcel *Parcel) bool {
		ok := wanted(from, parcel)
		if ok {
			schemes.Tell(p.node, approved{})
		}
		return ok
	}
	told.Arrived = func(from schemes.NodeID, parcel *Parcel) bool {
		schemes.Tell(p.node, Arrival{from, *parcel})
		taken := h.Arrived(from, parcel)
		schemes.Tell(p.node, handled{taken})
		return taken
	}
	return told
}

func (p *probe) objections(ask func(schemes.NodeID, *Parcel) bool) func(schemes.NodeID, *Parcel) bool {
	if ask == nil {
		return nil
	}
	return func(from schemes.NodeID, parcel *Parcel) bool {
		ok := ask(from, parcel)
		if !ok {
			schemes.Tell(p.node, handled{})
		}
		return ok
	}
}

func (p *probe) asked(peer schemes.NodeID, ticket schemes.Ticket, isWant bool) {
	if p.audited {
		schemes.Tell(p.node, asked{question{ticketOf{peer, ticket}, isWant}, p.node.Now()})
	}
}

func (p *probe) offerHeard(peer schemes.NodeID, ticket schemes.Ticket) {
	if p.audited {
		schemes.Tell(p.node, offerHeard{peer, ticket})
	}
}

func (p *probe) served(peer schemes.NodeID, t *schemes.Transfer) {
	if p.audited {
		schemes.Tell(p.node, served{ticketOf{peer, t.Ticket}, p.node.Now(), t.Data.Size - t.Offset})
	}
}

func (p *probe) reviewOffers(s *session) {
	if !p.audited {
		return
	}
	for i := range s.gifts {
		p.review(s.peer, &s.gifts[i].offered, false, 0)
	}
}

func (p *probe) reviewWants(s *session, store schemes.Store) {
	if !p.audited {
		return
	}
	for i := range s.fetching {
		o := &s.fetching[i].offered
		p.review(s.peer, o, true, o.Data.Size-store.Received(o.Data.Key))
	}
}

func (p *probe) review(peer schemes.NodeID, o *offered, isWant bool, missing schemes.Size) {
	now := p.node.Now()
	schemes.Tell(p.node, reviewed{question{ticketOf{peer, o.Ticket}, isWant}, now, p.node.Setup().Rate, missing, o.Expired(now)})
}

func (p *probe) enqueued(s *session, o *offered) {
	if !p.audited {
		return
	}
	f := enqueued{ahead: math.MinInt, own: int(o.Purpose), behind: math.MaxInt}
	i := len(s.waiting) - 1
	for i >= 0 && (s.waiting[i].Ticket != o.Ticket || s.waiting[i].Purpose != o.Purpose) {
		f.behind = int(s.waiting[i].Purpose)
		i--
	}
	if i > 0 {
		f.ahead = int(s.waiting[i-1].Purpose)
	}
	schemes.Tell(p.node, f)
}

func (p *probe) load(s *session) load {
	l := load{parcels: len(s.fetching), rate: p.node.Setup().Rate}
	for i := range s.fetching {
		l.bytes += s.fetching[i].Data.Size
	}
	return l
}

func (p *probe) fetchBegan(c *Courier, s *session, o *offered) {
	if p.audited {
		held := !c.handlers[o.Purpose].Refetch && c.store.Areas(o.Data.Key) != 0
		schemes.Tell(p.node, fetchBegan{ticketOf{s.peer, o.Ticket}, p.load(s), held || o.Expired(p.node.Now())})
	}
}

func (p *probe) leftWaiting(c *Courier, s *session) {
	if p.audited && slices.ContainsFunc(s.waiting, func(o offered) bool { return !c.isFetching(o.Data.Key) }) {
		schemes.Tell(p.node, leftWaiting{s.peer, p.load(s)})
	}
}
