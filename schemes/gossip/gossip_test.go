package gossip

import (
	"cmp"
	"maps"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/dtnemu/dtnemu/schemes/proptest"
)

type count struct{ id, value int }

func counts(limit int, spare func(*count) bool) *Table[count] {
	return New(Rules[count]{
		Limit: limit, Spare: spare, Compare: func(a, b *count) int { return cmp.Compare(a.id, b.id) },
		Join: func(record, report *count) bool {
			news := report.value > record.value
			record.value = max(record.value, report.value)
			return news
		},
	})
}

func listed(values map[int]int) (list []count) {
	for _, id := range slices.Sorted(maps.Keys(values)) {
		list = append(list, count{id, values[id]})
	}
	return list
}

func TestTableAgainstAMap(t *testing.T) {
	proptest.Check(t, func(t *rapid.T) {
		limit := rapid.IntRange(1, 8).Draw(t, "limit")
		table, model := counts(limit, nil), map[int]int{}
		for _, reports := range rapid.SliceOf(rapid.MapOf(rapid.IntRange(0, 20), rapid.IntRange(1, 3))).Draw(t, "reports") {
			mark, before := table.Mark(), maps.Clone(model)
			table.Merge(listed(reports))
			for id, value := range reports {
				model[id] = max(model[id], value)
			}
			for len(model) > limit {
				delete(model, listed(model)[0].id)
			}
			if table.Len() != len(model) || cap(table.entries) > limit {
				t.Fatalf("%d records in room for %d, want %v", table.Len(), cap(table.entries), model)
			}
			for i, want := range listed(model) {
				if *table.At(i) != want || table.IsNews(i, mark) != (before[want.id] != want.value) {
					t.Fatalf("record %d is %v, news %v; want %v after %v", i, *table.At(i), table.IsNews(i, mark), want, before)
				}
			}
		}
	})
}

func TestAtMostHalfIsSpared(t *testing.T) {
	table := counts(4, func(c *count) bool { return c.value == 1 })
	table.Merge([]count{{1, 0}, {2, 1}, {4, 1}})
	table.Merge([]count{{3, 1}, {5, 0}, {6, 0}, {7, 0}})
	for i, want := range []int{2, 3, 6, 7} {
		if got := table.At(i).id; got != want {
			t.Errorf("record %d is %d, want %d", i, got, want)
		}
	}
}
