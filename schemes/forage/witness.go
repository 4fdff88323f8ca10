package forage

import (
	"slices"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/fetch"
)

const (
	relayed schemes.Rarity = "forage/errand-relayed"
	gaveWay schemes.Rarity = "forage/cache-gave-way"
	rested  schemes.Rarity = "forage/resting"
)

func rules(gossips bool) schemes.Rules {
	return schemes.Rules{Name: "forage", Watch: []schemes.Message{&news{}}, New: func(a schemes.Audit) schemes.Witness {
		return &witness{
			audit: a, offered: map[holding]bool{}, cutoffs: map[holding]cutoff{}, resting: map[schemes.NodeID]bool{},
			carries: a.Check("forage/carries-replies"), honest: a.Check("forage/news"), rests: a.Check("forage/rests"),
			newsRules: newNewsRules(a, gossips), keeps: a.Check("forage/errand-ends"),
			ends: a.Duty("forage/errand-ends", "clear its transit area by the last deadline of a query for the item"),
		}
	}}
}

// witness holds what nodes carry, give and say against the queries that were really made.
type witness struct {
	schemes.BaseWitness
	audit   schemes.Audit
	queries []rumour
	// offered is whether a node has ever held an item or been sent it.
	offered map[holding]bool
	cutoffs map[holding]cutoff
	resting map[schemes.NodeID]bool

	carries, honest, rests, keeps schemes.Check
	ends                          schemes.Duty
	newsRules
}

type holding struct {
	node schemes.NodeID
	item schemes.ItemID
}

// carrying is the fact that a node is about to take an item into its transit area.
type carrying struct {
	item schemes.ItemID
	only cutoff
}

// exhaustion is the fact that a node has found its battery low.
type exhaustion struct{}

func (w *witness) Issued(node schemes.NodeID, e schemes.Event) {
	if q, ok := e.(schemes.Query); ok {
		w.queries = append(w.queries, rumour{ID: q.ID, Item: q.Item, Made: secondOf(w.audit.Clock(node)), Deadline: secondOf(q.Deadline)})
		w.asked(node, w.queries[len(w.queries)-1])
	}
}

func (w *witness) Fact(node schemes.NodeID, fact schemes.Fact) {
	switch f := fact.(type) {
	case carrying:
		w.cutoffs[holding{node, f.item}] = f.only
	case exhaustion:
		w.rest(node)
	case fetch.Reviewing:
		w.reviews.Met(schemes.Obligation{Node: node, Peer: schemes.Nobody})
	case granted:
		w.answered(node, f.item)
	}
}

func (w *witness) Stored(node schemes.NodeID, d schemes.Data, before, after schemes.Area) {
	h, o := holding{node, d.Item}, schemes.Obligation{Node: node, Peer: schemes.Nobody, About: uint64(d.Item)}
	w.offered[h] = true
	if before&^after&schemes.Transit != 0 {
		w.ends.Met(o)
		stays := after != 0 || !w.audit.Running(node) || !w.audit.Live(node, d.Expires)
		if !w.keeps.Holds(stays || d.Size > w.audit.Room(node)) {
			w.keeps.Fail(node, "drops %s after an errand, though its cache has room", w.audit.KeyName(d.Key))
		}
	}
	if after&^before&schemes.Transit == 0 {
		return
	}
	var last second
	for _, q := range w.queries {
		if q.Item == d.Item && q.ID.Node() != node && w.cutoffs[h].admits(q.Made) {
			last = max(last, q.Deadline)
		}
	}
	left := last.time().Sub(w.audit.Clock(node))
	if !w.carries.Holds(left > 0 && w.cutoffs[h] != anyQuery) {
		w.carries.Fail(node, "carries %s, for which no other node's query is open", w.audit.KeyName(d.Key))
		return
	}
	w.ends.Owe(o, left)
}

func (w *witness) Queued(from, to schemes.NodeID, t schemes.Transfer) {
	item := t.Data.Item
	w.offered[holding{to, item}] = true
	if !w.rests.Holds(!w.resting[from] || item.Source() == from) {
		w.rests.Fail(from, "gives %s to %s, though its battery is low", w.audit.KeyName(t.Data.Key), w.audit.Name(to))
	}
	if w.audit.Holds(from, t.Data.Key) != schemes.Transit {
		return
	}
	class, only := fetch.Class(t.Turn), w.cutoffs[holding{from, item}]
	due := func(q rumour) bool {
		return q.Item == item && only.admits(q.Made) && (class == fetch.Errand || (class == fetch.Asked && q.ID.Node() == to))
	}
	if !w.carries.Holds(slices.ContainsFunc(w.queries, due)) {
		w.carries.Fail(from, "gives %s to %s from its transit area, but not for a query that it carries it for", w.audit.KeyName(t.Data.Key), w.audit.Name(to))
	}
}

func (w *witness) Sent(from, to schemes.NodeID, message schemes.Message, _ *schemes.Data) {
	m := message.(*news)
	if !w.honest.Holds(len(m.Queries) <= 2*tellLimit) {
		w.honest.Fail(from, "tells of %d queries at once", len(m.Queries))
	}
	for _, r := range m.Queries {
		made := slices.Contains(w.queries, rumour{ID: r.ID, Item: r.Item, Made: r.Made, Deadline: r.Deadline})
		if !w.honest.Holds(made && (r.Need > 0 || w.offered[holding{r.ID.Node(), r.Item}])) {
			w.honest.Fail(from, "tells of a query for %s that was not made, or as answered though it was not", w.audit.KeyName(r.Item.Key()))
		}
	}
	w.told(from, to, m)
}
