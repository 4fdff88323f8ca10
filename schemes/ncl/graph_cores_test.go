package ncl

import (
	"math"
	"testing"

	"github.com/dtnemu/dtnemu/schemes"
)

// The graph is large enough for several searchers, and falls into pairs, so each node has one path of one hop.
func TestEachCandidateOfALargeGraphIsRatedByItsOwnPaths(t *testing.T) {
	const perCount = 0.1
	g := newContactGraph(3*nodesPerSearcher, perCount)
	var shortlisted []schemes.NodeID
	for pair := range 9 {
		a := schemes.NodeID(2 * pair)
		g.add(a, a+1, 1+pair)
		g.add(a+1, a, 1+pair)
		shortlisted = append(shortlisted, a)
	}
	for pair, c := range g.rate(shortlisted) {
		if want := 1 - math.Exp(-perCount*float64(1+pair)); c.id != shortlisted[pair] || math.Abs(c.sum-want) > 1e-12 {
			t.Errorf("candidate %d is node %d with %v, want node %d with %v", pair, c.id, c.sum, shortlisted[pair], want)
		}
	}
}
