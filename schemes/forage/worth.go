package forage

import (
	"sort"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/forage/internal/check"
	"github.com/dtnemu/dtnemu/schemes/forage/internal/model"
)

// appraisal is the further answers that a node expects from holding an item.
type appraisal struct {
	item schemes.ItemID
	// future is for queries that have not been made yet, and open for those that wait.
	future, open float64
}

func (f *forager) worth(d schemes.Data) float64 {
	a := f.appraise(d)
	return a.future + a.open
}

// appraise rates a copy in the cache.
func (f *forager) appraise(d schemes.Data) appraisal {
	f.survey()
	if i := f.appraisals.find(d.Item); i >= 0 {
		return f.appraisals[i]
	}
	a := appraisal{item: d.Item}
	// The item's share of the demand is judged by the queries that were made in its lifetime.
	created := model.SecondOf(d.Created)
	first := sort.Search(f.queries.Len(), func(i int) bool { return f.queries.At(i).Made >= created })
	asked, all := 0, f.queries.Len()-first
	for i := first; i < f.queries.Len(); i++ {
		if r := f.queries.At(i); r.Item == d.Item {
			asked++
			a.open += f.help(r)
		}
	}
	a.future = f.future(d, asked, all)
	schemes.Tell(f.node, check.Appraised{Data: d, Future: a.future, Open: a.open})
	f.appraisals.add(a)
	return a
}

// future is the answers to queries yet to be made, for an item that was asked for in so many of all queries.
func (f *forager) future(d schemes.Data, asked, all int) float64 {
	if f.p.Without == model.Popularity {
		asked, all = 0, 0
	}
	holders := 0.0
	if f.p.Without != model.Copies {
		holders = f.circle.cover(d.Item)
	}
	share := (float64(asked) + model.BenefitOfDoubt) / (float64(all) + float64(model.BenefitOfDoubt*f.items))
	span := min(float64(d.Expires.Sub(f.node.Now()))/float64(f.patience()), model.LookAhead)
	return float64(f.demand * share * span * model.Served(holders, f.circle.reach, f.circle.theirReach))
}

// help is the chance that a copy here answers another node's query, and no other copy would have.
func (f *forager) help(r *model.Rumour) float64 {
	if !r.Open(f.second()) || f.owns(r) || f.p.Without == model.Errands {
		return 0
	}
	near, need := f.near(r), r.Need.Chance()
	if r.Vouched() {
		need = min(1, need/(1-float64(model.Trust*near))) // without this node's own copy
	}
	// An errand takes two transfers before the deadline, which seldom works where most are cut short.
	works := 1 - float64(f.cuts.Value*f.cuts.Value)
	return float64(need * near * works * works)
}
