package transfer

import (
	"slices"
	"time"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/internal/witness"
)

// auditor holds both ends of each handshake against the frames that they really sent and received.
type auditor struct {
	schemes.BaseWitness
	audit schemes.Audit
	handovers
	pace pace
	// ends holds each node's ends of its contacts.
	ends map[schemes.NodeID]*witness.Peers[handshakes]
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

// end is one node's part in its last contact with a peer.
type end = witness.Peer[handshakes]

type handshakes struct {
	gifts []*openGift
	wants []wanted
	// purposes holds that of each parcel that has been offered with a long payload.
	purposes map[schemes.Ticket]Purpose
	// waiting and fetching hold the peer's offers that have no verdict.
	waiting, fetching []offered
	verdicts          []verdict
	questions         map[question]*pending
}

func (h *handshakes) gift(t schemes.Ticket) *openGift {
	for _, g := range h.gifts {
		if g.Ticket == t {
			return g
		}
	}
	return nil
}

func (h *handshakes) verdict(t schemes.Ticket) (taken, known bool) {
	for _, v := range slices.Backward(h.verdicts) {
		if v.ticket == t {
			return v.taken, true
		}
	}
	return false, false
}

func newAuditor(a schemes.Audit) schemes.Witness {
	return &auditor{
		audit: a, handovers: newHandovers(a), pace: newPace(a), ends: map[schemes.NodeID]*witness.Peers[handshakes]{},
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

func (w *auditor) peers(node schemes.NodeID) *witness.Peers[handshakes] {
	if w.ends[node] == nil {
		w.ends[node] = &witness.Peers[handshakes]{}
	}
	return w.ends[node]
}

// end allows for a contact that began before any node had a courier, and for a peer that was never met.
func (w *auditor) end(node, peer schemes.NodeID) *end {
	peers := w.peers(node)
	if e := peers.Find(peer); e != nil {
		return e
	}
	e := peers.Connect(peer, w.audit.Now())
	if !w.audit.InContact(node, peer) {
		peers.Disconnect(peer, w.audit.Now())
	}
	return e
}

// limit is when a repeat is due at the latest: the courier looks for late answers once in each period of patience.
func (w *auditor) limit(node schemes.NodeID, bytes schemes.Size) time.Duration {
	return 2*patience + w.audit.Airtime(node, bytes)
}

func (w *auditor) Fact(node schemes.NodeID, fact schemes.Fact) {
	w.paceFact(node, fact)
	switch f := fact.(type) {
	case Offering:
		w.offering(node, f)
	case Settlement:
		w.settled(node, f)
		w.settling = append(w.settling, f)
	case settlementEnded:
		w.settling = w.settling[:len(w.settling)-1]
	case recalled:
		if e := w.end(node, f.peer); e.Notes.gift(f.ticket) != nil && e.Open {
			w.takenBack(node, e, e.Notes.gift(f.ticket))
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

func (w *auditor) Sent(from, to schemes.NodeID, message schemes.Message, _ *schemes.Data) {
	switch e := w.end(from, to); m := message.(type) {
	case *offer:
		for i := range m.Parcels {
			t := m.Parcels[i].Ticket
			w.offers.Met(witness.ToPeerAbout(from, to, t))
			// An offer that is repeated in the instant of its verdict may still go out.
			if e.Notes.gift(t) != nil {
				w.reoffer.Owe(witness.ToPeerAbout(from, to, t), w.limit(from, 0))
			}
		}
	case *withdraw:
		for _, t := range m.Tickets {
			if !w.oneOutcome.Holds(e.Notes.gift(t) == nil) {
				w.oneOutcome.Fail(from, "withdrew ticket %d, and did not tell its scheme", t)
			}
			w.withdraws.Met(witness.ToPeerAbout(from, to, t))
			w.serves.Met(witness.ToPeerAbout(from, to, t))
		}
	case *want:
		w.wantSent(from, e, m)
	case *confirm:
		w.verdictSent(from, e, m.Tickets, true)
	case *decline:
		w.verdictSent(from, e, m.Tickets, false)
	}
}

func (w *auditor) Delivered(from, to schemes.NodeID, message schemes.Message, data *schemes.Data) {
	w.heard = true
	switch e := w.end(to, from); m := message.(type) {
	case *offer:
		for i := range m.Parcels {
			w.offerCame(to, e, &m.Parcels[i])
		}
	case *want:
		for _, part := range m.Parts {
			e.Notes.wants = append(e.Notes.wants, part)
			w.serves.Owe(witness.ToPeerAbout(to, from, part.Ticket), 0)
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

func (w *auditor) Connected(node, peer schemes.NodeID) {
	w.peers(node).Connect(peer, w.audit.Now()).Notes = handshakes{}
}

func (w *auditor) Disconnected(node, peer schemes.NodeID) {
	e := w.peers(node).Disconnect(peer, w.audit.Now())
	if e == nil {
		return
	}
	e.Notes.waiting, e.Notes.fetching = nil, nil
	for _, g := range e.Notes.gifts {
		w.outcomes.Owe(witness.OwnAbout(node, g.Ticket), 0)
	}
}

func (w *auditor) Crashed(node schemes.NodeID) { delete(w.ends, node) }

func (w *auditor) Rested(node schemes.NodeID) {
	w.said = nil
	w.unloaded = w.unloaded[:0]
	w.heard = false
	for e := range w.peers(node).All() {
		e.Notes.wants = e.Notes.wants[:0]
		if len(e.Notes.waiting) > 0 {
			w.checkIdle(node, e)
		}
	}
}
