package access

import (
	"slices"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/internal/witness"
	"github.com/dtnemu/dtnemu/schemes/route"
	"github.com/dtnemu/dtnemu/schemes/transfer"
)

// steps is what one agent has told of itself. The checks on it hold however and whenever the scheme calls the agent.
type steps struct {
	// awaited holds the latest deadline of each item that the agent has been asked for and not got.
	awaited map[schemes.ItemID]schemes.Time
	// answered holds the deadline of each query that it has answered.
	answered map[schemes.RequestID]schemes.Time
	// ended holds the copies of queries that have reached their target here at this instant.
	ended []miss
	// exempt holds the queries that may linger: at this instant the scheme has sent them again, or their reply found no room.
	exempt []schemes.RequestID

	// The rest is set by one step, for the next to use up.
	sending                   *Sent
	receiving                 *receipt
	permitted, hit, carriable bool
}

func newSteps() steps {
	return steps{awaited: map[schemes.ItemID]schemes.Time{}, answered: map[schemes.RequestID]schemes.Time{}}
}

// receipt is a reply that the agent is dealing with. If the node's clock has been set back, it may be neither of these two.
type receipt struct {
	replyCame
	awaited, unasked bool
}

func (w *auditor) step(node schemes.NodeID, fact schemes.Fact) {
	s := &w.server(node).steps
	switch f := fact.(type) {
	case hooked:
		*s = newSteps()
	case requested:
		w.requested(node, s, f)
	case Sent:
		w.sent(node, s, f)
	case route.Began:
		w.checkSetOut(node, s, &f.Parcel)
		if f.Parcel.Purpose == transfer.Query && !f.Relayed {
			s.exempt = append(s.exempt, f.Parcel.Request)
		}
	case route.NoRoom:
		s.exempt = append(s.exempt, f.Parcel.Request)
	case queryCame:
		if f.target == node {
			s.ended = append(s.ended, f.miss)
		}
	case miss:
		if !w.truthful.Holds(slices.Contains(s.ended, f)) {
			w.truthful.Fail(node, "told its scheme of a miss in group %d, though no such query has reached its target here", f.group)
		}
	case queryLeft:
		w.checkOnward(node, s, f)
	case lingers:
		if !slices.Contains(s.exempt, f.query.ID) {
			w.checkOnward(node, s, queryLeft(f))
		}
	case Withheld:
		if !w.truthful.Holds(isDiscretionary(node, f.Query)) {
			w.truthful.Fail(node, "let its scheme withhold its own item, or the answer to its own query")
		}
	case permitted:
		s.permitted = true
	case replying:
		w.checkReply(node, s, f)
	case hitCounted:
		s.hit = true
	case concluded:
		w.concluded(node, s, f)
	case carriable:
		s.carriable = true
	case replyCame:
		w.replyCame(node, s, f)
	case route.Ended:
		w.checkStopped(node, s, &f.Parcel)
	case passed:
		w.checkPassed(node, s, f)
	case noticed:
		delete(s.awaited, schemes.ItemID(f))
	}
}

func (w *auditor) requested(node schemes.NodeID, s *steps, f requested) {
	if f.held {
		return
	}
	s.awaited[f.query.Item] = max(s.awaited[f.query.Item], f.query.Deadline)
	if !w.server(node).has[onAsk] {
		w.toSource.Owe(witness.OwnAbout(node, f.query.ID), 0)
	}
}

func (w *auditor) sent(node schemes.NodeID, s *steps, f Sent) {
	if f.Target == f.Query.Item.Source() {
		w.toSource.Met(witness.OwnAbout(node, f.Query.ID))
	}
	if f.Target != node {
		s.sending = &f
	}
}

func (w *auditor) checkSetOut(node schemes.NodeID, s *steps, p *transfer.Parcel) {
	if s.sending != nil && !w.faithful.Holds(*s.sending == Sent{QueryOf(p), p.Target, p.Group}) {
		w.faithful.Fail(node, "sent a query for %s with another deadline, target or group than it was to have", w.audit.KeyName(p.Data.Key))
	}
	s.sending = nil
}

func (w *auditor) checkOnward(node schemes.NodeID, s *steps, f queryLeft) {
	until, answered := s.answered[f.query.ID]
	until = min(until, f.query.Deadline)
	remembered := answered && until > f.now && w.audit.Live(node, until)
	switch {
	case f.onward && !w.once.Holds(!remembered):
		w.once.Fail(node, "forwards a query for %s that it has answered", w.audit.KeyName(f.query.Item.Key()))
	case !f.onward && !w.once.Holds(answered):
		w.once.Fail(node, "stopped a query for %s that it has not answered", w.audit.KeyName(f.query.Item.Key()))
	}
}

// isDiscretionary reports whether the scheme has a say in answering a query.
func isDiscretionary(node schemes.NodeID, q schemes.Query) bool {
	return q.Item.Source() != node && q.ID.Node() != node
}

func (w *auditor) checkReply(node schemes.NodeID, s *steps, f replying) {
	key := f.query.Item.Key()
	if !w.once.Holds(f.reply.Request == f.query.ID && f.reply.Until == f.query.Deadline) {
		w.once.Fail(node, "sent a reply with %s that lacks its query's number or deadline", w.audit.KeyName(key))
	}
	mustAsk := w.server(node).has[onRespond] && isDiscretionary(node, f.query)
	if !w.truthful.Holds(mustAsk == s.permitted) {
		w.truthful.Fail(node, "asked its scheme about a reply with %s though it had no say, or did not though it had", w.audit.KeyName(key))
	}
	s.permitted = false
}

func (w *auditor) concluded(node schemes.NodeID, s *steps, f concluded) {
	q := f.query
	if f.decision == answered {
		s.answered[q.ID] = q.Deadline
	}
	isHit := f.decision == answered && q.Item.Source() != node
	if w.server(node).has[onHit] && !w.truthful.Holds(isHit == s.hit) {
		w.truthful.Fail(node, "told its scheme of a hit on %s that was none, or did not of one that was", w.audit.KeyName(q.Item.Key()))
	}
	s.hit = false
}

func (w *auditor) replyCame(node schemes.NodeID, s *steps, f replyCame) {
	until := s.awaited[f.item]
	r := &receipt{replyCame: f, unasked: until <= f.now}
	r.awaited = !r.unasked && w.audit.Live(node, until)
	switch {
	case f.target == node && !w.takes.Holds(!r.unasked):
		w.takes.Fail(node, "took a reply with %s, which it does not wait for", w.audit.KeyName(f.item.Key()))
	case f.target != node && w.server(node).has[onCarry] && !w.truthful.Holds(s.carriable):
		w.truthful.Fail(node, "took a reply with %s as a relay without asking its scheme", w.audit.KeyName(f.item.Key()))
	}
	s.receiving, s.carriable = r, false
	w.expect(node, onPassing, uint64(f.item))
}

// checkStopped checks that a reply ends only the node's own queries for its item.
func (w *auditor) checkStopped(node schemes.NodeID, s *steps, p *transfer.Parcel) {
	r := s.receiving
	if r == nil || p.Expired(r.now) {
		return
	}
	if !w.once.Holds(p.Request.Node() == node && p.Data.Item == r.item) {
		w.once.Fail(node, "stopped a query for %s that its reply does not answer", w.audit.KeyName(p.Data.Key))
	}
}

func (w *auditor) checkPassed(node schemes.NodeID, s *steps, f passed) {
	r := s.receiving
	s.receiving = nil
	if r == nil {
		r = &receipt{awaited: true} // the user has asked for an item at hand
	} else if f.requested {
		delete(s.awaited, r.item)
	}
	wrong := (f.requested && r.unasked) || (!f.requested && r.awaited)
	if !w.truthful.Holds(!wrong) {
		w.truthful.Fail(node, "misinformed its scheme about whether it had asked for a passing item")
	}
}

func (w *auditor) Rested(node schemes.NodeID) {
	if s := w.nodes[node]; s != nil {
		s.steps.ended, s.steps.exempt = nil, nil
	}
}
