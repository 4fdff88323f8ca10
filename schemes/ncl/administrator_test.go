package ncl

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/internal/lists"
	"github.com/dtnemu/dtnemu/schemes/ncl/internal/model"
	"github.com/dtnemu/dtnemu/schemes/proptest"
	"github.com/dtnemu/dtnemu/schemes/route"
)

func allNodes(n int) (ids []schemes.NodeID) {
	for id := range schemes.NodeID(n) {
		ids = append(ids, id)
	}
	return ids
}

// counted is the time over which the tests' contacts were counted. The horizon is an hour.
const counted = 20 * time.Hour

// testGraph keeps its counts where a test can read them.
type testGraph struct {
	*model.Graph
	edges [][]testEdge
}

type testEdge struct {
	to    schemes.NodeID
	count int
}

func graphOf(nodes int) *testGraph {
	return &testGraph{model.NewGraph(nodes, 1/counted.Hours()), make([][]testEdge, nodes)}
}

func (g *testGraph) join(a, b schemes.NodeID, count int) {
	g.Add(a, b, count)
	g.Add(b, a, count)
	g.edges[a] = append(g.edges[a], testEdge{b, count})
	g.edges[b] = append(g.edges[b], testEdge{a, count})
}

// everyPath returns the best weight to each node, having tried every path without a loop.
func everyPath(g *testGraph, start schemes.NodeID) []float64 {
	best := make([]float64, len(g.edges))
	var walk func(nodes []schemes.NodeID, rates []float64)
	walk = func(nodes []schemes.NodeID, rates []float64) {
		for _, e := range g.edges[nodes[len(nodes)-1]] {
			if !slices.Contains(nodes, e.to) {
				longer := append(slices.Clone(rates), float64(e.count)/counted.Seconds())
				best[e.to] = max(best[e.to], route.PathWeight(longer, time.Hour))
				walk(append(slices.Clone(nodes), e.to), longer)
			}
		}
	}
	walk([]schemes.NodeID{start}, nil)
	return best
}

func TestSelectionMatchesExhaustiveSearch(t *testing.T) {
	proptest.Check(t, func(t *rapid.T) {
		n := rapid.IntRange(2, 6).Draw(t, "nodes")
		g, left := graphOf(n), allNodes(n)
		for _, a := range left {
			for _, b := range left[:a] {
				if count := rapid.IntRange(0, 12).Draw(t, "contacts"); count > 0 {
					g.join(a, b, count*count)
				}
			}
		}
		var weights [][]float64
		for _, id := range left {
			weights = append(weights, everyPath(g, id))
		}
		metric := func(id schemes.NodeID) (mean float64) {
			for _, other := range left {
				mean += weights[id][other] / float64(len(left))
			}
			return mean
		}
		var previous model.Roster
		for count := 1; count <= n; count++ {
			seats := selectCentrals(g.Graph, allNodes(n), count)
			added := slices.DeleteFunc(slices.Clone(seats), previous.Has)
			if len(seats) != count || len(added) != 1 {
				t.Fatalf("selected %v after %v", seats, previous)
			}
			s := added[0]
			for _, id := range left {
				if metric(id) > s.Metric+1e-9 || (id == s.Central && math.Abs(metric(id)-s.Metric) > 1e-9) {
					t.Fatalf("selected %v, but node %d has %v", s, id, metric(id))
				}
			}
			previous, left = seats, lists.Without(left, s.Central)
		}
	})
}

// Nodes 0 and 1 owe most of their metric to each other. Once 0 is selected, the hub of the other group beats 1.
func TestSelectionExcludesTheSelected(t *testing.T) {
	g := graphOf(5)
	g.join(0, 1, 200)
	g.join(2, 3, 10)
	g.join(2, 4, 10)
	if got := selectCentrals(g.Graph, allNodes(5), 2).Centrals(); !slices.Equal(got, []schemes.NodeID{0, 2}) {
		t.Errorf("selected %v, want 0 and 2", got)
	}
}

func BenchmarkSelectAmong10000(b *testing.B) {
	const nodes, neighbours = 10_000, route.DefaultTableSize
	g, r := graphOf(nodes), rand.New(rand.NewPCG(1, 2))
	for range nodes * neighbours / 2 {
		g.join(schemes.NodeID(r.IntN(nodes)), schemes.NodeID(r.IntN(nodes)), 1+int(4*r.ExpFloat64()))
	}
	for b.Loop() {
		selectCentrals(g.Graph, allNodes(nodes), 8)
	}
}

// The graph falls into pairs, so each node has one path of one hop.
func TestEachCandidateIsRatedByItsOwnPaths(t *testing.T) {
	const perCount = 0.1
	g := model.NewGraph(18, perCount)
	var shortlisted []schemes.NodeID
	for pair := range 9 {
		a := schemes.NodeID(2 * pair)
		g.Add(a, a+1, 1+pair)
		g.Add(a+1, a, 1+pair)
		shortlisted = append(shortlisted, a)
	}
	for pair, c := range rate(g, shortlisted) {
		if want := 1 - math.Exp(-perCount*float64(1+pair)); c.id != shortlisted[pair] || math.Abs(c.sum-want) > 1e-12 {
			t.Errorf("candidate %d is node %d with %v, want node %d with %v", pair, c.id, c.sum, shortlisted[pair], want)
		}
	}
}
