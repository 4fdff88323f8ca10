package forage

import (
	"time"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/forage/internal/model"
	"github.com/dtnemu/dtnemu/schemes/holdings"
)

// pace is how often users ask, and how long they wait.
type pace struct {
	// asked counts the node's own queries, and is averaged with each peer's. That keeps
	// the sum over all nodes, so it tends to the mean without anyone knowing how many they are.
	asked float64
	began schemes.Time
	// patience is the running mean of the time that a query allows, over the last few of those heard.
	patience time.Duration
	heard    int
}

func (p *pace) hear(r *model.Rumour) {
	made := r.Made.Time()
	if p.heard == 0 || made < p.began {
		p.began = made
	}
	allowed := max(time.Second, r.Deadline.Time().Sub(made))
	p.heard = min(p.heard+1, model.QueryLimit)
	p.patience += (allowed - p.patience) / time.Duration(p.heard)
}

// average takes in a peer's greeting.
func (p *pace) average(m *model.News) {
	if p.heard > 0 {
		p.asked = float64((p.asked + m.Asked) / 2)
		p.began = min(p.began, m.Began)
	}
}

// elapsed is the time in which the queries were asked.
func (p *pace) elapsed(now schemes.Time) time.Duration {
	if p.heard == 0 {
		return 0
	}
	return now.Sub(p.began)
}

// patience is the time that a query allows.
func (f *forager) patience() time.Duration {
	if f.pace.heard == 0 {
		return model.GuessPatience(f.circle.contact)
	}
	return f.pace.patience
}

func (f *forager) pause() time.Duration { return model.Pause(f.circle.contact, f.patience()) }

// survey renews the estimates that change slowly, at most once in a pause.
func (f *forager) survey() {
	now, first := f.node.Now(), f.items == 0
	if first || !within(now.Sub(f.surveyed), f.pause()) {
		f.surveyed = now
		f.appraisals.clear()
		f.circle.survey(now, f.patience())
		f.demand = model.Demand(f.pace.asked, f.pace.elapsed(now), f.patience())
		if first || !within(now.Sub(f.counted), f.patience()/8) {
			f.counted = now
			f.items = f.liveItems()
		}
	}
}

// within is false for a negative age, which a clock shows that has been set back.
func within(age, limit time.Duration) bool { return age >= 0 && age < limit }

// liveItems estimates the number of items by the queries that have not run out.
func (f *forager) liveItems() float64 {
	var live holdings.Filter
	now := f.second()
	for i := range f.queries.Len() {
		if r := f.queries.At(i); r.Deadline > now {
			live.Add(holdings.ProbeOf(r.Item))
		}
	}
	return max(model.FewestItems, live.Len())
}
