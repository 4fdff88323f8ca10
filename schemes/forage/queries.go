package forage

import (
	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/forage/internal/check"
	"github.com/dtnemu/dtnemu/schemes/forage/internal/model"
	"github.com/dtnemu/dtnemu/schemes/holdings"
)

// fellMuch is whether a need has fallen by over a quarter. Less is no news, or each holder would start a flood.
func fellMuch(before, after model.Level) bool { return 4*int(after) < 3*int(before) }

// join takes in a report of a query that the node knows.
func (f *forager) join(record, report *model.Rumour) (news bool) {
	if report.Need >= record.Need && report.Near <= record.Near {
		return false
	}
	news = fellMuch(record.Need, report.Need) && record.Deadline > f.second()
	record.Need = min(record.Need, report.Need)
	record.Near = max(record.Near, report.Near)
	f.appraisals.forget(record.Item)
	return news
}

func (f *forager) added(r *model.Rumour) {
	f.pace.hear(r)
	f.appraisals.forget(r.Item)
	if !f.owns(r) || !r.Open(f.second()) {
		return
	}
	// This may be a query that a crash had made the node forget.
	switch w := f.wished(r.Item); {
	case f.holds(r.Item):
		r.Need = 0
	case w == nil || w.until < r.Deadline.Time():
		f.wish(r.Item, r.Made, r.Deadline.Time())
	}
}

// spare picks the queries that outlast newer ones in a full table.
func (f *forager) spare(r *model.Rumour) bool {
	return r.Open(f.second()) && model.LevelOf(f.near(r)) >= model.Nearby
}

// near is the chance that data which the node holds reaches a query's node in time.
func (f *forager) near(r *model.Rumour) float64 {
	if f.owns(r) {
		return 1
	}
	a := f.circle.find(r.ID.Node())
	if a == nil && r.Near == 0 {
		return 0
	}
	now := f.node.Now()
	left := r.Deadline.Time().Sub(now)
	direct := 0.0
	if a != nil {
		direct = f.circle.chance(a, now, left)
	}
	// The chance through a peer fades in the last half of a patience.
	relayed := r.Near.Chance() * min(1, 2*float64(left)/float64(f.patience()))
	return max(direct, relayed)
}

// vouch lowers the need of the open queries that the node's own copies may answer, once for each.
func (f *forager) vouch() {
	if f.resting() {
		return
	}
	schemes.Tell(f.node, check.Vouching{})
	mayHold, now := f.stock(), f.second()
	for i := range f.queries.Len() {
		r := f.queries.At(i)
		if r.Vouched() || !r.Open(now) || !mayHold.Has(holdings.ProbeOf(r.Item)) {
			continue
		}
		near := f.near(r)
		if model.LevelOf(near) < model.Nearby || !f.holds(r.Item) || !f.cutoff(r.Item).Admits(r.Made) {
			continue
		}
		before := r.Need
		r.MarkVouched()
		r.Need = max(1, model.LevelOf(before.Chance()*(1-float64(model.Trust*near))))
		if fellMuch(before, r.Need) {
			f.queries.Touch(i)
		}
	}
}

// stock spares a search of the store for each query in the table.
func (f *forager) stock() (held holdings.Filter) {
	for d := range f.node.Store().All(schemes.Own | schemes.Cache | schemes.Transit) {
		held.Add(holdings.ProbeOf(d.Item))
	}
	return held
}
