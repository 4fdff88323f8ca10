package check

import (
	"time"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/forage/internal/model"
	"github.com/dtnemu/dtnemu/schemes/holdings"
)

// estimates are those that a node's worths and prices rest on.
type estimates struct {
	// These date from the time surveyed, and items from the time counted.
	reach, theirReach, demand, items float64
	surveyed, counted                schemes.Time
	// worths holds the appraisals that the node may still use.
	worths     map[schemes.ItemID]Appraised
	cuts, size model.Mean
}

// survey is called wherever the node uses the estimates. It renews those that are too old.
func (m *mind) survey() {
	now, patience := m.now(), m.patience()
	isOld := func(from schemes.Time, limit time.Duration) bool {
		return m.items == 0 || now < from || now.Sub(from) >= limit
	}
	if !isOld(m.surveyed, model.Pause(m.contact, patience)) {
		return
	}
	m.surveyed = now
	clear(m.worths)
	m.surveyCircle()
	var elapsed time.Duration
	if m.heard > 0 {
		elapsed = now.Sub(m.began)
	}
	m.demand = model.Demand(m.asked, elapsed, patience)
	if !isOld(m.counted, patience/8) {
		return
	}
	var live holdings.Filter
	for _, q := range m.queries {
		if q.Deadline > m.second() {
			live.Add(holdings.ProbeOf(q.Item))
		}
	}
	m.counted = now
	m.items = max(model.FewestItems, live.Len())
}

func (m *mind) surveyCircle() {
	var sum, weight float64
	m.reach = 0
	for _, p := range m.members {
		chance := m.chance(p, m.patience())
		p.Notes.chance = float32(chance)
		m.reach += chance
		if p.Notes.reach > 0 {
			sum += float64(chance * float64(p.Notes.reach))
			weight += chance
		}
	}
	m.theirReach = m.reach
	if weight > 0 {
		m.theirReach = sum / weight
	}
}

func (m *mind) appraised(f Appraised) {
	m.survey()
	d := f.Data
	var asked, all, holders, open float64
	for _, q := range m.queries {
		if q.Made < model.SecondOf(d.Created) {
			continue
		}
		all++
		if q.Item == d.Item {
			asked++
			open += m.help(q)
		}
	}
	if m.p.Without == model.Popularity {
		asked, all = 0, 0
	}
	if m.p.Without != model.Copies {
		holders = m.holders(d.Item)
	}
	share := (asked + model.BenefitOfDoubt) / (all + float64(model.BenefitOfDoubt*m.items))
	life := min(float64(d.Expires.Sub(m.now()))/float64(m.patience()), model.LookAhead)
	future := float64(m.demand * share * life * model.Served(holders, m.reach, m.theirReach))
	if !m.values.Holds(f.Future == future && f.Open == open) {
		m.values.Fail(m.id, "expects of %s %g answers to future queries and %g to open ones, where what it has seen gives %g and %g",
			m.name(d.Item), f.Future, f.Open, future, open)
	}
	m.worths[d.Item] = f
}

// appraisal returns one that the node has just used.
func (m *mind) appraisal(item schemes.ItemID) Appraised {
	m.survey()
	a, current := m.worths[item]
	if !m.values.Holds(current) {
		m.values.Fail(m.id, "decides without appraising %s, or by an appraisal that is out of date", m.name(item))
	}
	return a
}

func (m *mind) worth(item schemes.ItemID) float64 {
	a := m.appraisal(item)
	return a.Future + a.Open
}

func (m *mind) help(q *query) float64 {
	if m.p.Without == model.Errands || q.ID.Node() == m.id || !m.isOpen(q) {
		return 0
	}
	need, near := q.Need.Chance(), m.near(q)
	if q.vouched {
		need = min(1, need/(1-float64(model.Trust*near)))
	}
	works := 1 - float64(m.cuts.Value*m.cuts.Value)
	return float64(need * near * works * works)
}

// errand returns the help to the queries that a cutoff admits, and the last deadline of those helped.
func (m *mind) errand(item schemes.ItemID, only model.Cutoff) (help float64, until schemes.Time) {
	for _, q := range m.queries {
		if q.Item == item && admits(only, q.Made) && m.help(q) > 0 {
			help += m.help(q)
			until = max(until, q.Deadline.Time())
		}
	}
	return help, until
}
