package access

import (
	"slices"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/route"
	"github.com/dtnemu/dtnemu/schemes/transfer"
)

// The facts that an agent tells the witnesses of an audited run.
type (
	// Considered is a query that has reached the node, by whatever way.
	Considered struct{ Query schemes.Query }
	// Withheld is a query that the scheme has chosen not to answer from its cache.
	Withheld struct{ Query schemes.Query }
	// Sent is a copy of a query that starts here, perhaps for this very node.
	Sent struct {
		Query  schemes.Query
		Target schemes.NodeID
		Group  int32
	}
)

// called is a call of a hook, about a query or an item.
type called struct {
	hook  hook
	about uint64
}

type hook uint8

const (
	onPublished hook = iota
	onAsk
	onHeard
	onHit
	onMissed
	onPassing
	hookCount
)

// witnessHooks tells of each call. A hook that the scheme lacks stays without effect.
func witnessHooks(node schemes.Node, h Hooks) Hooks {
	told := h
	var has [hookCount]bool
	has[onPublished] = h.Published != nil
	if has[onPublished] {
		told.Published = func(d schemes.Data) { schemes.Tell(node, called{onPublished, uint64(d.Item)}); h.Published(d) }
	}
	has[onAsk] = h.Ask != nil
	if has[onAsk] {
		told.Ask = func(q schemes.Query) { schemes.Tell(node, called{onAsk, uint64(q.ID)}); h.Ask(q) }
	}
	has[onHeard] = h.Heard != nil
	if has[onHeard] {
		told.Heard = func(q schemes.Query) { schemes.Tell(node, called{onHeard, uint64(q.ID)}); h.Heard(q) }
	}
	has[onHit] = h.Hit != nil
	if has[onHit] {
		told.Hit = func(d schemes.Data) { schemes.Tell(node, called{onHit, uint64(d.Item)}); h.Hit(d) }
	}
	has[onMissed] = h.Missed != nil
	if has[onMissed] {
		told.Missed = func(q schemes.Query, group int32) {
			schemes.Tell(node, called{onMissed, uint64(q.ID)})
			h.Missed(q, group)
		}
	}
	has[onPassing] = h.Passing != nil
	if has[onPassing] {
		told.Passing = func(d schemes.Data, asked bool) {
			schemes.Tell(node, called{onPassing, uint64(d.Item)})
			h.Passing(d, asked)
		}
	}
	if h.Respond != nil {
		told.Respond = func(q schemes.Query) bool {
			responds := h.Respond(q)
			if !responds {
				schemes.Tell(node, Withheld{q})
			}
			return responds
		}
	}
	schemes.Follow(node, schemes.Rules{Name: "access", New: newWitness})
	schemes.Tell(node, hooked(has))
	return told
}

// hooked says which hooks the node's scheme has.
type hooked [hookCount]bool

// witness follows each query at each node that it reaches.
type witness struct {
	schemes.BaseWitness
	audit schemes.Audit
	nodes map[schemes.NodeID]*server

	once, takes          schemes.Check
	asks, replies, stops schemes.Duty
	hooks                [hookCount]schemes.Duty
	waited               func()
}

type server struct {
	has     hooked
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

func newWitness(a schemes.Audit) schemes.Witness {
	w := &witness{
		audit: a, nodes: map[schemes.NodeID]*server{}, once: a.Check("access/one-reply"), takes: a.Check("access/takes-reply"),
		asks: a.Duty("access/asks", "send a query on its way"), replies: a.Duty("access/replies", "answer a query for an item that it has"),
		stops: a.Duty("access/one-reply", "stop a query that has its answer"), waited: a.Rarity("access/query-waited"),
	}
	for h, name := range [hookCount]string{"Published", "Ask", "Heard", "Hit", "Missed", "Passing"} {
		w.hooks[h] = a.Duty("access/hooks", "call the hook "+name)
	}
	return w
}

func (w *witness) server(node schemes.NodeID) *server {
	if w.nodes[node] == nil {
		w.nodes[node] = &server{}
	}
	return w.nodes[node]
}

func owed[T ~uint64](node schemes.NodeID, about T) schemes.Obligation {
	return schemes.Obligation{Node: node, Peer: schemes.Nobody, About: uint64(about)}
}

func (w *witness) expect(node schemes.NodeID, h hook, about uint64) {
	if w.server(node).has[h] {
		w.hooks[h].Owe(owed(node, about), 0)
	}
}

// query returns the node's record of a query, or nil if its clock has passed the deadline, so that it may have forgotten.
func (w *witness) query(node schemes.NodeID, q schemes.Query) *heardQuery {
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

func (w *witness) serves(node schemes.NodeID, item schemes.ItemID) bool {
	return w.audit.Holds(node, item.Key())&(schemes.Own|schemes.Cache) != 0
}

func (w *witness) Issued(node schemes.NodeID, e schemes.Event) {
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
			w.asks.Owe(owed(node, e.ID), 0)
		}
		w.reached(node, e, false)
	}
}

// reached notes a query that has come to a node, which may be its target.
func (w *witness) reached(node schemes.NodeID, q schemes.Query, target bool) {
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

func (w *witness) due(node schemes.NodeID, h *heardQuery) {
	if h.ID.Node() == node {
		h.decided = true
	} else if !h.decided {
		w.replies.Owe(owed(node, h.ID), 0)
	}
}

func (w *witness) Fact(node schemes.NodeID, fact schemes.Fact) {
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
			w.asks.Owe(owed(node, f.Query.ID), 0)
		}
	case Withheld:
		w.decide(node, f.Query)
	case route.NoRoom:
		w.replies.Met(owed(node, f.Parcel.Request))
	case route.Began:
		w.began(node, f)
	case route.Ended:
		if f.Parcel.Purpose != transfer.Query {
			return
		}
		if h := w.query(node, QueryOf(&f.Parcel)); h != nil {
			h.copies--
			if h.copies == 0 {
				w.stops.Met(owed(node, h.ID))
			}
		}
	case transfer.Arrival:
		w.arrival(node, &f.Parcel)
	case transfer.Verdict:
		w.verdict(node, f)
	}
}

func (w *witness) called(node schemes.NodeID, f called) {
	w.hooks[f.hook].Met(owed(node, f.about))
	for _, h := range w.server(node).queries {
		if f.hook == onHeard && uint64(h.ID) == f.about && w.audit.Live(node, h.Deadline) {
			if !w.once.Holds(!h.heard) {
				w.once.Fail(node, "counted a query for %s twice", w.audit.KeyName(h.Item.Key()))
			}
			h.heard = true
		}
	}
}

func (w *witness) arrival(node schemes.NodeID, p *transfer.Parcel) {
	if p.Purpose == transfer.Query && !w.forwards(node, p) {
		w.reached(node, QueryOf(p), p.Target == node)
	}
	if p.Purpose == transfer.Reply && p.Target == node && w.wants(node, p.Data.Item) {
		w.expect(node, onPassing, uint64(p.Data.Item))
		for _, h := range w.server(node).queries {
			if h.Item == p.Data.Item && h.ID.Node() == node && h.copies > 0 && w.audit.Live(node, h.Deadline) {
				w.stops.Owe(owed(node, h.ID), 0)
			}
		}
	}
}

// forwards reports whether the node has a copy of the query already, for which it may turn this one down.
func (w *witness) forwards(node schemes.NodeID, p *transfer.Parcel) bool {
	h := w.query(node, QueryOf(p))
	return h != nil && h.copies > 0 && p.Target != node
}

func (w *witness) wants(node schemes.NodeID, item schemes.ItemID) bool {
	return slices.ContainsFunc(w.server(node).wanted, func(q schemes.Query) bool { return q.Item == item && w.audit.Live(node, q.Deadline) })
}

func (w *witness) got(node schemes.NodeID, item schemes.ItemID) {
	s := w.server(node)
	s.wanted = slices.DeleteFunc(s.wanted, func(q schemes.Query) bool { return q.Item == item })
}

func (w *witness) verdict(node schemes.NodeID, v transfer.Verdict) {
	switch p := &v.Parcel; {
	case p.Purpose != transfer.Reply:
	case v.Taken:
		w.got(node, p.Data.Item)
	case p.Target == node && !p.Expired(w.audit.Clock(node)) && !w.audit.Selfish(node) && !w.takes.Holds(!w.wants(node, p.Data.Item)):
		w.takes.Fail(node, "declined %s, which it waits for", w.audit.KeyName(p.Data.Key))
	}
}

func (w *witness) began(node schemes.NodeID, f route.Began) {
	switch p := &f.Parcel; {
	case p.Purpose == transfer.Query:
		w.asks.Met(owed(node, p.Request))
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

func (w *witness) decide(node schemes.NodeID, q schemes.Query) {
	w.replies.Met(owed(node, q.ID))
	if h := w.query(node, q); h != nil {
		if !w.once.Holds(!h.decided) {
			w.once.Fail(node, "decided twice whether to answer a query for %s", w.audit.KeyName(q.Item.Key()))
		}
		h.decided = true
	}
}

// Stored makes due the queries that wait here or pass through for an item that is now cached.
func (w *witness) Stored(node schemes.NodeID, d schemes.Data, before, after schemes.Area) {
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

func (w *witness) Crashed(node schemes.NodeID) { delete(w.nodes, node) }
