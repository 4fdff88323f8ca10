package download

import (
	"maps"
	"slices"

	"github.com/dtnemu/dtnemu/traces"
)

// largestCommunity returns the nodes of the largest 3-clique community (Palla and others, 2005): triangles
// that share sides, among the pairs that meet more often than the rate over the whole trace.
// Graph libraries list the maximal cliques first, of which a dense trace has too many.
func largestCommunity(trace *traces.Trace, rate float64) []string {
	type pair [2]traces.NodeID
	counts := map[pair]int{}
	neighbours := make([][]traces.NodeID, len(trace.Names))
	var sides []pair
	// done has an entry for each side, which says whether a community has taken it.
	done := map[pair]bool{}
	for _, c := range trace.Contacts {
		p := pair{c.A, c.B}
		counts[p]++
		if _, joined := done[p]; !joined && float64(counts[p]) > rate*trace.Length.Seconds() {
			done[p], sides = false, append(sides, p)
			neighbours[c.A], neighbours[c.B] = append(neighbours[c.A], c.B), append(neighbours[c.B], c.A)
		}
	}

	var largest map[traces.NodeID]bool
	for _, first := range sides {
		members := map[traces.NodeID]bool{}
		for stack := []pair{first}; len(stack) > 0; {
			side := stack[len(stack)-1]
			stack = stack[:len(stack)-1]
			if done[side] {
				continue
			}
			done[side] = true
			a, b := side[0], side[1]
			for _, c := range neighbours[a] {
				third := pair{min(b, c), max(b, c)}
				if _, joined := done[third]; joined {
					members[a], members[b], members[c] = true, true, true
					stack = append(stack, pair{min(a, c), max(a, c)}, third)
				}
			}
		}
		if len(members) > len(largest) {
			largest = members
		}
	}
	var names []string
	for _, id := range slices.Sorted(maps.Keys(largest)) {
		names = append(names, trace.Names[id])
	}
	return names
}
