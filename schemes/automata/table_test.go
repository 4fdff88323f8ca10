package automata

import (
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/proptest"
)

func TestTableKeepsTheLatestMet(t *testing.T) {
	proptest.Check(t, func(t *rapid.T) {
		neighbours := table[struct{}]{size: rapid.IntRange(1, 5).Draw(t, "size")}
		var latest []schemes.NodeID
		for _, n := range rapid.SliceOf(rapid.Int32Range(0, 8)).Draw(t, "contacts") {
			id := schemes.NodeID(n)
			neighbours.meet(id)
			latest = append(slices.DeleteFunc(latest, func(other schemes.NodeID) bool { return other == id }), id)
			latest = latest[max(0, len(latest)-neighbours.size):]
		}
		var ranked []schemes.NodeID
		for n := range neighbours.all() {
			ranked = append(ranked, n.id)
		}
		if got, want := slices.Sorted(slices.Values(ranked)), slices.Sorted(slices.Values(latest)); !slices.Equal(got, want) {
			t.Fatalf("holds %v, want %v", got, want)
		}
		slices.SortStableFunc(ranked, func(a, b schemes.NodeID) int { return neighbours.find(b).contacts - neighbours.find(a).contacts })
		for i, id := range ranked {
			if got := neighbours.place(neighbours.find(id)); got != i+1 {
				t.Fatalf("%d is in place %d of %v", id, got, ranked)
			}
		}
	})
}
