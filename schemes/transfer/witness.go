package transfer

import (
	"slices"
	"time"

	"github.com/dtnemu/dtnemu/schemes"
)

func rules() schemes.Rules {
	return schemes.Rules{Name: "transfer", Watch: Messages(), New: newWitness}
}

// witness holds both ends of each handshake against the frames that they really sent and received.
type witness struct {
	schemes.BaseWitness
	audit schemes.Audit
	handovers
	// ends holds each node's ends of its contacts.
	ends map[schemes.NodeID][]*end
	// said is the last word of a handler of the node that is at work, unless a verdict has used it up.
	said *handled
	// unloaded holds the payloads that have reached that node whole at this instant.
	unloaded []schemes.Key
	// heard is whether any frame has reached it at this instant.
	heard bool

	oneOutcome, oneVerdict, asked, resumes, order, turns                 schemes.Check
	offers, outcomes, serves, withdraws, stops, replies, reoffer, rewant schemes.Duty
	repeatedVerdict, resumed, crossed, takenInDoubt                      func()
}

// end is one node's part in one contact.
type end struct {
	peer   schemes.NodeID
	closed bool
	gifts  []*openGift
	wants  []wanted
	// purposes holds that of each parcel that has been offered with a long payload.
	purposes map[schemes.Ticket]Purpose
	// waiting and fetching hold the peer's offers that have no verdict.
	waiting, fetching []offered
	verdicts          []verdict
}

type openGift struct {
	Offering
	// heard is the first verdict that has come, or else Unconfirmed.
	heard  Outcome
	served bool
}

func newWitness(a schemes.Audit) schemes.Witness {
	return &witness{
		audit: a, handovers: newHandovers(a), ends: map[schemes.NodeID][]*end{},
		oneOutcome: a.Check("transfer/one-outcome"), oneVerdict: a.Check("transfer/one-verdict"),
		asked: a.Check("transfer/as-wanted"), resumes: a.Check("transfer/resumes"), order: a.Check("transfer/fetch-order"),
		turns:     a.Check("transfer/turns"),
		offers:    a.Duty("transfer/answers", "send an offer"),
		outcomes:  a.Duty("transfer/one-outcome", "tell its scheme the outcome of a parcel"),
		serves:    a.Duty("transfer/answers", "answer a want"),
		withdraws: a.Duty("transfer/answers", "withdraw a parcel that it no longer gives"),
		stops:     a.Duty("transfer/answers", "stop the payload of a parcel that it no longer gives"),
		replies:   a.Duty("transfer/answers", "send its answer to an offer or a payload"),
		reoffer:   a.Duty("transfer/repeats", "repeat an unanswered offer"),
		rewant:    a.Duty("transfer/repeats", "repeat an unanswered want"),

		repeatedVerdict: a.Rarity("transfer/verdict-repeated"), resumed: a.Rarity("transfer/resumed"),
		crossed: a.Rarity("transfer/crossed-gifts"), takenInDoubt: a.Rarity("transfer/taken-but-unconfirmed"),
	}
}

func (w *witness) end(node, peer schemes.NodeID) *end {
	for _, e := range w.ends[node] {
		if e.peer == peer {
			return e
		}
	}
	e := &end{peer: peer, closed: !w.audit.InContact(node, peer)}
	w.ends[node] = append(w.ends[node], e)
	return e
}

func owed(node, peer schemes.NodeID, t schemes.Ticket) schemes.Obligation {
	return schemes.Obligation{Node: node, Peer: peer, About: uint64(t)}
}

// limit is when a repeat is due at the latest: the courier looks for late answers once in each period of patience.
func (w *witness) limit(node schemes.NodeID, bytes schemes.Size) time.Duration {
	return 2*patience + w.audit.Airtime(node, bytes)
}

func (e *end) gift(t schemes.Ticket) *openGift {
	for _, g := range e.gifts {
		if g.Ticket == t {
			return g
		}
	}
	return nil
}

func (e *end) verdict(t schemes.Ticket) (taken, known bool) {
	for _, v := range slices.Backward(e.verdicts) {
		if v.ticket == t {
			return v.taken, true
		}
	}
	return false, false
}

func (w *witness) Fact(node schemes.NodeID, fact schemes.Fact) {
	switch f := fact.(type) {
	case Offering:
		w.offering(node, f)
	case Settlement:
		w.settled(node, f)
		w.settling = append(w.settling, f)
	case settlementEnded:
		w.settling = w.settling[:len(w.settling)-1]
	case recalled:
		if e := w.end(node, f.peer); e.gift(f.ticket) != nil && !e.closed {
			w.takenBack(node, e, e.gift(f.ticket))
		}
	case handled:
		w.said = &f
	case objected:
		w.said = &handled{}
	case Arrival:
		d := f.Parcel.Data
		if !w.oneVerdict.Holds(d.Size == 0 || slices.Contains(w.unloaded, d.Key) || w.audit.Holds(node, d.Key) != 0) {
			w.oneVerdict.Fail(node, "took %s for arrived, though it has not come", w.audit.KeyName(d.Key))
		}
	case fetchEnded:
		w.fetchEnded(node, f)
	case Verdict:
		w.decided(node, f)
	}
}

func (w *witness) offering(node schemes.NodeID, f Offering) {
	w.offers.Owe(owed(node, f.Peer, f.Ticket), 0)
	e := w.end(node, f.Peer)
	if w.isLong(node, f.Parcel.Data.Size) {
		if e.purposes == nil {
			e.purposes = map[schemes.Ticket]Purpose{}
		}
		e.purposes[f.Ticket] = f.Parcel.Purpose
	}
	if !f.Given {
		return
	}
	if !w.oneOutcome.Holds(e.gift(f.Ticket) == nil && tracked(f.Ticket)) {
		w.oneOutcome.Fail(node, "used ticket %d twice", f.Ticket)
	}
	e.gifts = append(e.gifts, &openGift{Offering: f, heard: Unconfirmed})
	if d := f.Parcel.Data; d.Size > 0 && slices.ContainsFunc(w.end(f.Peer, node).gifts, func(g *openGift) bool { return g.Parcel.Data.Key == d.Key && g.Parcel.Data.Size > 0 }) {
		w.crossed()
	}
}

func (w *witness) settled(node schemes.NodeID, f Settlement) {
	e := w.end(node, f.Peer)
	g := e.gift(f.Ticket)
	if !w.oneOutcome.Holds(g != nil && g.heard == f.Outcome) {
		w.oneOutcome.Fail(node, "gave ticket %d a second outcome, or one that %s has not sent", f.Ticket, w.audit.Name(f.Peer))
		return
	}
	w.outcomes.Met(owed(node, schemes.Nobody, f.Ticket))
	if f.Outcome != Unconfirmed || e.closed {
		w.forget(node, e, g)
	} else if w.oneOutcome.Holds(f.Parcel.Expired(w.audit.Clock(node)) || w.audit.Holds(node, f.Parcel.Data.Key) == 0) {
		w.takenBack(node, e, g)
	} else {
		w.oneOutcome.Fail(node, "gave up ticket %d while its contact with %s lasted", f.Ticket, w.audit.Name(f.Peer))
	}
	if taken, _ := w.end(f.Peer, node).verdict(f.Ticket); taken && f.Outcome == Unconfirmed {
		w.takenInDoubt()
	}
}

func (w *witness) takenBack(node schemes.NodeID, e *end, g *openGift) {
	o := owed(node, e.peer, g.Ticket)
	w.withdraws.Owe(o, 0)
	if g.served {
		w.stops.Owe(o, 0)
	}
	w.forget(node, e, g)
}

func (w *witness) forget(node schemes.NodeID, e *end, g *openGift) {
	e.gifts = slices.DeleteFunc(e.gifts, func(other *openGift) bool { return other == g })
	w.offers.Met(owed(node, e.peer, g.Ticket))
	w.reoffer.Met(owed(node, e.peer, g.Ticket))
	w.outcomes.Met(owed(node, schemes.Nobody, g.Ticket))
}

func (w *witness) Sent(from, to schemes.NodeID, message schemes.Message, _ *schemes.Data) {
	switch e := w.end(from, to); m := message.(type) {
	case *offer:
		for i := range m.Parcels {
			t := m.Parcels[i].Ticket
			w.offers.Met(owed(from, to, t))
			if !tracked(t) {
				continue
			}
			// An offer that is repeated in the instant of its verdict may still go out.
			if e.gift(t) != nil {
				w.reoffer.Owe(owed(from, to, t), w.limit(from, 0))
			}
		}
	case *withdraw:
		for _, t := range m.Tickets {
			if !w.oneOutcome.Holds(e.gift(t) == nil) {
				w.oneOutcome.Fail(from, "withdrew ticket %d, and did not tell its scheme", t)
			}
			w.withdraws.Met(owed(from, to, t))
			w.serves.Met(owed(from, to, t))
		}
	case *want:
		w.wantSent(from, e, m)
	case *confirm:
		w.verdictSent(from, e, m.Tickets, true)
	case *decline:
		w.verdictSent(from, e, m.Tickets, false)
	}
}

func (w *witness) Delivered(from, to schemes.NodeID, message schemes.Message, data *schemes.Data) {
	w.heard = true
	switch e := w.end(to, from); m := message.(type) {
	case *offer:
		for i := range m.Parcels {
			w.offerCame(to, e, &m.Parcels[i])
		}
	case *want:
		for _, part := range m.Parts {
			e.wants = append(e.wants, part)
			w.serves.Owe(owed(to, from, part.Ticket), 0)
		}
	case *payload:
		w.payloadCame(to, e, m.Ticket, data.Key)
	case *withdraw:
		w.withdrawalCame(to, e, m.Tickets)
	case *confirm:
		w.verdictCame(to, e, m.Tickets, Taken)
	case *decline:
		w.verdictCame(to, e, m.Tickets, Declined)
	}
}

func (w *witness) verdictCame(node schemes.NodeID, e *end, tickets []schemes.Ticket, outcome Outcome) {
	for _, t := range tickets {
		if g := e.gift(t); g != nil && g.heard == Unconfirmed {
			g.heard = outcome
			w.outcomes.Owe(owed(node, schemes.Nobody, t), 0)
		}
	}
}

func (w *witness) Queued(from, to schemes.NodeID, t schemes.Transfer) {
	e := w.end(from, to)
	i := slices.IndexFunc(e.wants, func(p wanted) bool { return p.Ticket == t.Ticket })
	if i < 0 {
		return // a transfer of the scheme's own
	}
	p, g := e.wants[i], e.gift(t.Ticket)
	e.wants = slices.Delete(e.wants, i, i+1)
	if !w.asked.Holds(t.Data.Key == p.Key && t.Offset == min(p.Offset, t.Data.Size) && (g != nil || !tracked(t.Ticket))) {
		w.asked.Fail(from, "sent %s from byte %d, which it no longer gives or %s did not want", w.audit.KeyName(t.Data.Key), t.Offset, w.audit.Name(to))
	}
	w.serves.Met(owed(from, to, t.Ticket))
	w.checkTurn(from, e, t)
	if g != nil {
		g.served = true
		w.reoffer.Owe(owed(from, to, t.Ticket), w.limit(from, t.Data.Size-t.Offset))
	}
}

func (w *witness) isLong(node schemes.NodeID, bytes schemes.Size) bool {
	return w.audit.Airtime(node, bytes) > window
}

// checkTurn checks that a long payload waits on a shared radio as its purpose says, and a short one does not.
func (w *witness) checkTurn(node schemes.NodeID, e *end, t schemes.Transfer) {
	var want uint8
	if w.isLong(node, t.Data.Size-t.Offset) {
		purpose, known := e.purposes[t.Ticket]
		if !known {
			return // the data has been replaced by a larger since its offer
		}
		want = uint8(max(purpose, Query))
	}
	if !w.turns.Holds(t.Turn == want) {
		w.turns.Fail(node, "gives %s the turn %d on its radio, and not %d", w.audit.KeyName(t.Data.Key), t.Turn, want)
	}
}

func (w *witness) Cancelled(from, to schemes.NodeID, t schemes.Ticket) {
	w.stops.Met(owed(from, to, t))
	if g := w.end(from, to).gift(t); g != nil {
		g.served = false
	}
}

func (w *witness) Connected(node, peer schemes.NodeID) {
	w.ends[node] = slices.DeleteFunc(w.ends[node], func(e *end) bool { return e.peer == peer })
}

func (w *witness) Disconnected(node, peer schemes.NodeID) {
	for _, e := range w.ends[node] {
		if e.peer == peer {
			e.closed, e.waiting, e.fetching = true, nil, nil
			for _, g := range e.gifts {
				w.outcomes.Owe(owed(node, schemes.Nobody, g.Ticket), 0)
			}
		}
	}
}

func (w *witness) Crashed(node schemes.NodeID) { delete(w.ends, node) }

func (w *witness) Rested(node schemes.NodeID) {
	w.said, w.unloaded, w.heard = nil, w.unloaded[:0], false
	for _, e := range w.ends[node] {
		e.wants = e.wants[:0]
		if len(e.waiting) > 0 {
			w.checkIdle(node, e)
		}
	}
}
