package automata

import (
	"slices"

	"github.com/dtnemu/dtnemu/schemes"
)

// dominates decides from two hops of knowledge whether a node is in a connected dominating set.
// It stays out if some connected group of neighbours that outrank it is linked to all its other
// neighbours. Rank is the number of links, then the lower id. A node without links stays out.
// Where only one of two neighbours lists the other, they may count as two groups, which errs towards joining.
// All lists are in order.
func dominates(self schemes.NodeID, links []schemes.NodeID, linksOf func(schemes.NodeID) []schemes.NodeID) bool {
	// unvisited marks the neighbours that outrank the node and are in no group yet.
	unvisited := make([]bool, len(links))
	for i, id := range links {
		theirs := len(linksOf(id))
		unvisited[i] = theirs > len(links) || (theirs == len(links) && id < self)
	}
	for first := range links {
		if !unvisited[first] {
			continue
		}
		unvisited[first] = false
		covered := make([]bool, len(links))
		covered[first] = true
		for group := []int{first}; len(group) > 0; group = group[1:] {
			for _, id := range linksOf(links[group[0]]) {
				i, shared := slices.BinarySearch(links, id)
				if !shared {
					continue
				}
				covered[i] = true
				if unvisited[i] {
					unvisited[i] = false
					group = append(group, i)
				}
			}
		}
		if !slices.Contains(covered, false) {
			return false
		}
	}
	return len(links) > 0
}
