package transfer

import (
	"slices"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/internal/witness"
)

type openGift struct {
	Offering
	// heard is the first verdict that has come, or else Unconfirmed.
	heard  Outcome
	served bool
}

func (w *auditor) offering(node schemes.NodeID, f Offering) {
	w.offers.Owe(witness.ToPeerAbout(node, f.Peer, f.Ticket), 0)
	e := w.end(node, f.Peer)
	if w.isLong(node, f.Parcel.Data.Size) {
		if e.Notes.purposes == nil {
			e.Notes.purposes = map[schemes.Ticket]Purpose{}
		}
		e.Notes.purposes[f.Ticket] = f.Parcel.Purpose
	}
	if !f.Given {
		return
	}
	if !w.oneOutcome.Holds(e.Notes.gift(f.Ticket) == nil && tracked(f.Ticket)) {
		w.oneOutcome.Fail(node, "used ticket %d twice", f.Ticket)
	}
	e.Notes.gifts = append(e.Notes.gifts, &openGift{Offering: f, heard: Unconfirmed})
	sameData := func(g *openGift) bool { return g.Parcel.Data.Key == f.Parcel.Data.Key && g.Parcel.Data.Size > 0 }
	if f.Parcel.Data.Size > 0 && slices.ContainsFunc(w.end(f.Peer, node).Notes.gifts, sameData) {
		w.crossed()
	}
}

func (w *auditor) settled(node schemes.NodeID, f Settlement) {
	e := w.end(node, f.Peer)
	g := e.Notes.gift(f.Ticket)
	if !w.oneOutcome.Holds(g != nil && g.heard == f.Outcome) {
		w.oneOutcome.Fail(node, "gave ticket %d a second outcome, or one that %s has not sent", f.Ticket, w.audit.Name(f.Peer))
		return
	}
	w.outcomes.Met(witness.OwnAbout(node, f.Ticket))
	if f.Outcome != Unconfirmed || !e.Open {
		w.forget(node, e, g)
	} else if w.oneOutcome.Holds(f.Parcel.Expired(w.audit.Clock(node)) || w.audit.Holds(node, f.Parcel.Data.Key) == 0) {
		w.takenBack(node, e, g)
	} else {
		w.oneOutcome.Fail(node, "gave up ticket %d while its contact with %s lasted", f.Ticket, w.audit.Name(f.Peer))
	}
	if taken, _ := w.end(f.Peer, node).Notes.verdict(f.Ticket); taken && f.Outcome == Unconfirmed {
		w.takenInDoubt()
	}
}

func (w *auditor) takenBack(node schemes.NodeID, e *end, g *openGift) {
	o := witness.ToPeerAbout(node, e.ID, g.Ticket)
	w.withdraws.Owe(o, 0)
	if g.served {
		w.stops.Owe(o, 0)
	}
	w.forget(node, e, g)
}

func (w *auditor) forget(node schemes.NodeID, e *end, g *openGift) {
	e.Notes.gifts = slices.DeleteFunc(e.Notes.gifts, func(other *openGift) bool { return other == g })
	w.offers.Met(witness.ToPeerAbout(node, e.ID, g.Ticket))
	w.reoffer.Met(witness.ToPeerAbout(node, e.ID, g.Ticket))
	w.outcomes.Met(witness.OwnAbout(node, g.Ticket))
}

func (w *auditor) verdictCame(node schemes.NodeID, e *end, tickets []schemes.Ticket, outcome Outcome) {
	for _, t := range tickets {
		if g := e.Notes.gift(t); g != nil && g.heard == Unconfirmed {
			g.heard = outcome
			w.outcomes.Owe(witness.OwnAbout(node, t), 0)
		}
	}
}

func (w *auditor) Queued(from, to schemes.NodeID, t schemes.Transfer) {
	e := w.end(from, to)
	i := slices.IndexFunc(e.Notes.wants, func(p wanted) bool { return p.Ticket == t.Ticket })
	if i < 0 {
		return // a transfer of the scheme's own
	}
	p, g := e.Notes.wants[i], e.Notes.gift(t.Ticket)
	e.Notes.wants = slices.Delete(e.Notes.wants, i, i+1)
	asWanted := t.Data.Key == p.Key && t.Offset == min(p.Offset, t.Data.Size)
	stillGiven := g != nil || !tracked(t.Ticket)
	if !w.asked.Holds(asWanted && stillGiven) {
		w.asked.Fail(from, "sent %s from byte %d, which it no longer gives or %s did not want", w.audit.KeyName(t.Data.Key), t.Offset, w.audit.Name(to))
	}
	w.serves.Met(witness.ToPeerAbout(from, to, t.Ticket))
	w.checkTurn(from, e, t)
	if g != nil {
		g.served = true
		w.reoffer.Owe(witness.ToPeerAbout(from, to, t.Ticket), w.limit(from, t.Data.Size-t.Offset))
	}
}

func (w *auditor) isLong(node schemes.NodeID, bytes schemes.Size) bool {
	return w.audit.Airtime(node, bytes) > window
}

// checkTurn checks that a long payload waits on a shared radio as its purpose says, and a short one does not.
func (w *auditor) checkTurn(node schemes.NodeID, e *end, t schemes.Transfer) {
	var want uint8
	if w.isLong(node, t.Data.Size-t.Offset) {
		purpose, known := e.Notes.purposes[t.Ticket]
		if !known {
			return // the data has been replaced by a larger since its offer
		}
		want = uint8(max(purpose, Query))
	}
	if !w.turns.Holds(t.Turn == want) {
		w.turns.Fail(node, "gives %s the turn %d on its radio, and not %d", w.audit.KeyName(t.Data.Key), t.Turn, want)
	}
}

func (w *auditor) Cancelled(from, to schemes.NodeID, t schemes.Ticket) {
	w.stops.Met(witness.ToPeerAbout(from, to, t))
	if g := w.end(from, to).Notes.gift(t); g != nil {
		g.served = false
	}
}
