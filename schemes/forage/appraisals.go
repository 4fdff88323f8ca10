package forage

import (
	"slices"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/holdings"
)

// appraisals keeps each item's worth until the next survey, or until its queries or holders change.
// Results depend on that, since a fresh appraisal would also follow the time and the queries for other items.
type appraisals []appraisal

func (as appraisals) find(item schemes.ItemID) int {
	return slices.IndexFunc(as, func(a appraisal) bool { return a.item == item })
}

func (as *appraisals) add(a appraisal) {
	if len(*as) < holdings.Limit {
		*as = append(*as, a)
	}
}

func (as *appraisals) clear() { *as = (*as)[:0] }

func (as *appraisals) forget(item schemes.ItemID) {
	if i := as.find(item); i >= 0 {
		*as = slices.Delete(*as, i, i+1)
	}
}

// forgetChanged forgets the items that a peer has gained or lost.
func (as *appraisals) forgetChanged(before, after *holdings.Filter) {
	*as = slices.DeleteFunc(*as, func(a appraisal) bool {
		probe := holdings.ProbeOf(a.item)
		return before.Has(probe) != after.Has(probe)
	})
}
