package automata

import (
	"slices"

	"github.com/dtnemu/dtnemu/schemes"
)

// dominates decides from two hops of knowledge whether a node is in a connected dominating set.
// It stays out if some connected group of neighbours that outrank it is linked to all its other
// neighbours. Rank is the number of links, then the lower id. A node without links stays out.
// All lists are in order.
func dominates(self schemes.NodeID, links []schemes.NodeID, linksOf func(schemes.NodeID) []schemes.NodeID) bool {
	lists, unvisited := make([][]schemes.NodeID, len(links)), make([]bool, len(links))
	for i, id := range links {
		lists[i] = linksOf(id)
		unvisited[i] = len(lists[i]) > len(links) || (len(lists[i]) == len(links) && id < self)
	}
	for first := slices.Index(unvisited, true); first >= 0; first = slices.Index(unvisited, true) {
		covered := make([]bool, len(links))
		covered[first], unvisited[first] = true, false
		for group := []int{first}; len(group) > 0; group = group[1:] {
			for _, id := range lists[group[0]] {
				if i, shared := slices.BinarySearch(links, id); shared {
					covered[i] = true
					if unvisited[i] {
						unvisited[i], group = false, append(group, i)
					}
				}
			}
		}
		if !slices.Contains(covered, false) {
			return false
		}
	}
	return len(links) > 0
}
