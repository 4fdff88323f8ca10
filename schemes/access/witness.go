package access

import (
	"slices"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/internal/witness"
	"github.com/dtnemu/dtnemu/schemes/route"
	"github.com/dtnemu/dtnemu/schemes/transfer"
)

// auditor follows each query at each node that it reaches.
type auditor struct {
	schemes.BaseWitness
	audit schemes.Audit
	nodes map[schemes.NodeID]*server

	once, takes, truthful, faithful schemes.Check
	asks, toSource, replies, stops  schemes.Duty
	hooks                           [hookCount]schemes.Duty
	waited                          func()
}

type server struct {
	has     hooked
	steps   steps
	queries []*heardQuery
	// wanted holds the node's own queries whose item has not come.
	wanted []schemes.Query
}

type heardQuery struct {
	schemes.Query
	heard, decided bool
	// waits is whether it has reached its target here, and copies counts those that the node forwards.
	waits  bool
	copies int
}

func newAuditor(a schemes.Audit) schemes.Witness {
	w := &auditor{
		audit: a, nodes: map[schemes.NodeID]*server{}, once: a.Check("access/one-reply"), takes: a.Check("access/takes-reply"),
		truthful: a.Check("access/hooks"), faithful: a.Check("access/asks"), toSource: a.Duty("access/asks", "send a query towards the item's source"),
		asks: a.Duty("access/asks", "send a query on its way"), replies: a.Duty("access/replies", "answer a query for an item that it has"),
		stops: a.Duty("access/one-reply", "stop a query that has its answer"), waited: a.Rarity("access/query-waited"),
	}
	for h, name := range [...]string{"Published", "Ask", "Heard", "Hit", "Missed", "Passing"} {
		w.hooks[h] = a.Duty("access/hooks", "call the hook "+name)
	}
	return w
}

func (w *auditor) server(node schemes.NodeID) *server {
	if w.nodes[node] == nil {
		w.nodes[node] = &server{steps: newSteps()}
	}
	return w.nodes[node]
}

func (w *auditor) expect(node schemes.NodeID, h hook, about uint64) {
	if w.server(node).has[h] {
		w.hooks[h].Owe(witness.OwnAbout(node, about), 0)
	}
}

// query returns the node's record of a query, or nil if its clock has passed the deadline, so that it may have forgotten.
func (w *auditor) query(node schemes.NodeID, q schemes.Query) *heardQuery {
	s := w.server(node)
	s.queries = slices.DeleteFunc(s.queries, func(h *heardQuery) bool { return !w.audit.Live(node, h.Deadline) })
	if i := slices.IndexFunc(s.queries, func(h *heardQuery) bool { return h.ID == q.ID }); i >= 0 {
		return s.queries[i]
	}
	if !w.audit.Live(node, q.Deadline) {
		return nil
	}
	s.queries = append(s.queries, &heardQuery{Query: q})
	return s.queries[len(s.queries)-1]
}

func (w *auditor) serves(node schemes.NodeID, item schemes.ItemID) bool {
	return w.audit.Holds(node, item.Key())&(schemes.Own|schemes.Cache) != 0
}

func (w *auditor) Issued(node schemes.NodeID, e schemes.Event) {
	switch e := e.(type) {
	case schemes.Published:
		if w.audit.Live(node, e.Data.Expires) {
			w.expect(node, onPublished, uint64(e.Data.Item))
		}
	case schemes.Query:
		switch s := w.server(node); {
		case !w.audit.Live(node, e.Deadline):
		case w.audit.Holds(node, e.Item.Key()) != 0:
			w.expect(node, onPassing, uint64(e.Item))
		case s.has[onAsk]:
			s.wanted = append(s.wanted, e)
			w.expect(node, onAsk, uint64(e.ID))
		default:
			s.wanted = append(s.wanted, e)
			w.asks.Owe(witness.OwnAbout(node, e.ID), 0)
		}
		w.reached(node, e, false)
	}
}

// reached notes a query that has come to a node, which may be its target.
func (w *auditor) reached(node schemes.NodeID, q schemes.Query, target bool) {
	h := w.query(node, q)
	if h == nil {
		return
	}
	if !h.heard {
		w.expect(node, onHeard, uint64(q.ID))
	}
	if w.serves(node, q.Item) {
		w.due(node, h)
	} else if target && !h.decided {
		h.waits = true
		w.expect(node, onMissed, uint64(q.ID))
	}
}

func (w *auditor) due(node schemes.NodeID, h *heardQuery) {
	if h.ID.Node() == node {
		h.decided = true
	} else if !h.decided {
		w.replies.Owe(witness.OwnAbout(node, h.ID), 0)
	}
}

func (w *auditor) Fact(node schemes.NodeID, fact schemes.Fact) {
	w.step(node, fact)
	switch f := fact.(type) {
	case hooked:
		w.server(node).has = f
	case called:
		w.called(node, f)
	case Considered:
		w.reached(node, f.Query, false)
	case Sent:
		if f.Target == node {
			w.reached(node, f.Query, true)
		} else {
			w.asks.Owe(witness.OwnAbout(node, f.Query.ID), 0)
		}
	case Withheld:
		w.decide(node, f.Query)
	case route.NoRoom:
		w.replies.Met(witness.OwnAbout(node, f.Parcel.Request))
	case route.Began:
		w.began(node, f)
	case route.Ended:
		if f.Parcel.Purpose != transfer.Query {
			return
		}
		if h := w.query(node, QueryOf(&f.Parcel)); h != nil {
			h.copies--
			if h.copies == 0 {
				w.stops.Met(witness.OwnAbout(node, h.ID))
			}
		}
	case transfer.Arrival:
		w.arrival(node, &f.Parcel)
	case transfer.Verdict:
		w.verdict(node, f)
	}
}

func (w *auditor) called(node schemes.NodeID, f called) {
	w.hooks[f.hook].Met(witness.OwnAbout(node, f.about))
	for _, h := range w.server(node).queries {
		if f.hook == onHeard && uint64(h.ID) == f.about && w.audit.Live(node, h.Deadline) {
			if !w.once.Holds(!h.heard) {
				w.once.Fail(node, "counted a query for %s twice", w.audit.KeyName(h.Item.Key()))
			}
			h.heard = true
		}
	}
}

func (w *auditor) arrival(node schemes.NodeID, p *transfer.Parcel) {
	if p.Purpose == transfer.Query && !w.forwards(node, p) {
		w.reached(node, QueryOf(p), p.Target == node)
	}
	if p.Purpose == transfer.Reply && p.Target == node && w.wants(node, p.Data.Item) {
		w.expect(node, onPassing, uint64(p.Data.Item))
		for _, h := range w.server(node).queries {
			ownQuery := h.Item == p.Data.Item && h.ID.Node() == node
			if ownQuery && h.copies > 0 && w.audit.Live(node, h.Deadline) {
				w.stops.Owe(witness.OwnAbout(node, h.ID), 0)
			}
		}
	}
}

// forwards reports whether the node has a copy of the query already, for which it may turn this one down.
func (w *auditor) forwards(node schemes.NodeID, p *transfer.Parcel) bool {
	h := w.query(node, QueryOf(p))
	return h != nil && h.copies > 0 && p.Target != node
}

func (w *auditor) wants(node schemes.NodeID, item schemes.ItemID) bool {
	return slices.ContainsFunc(w.server(node).wanted, func(q schemes.Query) bool { return q.Item == item && w.audit.Live(node, q.Deadline) })
}

func (w *auditor) got(node schemes.NodeID, item schemes.ItemID) {
	s := w.server(node)
	s.wanted = slices.DeleteFunc(s.wanted, func(q schemes.Query) bool { return q.Item == item })
}

func (w *auditor) verdict(node schemes.NodeID, v transfer.Verdict) {
	switch p := &v.Parcel; {
	case p.Purpose != transfer.Reply:
	case v.Taken:
		w.got(node, p.Data.Item)
	case p.Target != node || p.Expired(w.audit.Clock(node)) || w.audit.Selfish(node):
	case !w.takes.Holds(!w.wants(node, p.Data.Item)):
		w.takes.Fail(node, "declined %s, which it waits for", w.audit.KeyName(p.Data.Key))
	}
}

func (w *auditor) began(node schemes.NodeID, f route.Began) {
	switch p := &f.Parcel; {
	case p.Purpose == transfer.Query:
		w.asks.Met(witness.OwnAbout(node, p.Request))
		h := w.query(node, QueryOf(p))
		if h == nil || f.Twin {
			return
		}
		h.copies++
	case p.Purpose == transfer.Reply && p.Count == 0:
		if !w.once.Holds(w.serves(node, p.Data.Item) && p.Target == p.Request.Node()) {
			w.once.Fail(node, "answered with %s, which it neither made nor caches, or not to the requester", w.audit.KeyName(p.Data.Key))
		}
		w.decide(node, QueryOf(p))
		if p.Data.Item.Source() != node {
			w.expect(node, onHit, uint64(p.Data.Item))
		}
	}
}

func (w *auditor) decide(node schemes.NodeID, q schemes.Query) {
	w.replies.Met(witness.OwnAbout(node, q.ID))
	if h := w.query(node, q); h != nil {
		if !w.once.Holds(!h.decided) {
			w.once.Fail(node, "decided twice whether to answer a query for %s", w.audit.KeyName(q.Item.Key()))
		}
		h.decided = true
	}
}

// Stored makes due the queries that wait here or pass through for an item that is now cached.
func (w *auditor) Stored(node schemes.NodeID, d schemes.Data, before, after schemes.Area) {
	if after&^before&schemes.Cache == 0 {
		return
	}
	w.got(node, d.Item)
	for _, h := range w.server(node).queries {
		if h.Item == d.Item && (h.waits || h.copies > 0) && w.audit.Live(node, h.Deadline) {
			h.waits = false
			w.waited()
			w.due(node, h)
		}
	}
}

func (w *auditor) Crashed(node schemes.NodeID) { delete(w.nodes, node) }
