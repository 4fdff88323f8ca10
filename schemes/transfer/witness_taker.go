package transfer

import (
	"slices"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/internal/witness"
)

func find(offers []offered, t schemes.Ticket) int {
	for i := range offers {
		if offers[i].Ticket == t {
			return i
		}
	}
	return -1
}

func (w *auditor) offerCame(node schemes.NodeID, e *end, o *offered) {
	_, decided := e.Notes.verdict(o.Ticket)
	switch {
	case !tracked(o.Ticket):
		e.Notes.waiting = append(e.Notes.waiting, *o)
	case decided:
		w.repeatedVerdict()
		w.replies.Owe(witness.ToPeerAbout(node, e.ID, o.Ticket), 0)
	case find(e.Notes.fetching, o.Ticket) >= 0:
		if !w.audit.Selfish(node) {
			w.replies.Owe(witness.ToPeerAbout(node, e.ID, o.Ticket), 0)
		}
	case find(e.Notes.waiting, o.Ticket) < 0:
		e.Notes.waiting = append(e.Notes.waiting, *o)
	}
}

func (w *auditor) payloadCame(node schemes.NodeID, e *end, t schemes.Ticket, k schemes.Key) {
	w.unloaded = append(w.unloaded, k)
	// The radio of a selfish node may drop it.
	if find(e.Notes.fetching, t) >= 0 && !w.audit.Selfish(node) {
		w.rewant.Owe(witness.ToPeerAbout(node, e.ID, t), 0)
	}
}

func (w *auditor) withdrawalCame(node schemes.NodeID, e *end, tickets []schemes.Ticket) {
	withdrawn := func(o offered) bool { return slices.Contains(tickets, o.Ticket) }
	e.Notes.waiting = slices.DeleteFunc(e.Notes.waiting, withdrawn)
	e.Notes.fetching = slices.DeleteFunc(e.Notes.fetching, withdrawn)
	for _, t := range tickets {
		w.rewant.Met(witness.ToPeerAbout(node, e.ID, t))
	}
}

// fetchEnded has the parcel wait for its verdict, which is due at once.
func (w *auditor) fetchEnded(node schemes.NodeID, f fetchEnded) {
	e := w.end(node, f.peer)
	if i := find(e.Notes.fetching, f.ticket); i >= 0 {
		e.Notes.waiting = slices.Insert(e.Notes.waiting, 0, e.Notes.fetching[i])
		e.Notes.fetching = slices.Delete(e.Notes.fetching, i, i+1)
	}
	w.rewant.Met(witness.ToPeerAbout(node, f.peer, f.ticket))
}

func (w *auditor) decided(node schemes.NodeID, v Verdict) {
	e := w.end(node, v.Peer)
	said := w.said
	w.said = nil
	i := find(e.Notes.waiting, v.Ticket)
	if !w.oneVerdict.Holds(i >= 0) {
		w.oneVerdict.Fail(node, "decided about ticket %d of %s twice, or after it was withdrawn", v.Ticket, w.audit.Name(v.Peer))
		return
	}
	e.Notes.waiting = slices.Delete(e.Notes.waiting, i, i+1)
	justified := said != nil && said.taken == v.Taken
	if said == nil && !v.Taken {
		refused := w.audit.Selfish(node) && v.Parcel.Data.Size > 0
		justified = refused || v.Parcel.Expired(w.audit.Clock(node))
	}
	if !w.oneVerdict.Holds(justified) {
		w.oneVerdict.Fail(node, "answered ticket %d of %s otherwise than its scheme decided", v.Ticket, w.audit.Name(v.Peer))
	}
	if tracked(v.Ticket) {
		e.Notes.verdicts = append(e.Notes.verdicts, verdict{v.Ticket, v.Taken})
		w.replies.Owe(witness.ToPeerAbout(node, v.Peer, v.Ticket), 0)
	}
}

func (w *auditor) verdictSent(node schemes.NodeID, e *end, tickets []schemes.Ticket, sent bool) {
	for _, t := range tickets {
		if taken, known := e.Notes.verdict(t); !w.oneVerdict.Holds(known && taken == sent) {
			w.oneVerdict.Fail(node, "sent %s a verdict on ticket %d that is not the one that it reached", w.audit.Name(e.ID), t)
		}
		w.replies.Met(witness.ToPeerAbout(node, e.ID, t))
	}
}

func (w *auditor) isFetched(node schemes.NodeID, k schemes.Key) bool {
	for e := range w.peers(node).All() {
		if slices.ContainsFunc(e.Notes.fetching, func(o offered) bool { return o.Data.Key == k }) {
			return true
		}
	}
	return false
}

func (w *auditor) wantSent(node schemes.NodeID, e *end, m *want) {
	var last Purpose
	for _, p := range m.Parts {
		o := witness.ToPeerAbout(node, e.ID, p.Ticket)
		if _, decided := e.Notes.verdict(p.Ticket); !decided {
			w.replies.Met(o)
		}
		if i := find(e.Notes.waiting, p.Ticket); i >= 0 && find(e.Notes.fetching, p.Ticket) < 0 {
			w.checkFirstWant(node, p)
			last = max(last, e.Notes.waiting[i].Purpose)
			e.Notes.fetching = append(e.Notes.fetching, e.Notes.waiting[i])
			e.Notes.waiting = slices.Delete(e.Notes.waiting, i, i+1)
		}
		if i := find(e.Notes.fetching, p.Ticket); i >= 0 {
			w.rewant.Owe(o, w.limit(node, e.Notes.fetching[i].Data.Size))
		} else if !w.oneVerdict.Holds(w.heard) { // a repeat may be overtaken within its instant
			w.oneVerdict.Fail(node, "wants ticket %d of %s, which is decided or withdrawn", p.Ticket, w.audit.Name(e.ID))
		}
	}
	for i := range e.Notes.waiting {
		if o := &e.Notes.waiting[i]; !w.order.Holds(o.Purpose >= last || w.isFetched(node, o.Data.Key)) {
			w.order.Fail(node, "fetched a parcel of purpose %v from %s before one of purpose %v", last, w.audit.Name(e.ID), o.Purpose)
		}
	}
}

func (w *auditor) checkFirstWant(node schemes.NodeID, p wanted) {
	if !w.order.Holds(!w.isFetched(node, p.Key)) {
		w.order.Fail(node, "fetches %s twice at once", w.audit.KeyName(p.Key))
	}
	if kept := w.audit.Received(node, p.Key); kept > 0 {
		w.resumed()
		if !w.resumes.Holds(p.Offset >= kept) {
			w.resumes.Fail(node, "wants %s from byte %d, though it has %d", w.audit.KeyName(p.Key), p.Offset, kept)
		}
	}
}

// checkIdle checks that an offer waits only behind another fetch from its peer, or for data that is coming from elsewhere.
func (w *auditor) checkIdle(node schemes.NodeID, e *end) {
	for i := range e.Notes.waiting {
		o := &e.Notes.waiting[i]
		blocked := len(e.Notes.fetching) > 0 || w.isFetched(node, o.Data.Key)
		if !w.order.Holds(o.Data.Size > 0 && blocked) {
			w.order.Fail(node, "leaves ticket %d of %s unanswered, though nothing is ahead of it", o.Ticket, w.audit.Name(e.ID))
		}
	}
}
