package check

import (
	"slices"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/forage/internal/model"
)

func (m *mind) exhausted(f Exhaustion) {
	m.resting = true
	m.vouched()
	if !m.rests.Holds(f.Means.charge() < model.Exhausted) {
		m.rests.Fail(m.id, "rests with %.0f%% of its battery left", 100*f.Means.charge())
	}
}

func (m *mind) shown(f Shown) {
	if hide := m.resting && f.Item.Source() != m.id; !m.rests.Holds(f.Hidden == hide) {
		m.rests.Fail(m.id, "hides %s though it is its own or the node does not rest, or shows it though neither is so", m.name(f.Item))
	}
	if !m.agrees.Holds(f.Only == m.cutoff(f.Item)) {
		m.agrees.Fail(m.id, "offers %s for other queries than it holds it for", m.name(f.Item))
	}
}

func (m *mind) atRest(s State) {
	if text := m.wrong(s); !m.agrees.Holds(text == "") {
		m.agrees.Fail(m.id, "%s", text)
	}
}

func (m *mind) wrong(s State) string {
	sameMember := func(a Member, p *member) bool { return a == Member{p.ID, p.Open, p.Notes.held} }
	sameLoad := func(a Carrying, l load) bool { return a == l.Carrying }
	sameWish := func(a Wish, w wish) bool { return a.Item == w.item && a.Until == w.until }
	// A wait may have ended while the clock was ahead.
	unwatched := func(w Wish) bool { return w.Awaited < w.Until && m.audit.Live(m.id, w.Until) }
	misplaced := func(h stored) bool { return (h.areas&schemes.Transit != 0) != (m.loaded(h.Item) >= 0) }
	switch {
	case !slices.EqualFunc(s.Circle, m.members, sameMember):
		return "has lost track of whom it knows, who is in contact or what a peer holds"
	case !slices.EqualFunc(s.Loads, m.loads, sameLoad):
		return "is not on the errands that it should be, or not for the right queries"
	case slices.ContainsFunc(m.held, misplaced):
		return "has an item in its transit area for no errand, or is on an errand with one that it does not carry"
	case !slices.EqualFunc(s.Wishes, m.wishes, sameWish):
		return "does not wait for exactly the items of its user's queries, until their last deadlines"
	case slices.ContainsFunc(s.Wishes, unwatched):
		return "does not look for an item for as long as its user waits"
	case slices.ContainsFunc(m.queries, m.isNeglected):
		return "knows that a query of its own is open, and does not wait for the item"
	}
	return ""
}

func (m *mind) isNeglected(q *query) bool {
	open := q.ID.Node() == m.id && q.Need > 0 && m.audit.Live(m.id, q.Deadline.Time())
	return open && !m.holds(q.Item) && m.wished(q.Item) == nil
}
