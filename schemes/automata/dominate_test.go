package automata

import (
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/proptest"
)

func TestDominatingSetIsConnectedAndDominates(t *testing.T) {
	proptest.Check(t, func(t *rapid.T) {
		n := rapid.IntRange(2, 12).Draw(t, "nodes")
		links := make([][]schemes.NodeID, n)
		for a := 1; a < n; a++ { // each links to earlier nodes, so the graph is connected
			for _, b := range rapid.SliceOfNDistinct(rapid.IntRange(0, a-1), 1, a, rapid.ID).Draw(t, "links") {
				links[a], links[b] = append(links[a], schemes.NodeID(b)), append(links[b], schemes.NodeID(a))
			}
			slices.Sort(links[a])
		}
		var set []schemes.NodeID
		for id := range schemes.NodeID(n) {
			if dominates(id, links[id], func(id schemes.NodeID) []schemes.NodeID { return links[id] }) {
				set = append(set, id)
			}
		}
		if len(set) == 0 {
			t.Fatal("the set is empty")
		}
		// If only members pass it on, a flood from one member reaches every node.
		reached := set[:1:1]
		for i := 0; i < len(reached); i++ {
			for _, next := range links[reached[i]] {
				if slices.Contains(set, reached[i]) && !slices.Contains(reached, next) {
					reached = append(reached, next)
				}
			}
		}
		if len(reached) != n {
			t.Fatalf("the set %v reaches only %v", set, reached)
		}
		if !slices.ContainsFunc(links, func(l []schemes.NodeID) bool { return len(l) < n-1 }) && len(set) != 1 {
			t.Fatalf("a complete graph has the set %v", set)
		}
	})
}
