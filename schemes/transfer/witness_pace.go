package transfer

import (
	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/internal/witness"
)

// pace holds the checks of when a courier asks, and for how much. They rest on its own facts and not on frames,
// which a scheme may hold back or hand over late.
type pace struct {
	// approved is whether the scheme of the node at work wants the parcel at hand.
	approved bool

	patient, window schemes.Check
	overdue         schemes.Duty
}

// pending is what is known of an open question.
type pending struct {
	// since is when it was last put or served, and sending the payload that was queued then.
	since   schemes.Time
	sending schemes.Size
	// mayAsk is whether there is a reason to put it now.
	mayAsk  bool
	serves  int
	stopped bool
}

func newPace(a schemes.Audit) pace {
	return pace{
		patient: a.Check("transfer/repeats"), window: a.Check("transfer/window"),
		overdue: a.Duty("transfer/repeats", "repeat an offer or want that is overdue, or end one that has expired"),
	}
}

func (q question) obligation(node schemes.NodeID) schemes.Obligation {
	about := 2 * uint64(q.ticket)
	if q.isWant {
		about++
	}
	return witness.ToPeerAbout(node, q.peer, about)
}

func (l load) hasRoom() bool { return l.parcels == 0 || l.bytes < l.rate.Carries(window) }

// pending returns nil for a question that is closed, or stems from an earlier contact.
func (w *auditor) pending(node schemes.NodeID, q question) *pending {
	return w.end(node, q.peer).Notes.questions[q]
}

func (w *auditor) openQuestion(node schemes.NodeID, q question) {
	h := &w.end(node, q.peer).Notes
	if h.questions == nil {
		h.questions = map[question]*pending{}
	}
	h.questions[q] = &pending{mayAsk: true}
}

func (w *auditor) closeQuestion(node schemes.NodeID, q question) {
	delete(w.end(node, q.peer).Notes.questions, q)
	w.pace.overdue.Met(q.obligation(node))
}

func (w *auditor) paceFact(node schemes.NodeID, fact schemes.Fact) {
	switch f := fact.(type) {
	case Offering:
		if f.Given {
			w.openQuestion(node, question{ticketOf{f.Peer, f.Ticket}, false})
		}
	case Settlement:
		w.checkStopped(node, f)
	case recalled:
		w.closeQuestion(node, question{ticketOf(f), false})
	case fetchEnded:
		w.closeQuestion(node, question{ticketOf(f), true})
	case asked:
		w.checkAsked(node, f)
	case reviewed:
		w.reviewed(node, f)
	case offerHeard:
		if p := w.pending(node, question{ticketOf(f), true}); p != nil {
			p.mayAsk = true
		}
	case served:
		if p := w.pending(node, question{f.ticketOf, false}); p != nil {
			*p = pending{since: f.at, sending: f.bytes, serves: p.serves + 1}
		}
	case stopped:
		if p := w.pending(node, question{ticketOf(f), false}); p != nil {
			p.stopped = true
		}
	case approved:
		w.pace.approved = true
	case enqueued:
		w.pace.approved = false
		if !w.order.Holds(f.ahead <= f.own && f.own < f.behind) {
			w.order.Fail(node, "put an offer of purpose %v in the wrong place among those that wait", Purpose(f.own))
		}
	case fetchBegan:
		w.checkFetch(node, f)
	case leftWaiting:
		if !w.pace.window.Holds(!f.ahead.hasRoom()) {
			w.pace.window.Fail(node, "lets an offer of %s wait behind only %d bytes", w.audit.Name(f.peer), f.ahead.bytes)
		}
	}
}

func (w *auditor) reviewed(node schemes.NodeID, f reviewed) {
	p := w.pending(node, f.question)
	if p == nil {
		return
	}
	waited := f.at.Sub(p.since)
	setBack := waited <= -patience
	late := waited-patience >= f.rate.Airtime(p.sending+f.missing)
	p.mayAsk = !f.expired && (setBack || late)
	if p.mayAsk || f.expired {
		w.pace.overdue.Owe(f.obligation(node), 0)
	}
}

func (w *auditor) checkAsked(node schemes.NodeID, f asked) {
	p := w.pending(node, f.question)
	if p == nil {
		return
	}
	if !w.pace.patient.Holds(p.mayAsk) {
		w.pace.patient.Fail(node, "asked %s about ticket %d again after only %v", w.audit.Name(f.peer), f.ticket, f.at.Sub(p.since))
	}
	*p = pending{since: f.at, serves: p.serves}
	w.pace.overdue.Met(f.obligation(node))
}

func (w *auditor) checkFetch(node schemes.NodeID, f fetchBegan) {
	if !w.pace.window.Holds(f.ahead.hasRoom()) {
		w.pace.window.Fail(node, "wants more of %s, from which %d bytes are still to come", w.audit.Name(f.peer), f.ahead.bytes)
	}
	if !w.asked.Holds(w.pace.approved && !f.needless) {
		w.asked.Fail(node, "fetches ticket %d of %s, which it has, has expired, or its scheme has not just wanted", f.ticket, w.audit.Name(f.peer))
	}
	w.pace.approved = false
	w.openQuestion(node, question{f.ticketOf, true})
}

// checkStopped checks that no payload stays queued behind a verdict, and what the scheme is told of it.
func (w *auditor) checkStopped(node schemes.NodeID, f Settlement) {
	q := question{ticketOf{f.Peer, f.Ticket}, false}
	p := w.pending(node, q)
	w.closeQuestion(node, q)
	if p == nil {
		return
	}
	if !w.oneOutcome.Holds(f.Served == (p.serves > 0)) {
		w.oneOutcome.Fail(node, "misinforms its scheme about ticket %d, whose payload was queued %d times", f.Ticket, p.serves)
	}
	mayBeQueued := (f.Outcome == Taken && p.serves > 1) || (f.Outcome == Declined && p.serves > 0)
	if !w.asked.Holds(p.stopped || !mayBeQueued) {
		w.asked.Fail(node, "does not stop the payload of ticket %d, on which %s has decided", f.Ticket, w.audit.Name(f.Peer))
	}
}
