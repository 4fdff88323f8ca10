package check

import (
	"slices"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/fetch"
	"github.com/dtnemu/dtnemu/schemes/forage/internal/model"
	"github.com/dtnemu/dtnemu/schemes/internal/witness"
)

// TruthRules hold what nodes carry, give and say against the queries that were really made.
func TruthRules() schemes.Rules {
	return schemes.Rules{Name: "forage", Watch: []schemes.Message{&model.News{}}, New: func(a schemes.Audit) schemes.Witness {
		return &truth{
			audit:   a,
			offered: map[holding]bool{},
			cutoffs: map[holding]model.Cutoff{},
			resting: map[schemes.NodeID]bool{},
			carries: a.Check("forage/carries-replies"),
			honest:  a.Check("forage/news"),
			rests:   a.Check("forage/rests"),
			keeps:   a.Check("forage/errand-ends"),
			ends:    a.Duty("forage/errand-ends", "clear its transit area by the last deadline of a query for the item"),
		}
	}}
}

type truth struct {
	schemes.BaseWitness
	audit   schemes.Audit
	queries []model.Rumour
	// offered is whether a node has ever held an item or been sent it.
	offered map[holding]bool
	cutoffs map[holding]model.Cutoff
	resting map[schemes.NodeID]bool

	carries, honest, rests, keeps schemes.Check
	ends                          schemes.Duty
}

type holding struct {
	node schemes.NodeID
	item schemes.ItemID
}

func rumourOf(q schemes.Query, now schemes.Time) model.Rumour {
	return model.Rumour{ID: q.ID, Item: q.Item, Made: model.SecondOf(now), Deadline: model.SecondOf(q.Deadline)}
}

func (w *truth) Issued(node schemes.NodeID, e schemes.Event) {
	if q, ok := e.(schemes.Query); ok {
		w.queries = append(w.queries, rumourOf(q, w.audit.Clock(node)))
	}
}

func (w *truth) Fact(node schemes.NodeID, fact schemes.Fact) {
	switch f := fact.(type) {
	case Carrying:
		w.cutoffs[holding{node, f.Item}] = f.Only
	case Exhaustion:
		w.resting[node] = true
	}
}

func (w *truth) Stored(node schemes.NodeID, d schemes.Data, before, after schemes.Area) {
	w.offered[holding{node, d.Item}] = true
	switch {
	case before&^after&schemes.Transit != 0:
		w.unloaded(node, d, after)
	case after&^before&schemes.Transit != 0:
		w.loaded(node, d)
	}
}

func (w *truth) loaded(node schemes.NodeID, d schemes.Data) {
	only := w.cutoffs[holding{node, d.Item}]
	var last model.Second
	for _, q := range w.queries {
		if q.Item == d.Item && q.ID.Node() != node && admits(only, q.Made) {
			last = max(last, q.Deadline)
		}
	}
	left := last.Time().Sub(w.audit.Clock(node))
	if !w.carries.Holds(left > 0 && only != model.AnyQuery) {
		w.carries.Fail(node, "carries %s, for which no other node's query is open", w.audit.KeyName(d.Key))
		return
	}
	w.ends.Owe(witness.OwnAbout(node, d.Item), left)
}

func (w *truth) unloaded(node schemes.NodeID, d schemes.Data, after schemes.Area) {
	w.ends.Met(witness.OwnAbout(node, d.Item))
	dropped := after == 0 && w.audit.Running(node) && w.audit.Live(node, d.Expires)
	if !w.keeps.Holds(!dropped || d.Size > w.audit.Room(node)) {
		w.keeps.Fail(node, "drops %s after an errand, though its cache has room", w.audit.KeyName(d.Key))
	}
}

func (w *truth) Queued(from, to schemes.NodeID, t schemes.Transfer) {
	item := t.Data.Item
	w.offered[holding{to, item}] = true
	if !w.rests.Holds(!w.resting[from] || item.Source() == from) {
		w.rests.Fail(from, "gives %s to %s, though its battery is low", w.audit.KeyName(t.Data.Key), w.audit.Name(to))
	}
	if w.audit.Holds(from, t.Data.Key) != schemes.Transit {
		return
	}
	class, only := fetch.Class(t.Turn), w.cutoffs[holding{from, item}]
	due := func(q model.Rumour) bool {
		forRequester := class == fetch.Asked && q.ID.Node() == to
		return q.Item == item && admits(only, q.Made) && (forRequester || class == fetch.Errand)
	}
	if !w.carries.Holds(slices.ContainsFunc(w.queries, due)) {
		w.carries.Fail(from, "gives %s to %s from its transit area, but not for a query that it carries it for", w.audit.KeyName(t.Data.Key), w.audit.Name(to))
	}
}

func (w *truth) Sent(from, _ schemes.NodeID, message schemes.Message, _ *schemes.Data) {
	m := message.(*model.News)
	if !w.honest.Holds(len(m.Queries) <= 2*model.TellLimit) {
		w.honest.Fail(from, "tells of %d queries at once", len(m.Queries))
	}
	for _, r := range m.Queries {
		made := slices.Contains(w.queries, model.Rumour{ID: r.ID, Item: r.Item, Made: r.Made, Deadline: r.Deadline})
		if !w.honest.Holds(made && (r.Need > 0 || w.offered[holding{r.ID.Node(), r.Item}])) {
			w.honest.Fail(from, "tells of a query for %s that was not made, or as answered though it was not", w.audit.KeyName(r.Item.Key()))
		}
	}
}
