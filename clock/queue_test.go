package clock

import (
	"cmp"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/dtnemu/dtnemu/schemes/proptest"
	"github.com/dtnemu/dtnemu/schemes/units"
)

func TestQueueIsAStableSort(t *testing.T) {
	type entry struct {
		at    units.Time
		value int
	}
	proptest.Check(t, func(t *rapid.T) {
		var q Queue[int]
		var model []entry
		for i, at := range rapid.SliceOfN(rapid.Int64Range(-4, 6), 0, 200).Draw(t, "times, or pops if negative") {
			if at >= 0 {
				q.Push(units.Time(at), i)
				model = append(model, entry{units.Time(at), i})
				slices.SortStableFunc(model, func(a, b entry) int { return cmp.Compare(a.at, b.at) })
			} else if len(model) > 0 {
				if got := (entry{q.Next(), q.Pop()}); got != model[0] {
					t.Fatalf("popped %v, want %v", got, model[0])
				}
				model = model[1:]
			}
		}
		if (q.Next() == units.Never) != (len(model) == 0) {
			t.Fatalf("next is %v with %d entries left", q.Next(), len(model))
		}
	})
}
