package transfer

import (
	"slices"

	"github.com/dtnemu/dtnemu/schemes"
)

func find(offers []offered, t schemes.Ticket) int {
	for i := range offers {
		if offers[i].Ticket == t {
			return i
		}
	}
	return -1
}

func (w *witness) offerCame(node schemes.NodeID, e *end, o *offered) {
	_, decided := e.verdict(o.Ticket)
	switch {
	case !tracked(o.Ticket):
		e.waiting = append(e.waiting, *o)
	case decided:
		w.repeatedVerdict()
		w.replies.Owe(owed(node, e.peer, o.Ticket), 0)
	case find(e.fetching, o.Ticket) >= 0:
		if !w.audit.Selfish(node) {
			w.replies.Owe(owed(node, e.peer, o.Ticket), 0)
		}
	case find(e.waiting, o.Ticket) < 0:
		e.waiting = append(e.waiting, *o)
	}
}

func (w *witness) payloadCame(node schemes.NodeID, e *end, t schemes.Ticket, k schemes.Key) {
	w.unloaded = append(w.unloaded, k)
	// The radio of a selfish node may drop it.
	if find(e.fetching, t) >= 0 && !w.audit.Selfish(node) {
		w.rewant.Owe(owed(node, e.peer, t), 0)
	}
}

func (w *witness) withdrawalCame(node schemes.NodeID, e *end, tickets []schemes.Ticket) {
	withdrawn := func(o offered) bool { return slices.Contains(tickets, o.Ticket) }
	e.waiting, e.fetching = slices.DeleteFunc(e.waiting, withdrawn), slices.DeleteFunc(e.fetching, withdrawn)
	for _, t := range tickets {
		w.rewant.Met(owed(node, e.peer, t))
	}
}

// fetchEnded has the parcel wait for its verdict, which is due at once.
func (w *witness) fetchEnded(node schemes.NodeID, f fetchEnded) {
	e := w.end(node, f.peer)
	if i := find(e.fetching, f.ticket); i >= 0 {
		e.waiting = slices.Insert(e.waiting, 0, e.fetching[i])
		e.fetching = slices.Delete(e.fetching, i, i+1)
	}
	w.rewant.Met(owed(node, f.peer, f.ticket))
}

func (w *witness) decided(node schemes.NodeID, v Verdict) {
	e, said := w.end(node, v.Peer), w.said
	w.said = nil
	i := find(e.waiting, v.Ticket)
	if !w.oneVerdict.Holds(i >= 0) {
		w.oneVerdict.Fail(node, "decided about ticket %d of %s twice, or after it was withdrawn", v.Ticket, w.audit.Name(v.Peer))
		return
	}
	e.waiting = slices.Delete(e.waiting, i, i+1)
	justified := said != nil && said.taken == v.Taken
	if said == nil && !v.Taken {
		justified = v.Parcel.Expired(w.audit.Clock(node)) || w.audit.Selfish(node)
	}
	if !w.oneVerdict.Holds(justified) {
		w.oneVerdict.Fail(node, "answered ticket %d of %s otherwise than its scheme decided", v.Ticket, w.audit.Name(v.Peer))
	}
	if tracked(v.Ticket) {
		e.verdicts = append(e.verdicts, verdict{v.Ticket, v.Taken})
		w.replies.Owe(owed(node, v.Peer, v.Ticket), 0)
	}
}

func (w *witness) verdictSent(node schemes.NodeID, e *end, tickets []schemes.Ticket, sent bool) {
	for _, t := range tickets {
		if taken, known := e.verdict(t); !w.oneVerdict.Holds(known && taken == sent) {
			w.oneVerdict.Fail(node, "sent %s a verdict on ticket %d that is not the one that it reached", w.audit.Name(e.peer), t)
		}
		w.replies.Met(owed(node, e.peer, t))
	}
}

func (w *witness) isFetched(node schemes.NodeID, k schemes.Key) bool {
	return slices.ContainsFunc(w.ends[node], func(e *end) bool {
		return slices.ContainsFunc(e.fetching, func(o offered) bool { return o.Data.Key == k })
	})
}

func (w *witness) wantSent(node schemes.NodeID, e *end, m *want) {
	var last Purpose
	for _, p := range m.Parts {
		o := owed(node, e.peer, p.Ticket)
		if _, decided := e.verdict(p.Ticket); !decided {
			w.replies.Met(o)
		}
		if i := find(e.waiting, p.Ticket); i >= 0 && find(e.fetching, p.Ticket) < 0 {
			w.checkFirstWant(node, p)
			last = max(last, e.waiting[i].Purpose)
			e.fetching = append(e.fetching, e.waiting[i])
			e.waiting = slices.Delete(e.waiting, i, i+1)
		}
		if i := find(e.fetching, p.Ticket); i >= 0 {
			w.rewant.Owe(o, w.limit(node, e.fetching[i].Data.Size))
		} else if !w.oneVerdict.Holds(w.heard) { // a repeat may be overtaken within its instant
			w.oneVerdict.Fail(node, "wants ticket %d of %s, which is decided or withdrawn", p.Ticket, w.audit.Name(e.peer))
		}
	}
	for i := range e.waiting {
		if o := &e.waiting[i]; !w.order.Holds(o.Purpose >= last || w.isFetched(node, o.Data.Key)) {
			w.order.Fail(node, "fetched a parcel of purpose %v from %s before one of purpose %v", last, w.audit.Name(e.peer), o.Purpose)
		}
	}
}

func (w *witness) checkFirstWant(node schemes.NodeID, p wanted) {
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
func (w *witness) checkIdle(node schemes.NodeID, e *end) {
	for i := range e.waiting {
		if o := &e.waiting[i]; !w.order.Holds(o.Data.Size > 0 && (len(e.fetching) > 0 || w.isFetched(node, o.Data.Key))) {
			w.order.Fail(node, "leaves ticket %d of %s unanswered, though nothing is ahead of it", o.Ticket, w.audit.Name(e.peer))
		}
	}
}
