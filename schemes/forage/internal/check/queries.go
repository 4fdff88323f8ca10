package check

import (
	"slices"
	"time"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/forage/internal/model"
	"github.com/dtnemu/dtnemu/schemes/internal/witness"
)

// table is the record of the queries that a node knows, the oldest first, and of its user's waits.
type table struct {
	queries []*query
	// mark counts the changes that are news.
	mark   int
	wishes []wish

	// The pace of queries: so many were asked since the first began, and the last few heard allowed so much time.
	asked   float64
	began   schemes.Time
	heard   int
	allowed time.Duration
}

type query struct {
	model.Rumour
	// changed is the mark of its last news, or 0 until the table has taken it in.
	changed int
	vouched bool
}

type wish struct {
	item  schemes.ItemID
	made  model.Second
	until schemes.Time
	room  schemes.Size
}

func (t *table) touch(q *query) {
	t.mark++
	q.changed = t.mark
}

// The witness has these rules in its own words, since a boundary that it shared with the node could not be wrong.

func (m *mind) isOpen(q *query) bool { return q.Need != 0 && m.second() < q.Deadline }

func admits(only model.Cutoff, made model.Second) bool {
	return only == model.AnyQuery || model.Cutoff(made) < only
}

func isNews(before, after model.Level) bool { return float64(after) < 0.75*float64(before) }

func (m *mind) patience() time.Duration {
	if m.heard == 0 {
		return model.GuessPatience(m.contact)
	}
	return m.allowed
}

func (m *mind) ask(q schemes.Query) {
	r := rumourOf(q, m.now())
	if !m.holds(q.Item) {
		m.survey()
		r.Need = max(1, model.LevelOf(1/(1+m.holders(q.Item))))
		m.wish(q.Item, r.Made, q.Deadline)
	}
	m.asked++
	m.merge(r)
	m.expectPause()
}

func (m *mind) merge(reports ...model.Rumour) {
	for _, r := range reports {
		i, known := slices.BinarySearchFunc(m.queries, &r, func(q *query, r *model.Rumour) int { return model.Compare(&q.Rumour, r) })
		if known {
			m.join(m.queries[i], r)
		} else {
			m.queries = slices.Insert(m.queries, i, &query{Rumour: r})
		}
	}
	m.shed()
	for _, q := range m.queries {
		if q.changed == 0 {
			m.added(q)
		}
	}
}

func (m *mind) join(q *query, r model.Rumour) {
	if r.Need < q.Need || r.Near > q.Near {
		delete(m.worths, q.Item)
	}
	if isNews(q.Need, r.Need) && q.Deadline > m.second() {
		m.touch(q)
	}
	q.Need = min(q.Need, r.Need)
	q.Near = max(q.Near, r.Near)
}

// shed drops the oldest queries from a full table, but spares up to half of it for those that are open and nearby.
func (m *mind) shed() {
	for spared := 0; len(m.queries) > model.QueryLimit; {
		q := m.queries[spared]
		if spared < model.QueryLimit/2 && m.isOpenNearby(q) {
			spared++
		} else {
			m.queries = slices.Delete(m.queries, spared, spared+1)
		}
	}
}

func (m *mind) added(q *query) {
	m.touch(q)
	delete(m.worths, q.Item)
	made, deadline := q.Made.Time(), q.Deadline.Time()
	if m.heard == 0 || made < m.began {
		m.began = made
	}
	m.heard = min(m.heard+1, model.QueryLimit)
	m.allowed += (max(time.Second, deadline.Sub(made)) - m.allowed) / time.Duration(m.heard)

	switch {
	case q.ID.Node() != m.id || !m.isOpen(q):
	case m.holds(q.Item):
		q.Need = 0
	default:
		m.wish(q.Item, q.Made, deadline)
	}
}

func (m *mind) near(q *query) float64 {
	if q.ID.Node() == m.id {
		return 1
	}
	left, direct := q.Deadline.Time().Sub(m.now()), 0.0
	if p := m.member(q.ID.Node()); p != nil {
		direct = m.chance(p, left)
	}
	return max(direct, q.Near.Chance()*min(1, 2*float64(left)/float64(m.patience())))
}

func (m *mind) isOpenNearby(q *query) bool {
	return m.isOpen(q) && model.LevelOf(m.near(q)) >= model.Nearby
}

func (m *mind) expectVouching() {
	m.vouches.Owe(witness.Own(m.id), 0)
	if m.resting {
		m.vouched()
	}
}

func (m *mind) vouch() {
	if !m.rests.Holds(!m.resting) {
		m.rests.Fail(m.id, "lowers needs for copies that it does not give")
	}
	for _, q := range m.queries {
		if q.vouched || !m.isOpenNearby(q) {
			continue
		}
		if m.holds(q.Item) && admits(m.cutoff(q.Item), q.Made) {
			before := q.Need
			q.vouched = true
			q.Need = max(1, model.LevelOf(before.Chance()*(1-float64(model.Trust*m.near(q)))))
			if isNews(before, q.Need) {
				m.touch(q)
			}
		}
	}
	m.vouched()
}

func (m *mind) wished(item schemes.ItemID) *wish {
	if i := slices.IndexFunc(m.wishes, func(w wish) bool { return w.item == item && w.until > m.now() }); i >= 0 {
		return &m.wishes[i]
	}
	return nil
}

func (m *mind) wish(item schemes.ItemID, made model.Second, until schemes.Time) {
	if w := m.wished(item); w != nil {
		w.until = max(w.until, until)
		return
	}
	m.wishes = slices.DeleteFunc(m.wishes, func(w wish) bool { return w.until <= m.now() })
	m.wishes = append(m.wishes, wish{item: item, made: made, until: until})
}

// grant takes the fact that the user has got an item.
func (m *mind) grant(item schemes.ItemID) {
	m.wishes = slices.DeleteFunc(m.wishes, func(w wish) bool { return w.item == item })
	for _, q := range m.queries {
		if q.Item == item && q.ID.Node() == m.id && q.Need > 0 {
			q.Need = 0
			m.touch(q)
		}
	}
}
