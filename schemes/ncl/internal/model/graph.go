package model

import (
	"cmp"
	"slices"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/internal/chance"
)

// shortlist bounds the nodes whose paths the administrator searches.
const shortlist = 128

// Graph is the contact graph (3.2).
type Graph struct {
	edges [][]edge
	scale chance.Scale
}

type edge struct {
	to     schemes.NodeID
	count  uint32
	weight float64
}

// NewGraph takes the contacts within the horizon that one counted contact leads to expect.
func NewGraph(nodes int, perCount float64) *Graph {
	g := &Graph{edges: make([][]edge, nodes)}
	g.scale.Set(perCount)
	return g
}

// Add notes how often one node has met another.
func (g *Graph) Add(from, to schemes.NodeID, count int) {
	var hop chance.Counts
	hop.Add(uint32(count))
	g.edges[from] = append(g.edges[from], edge{to, uint32(count), g.scale.Weight(&hop)})
}

// Shortlist returns, in order, the candidates for so many seats: the nodes that can expect to meet the most others within the horizon.
func (g *Graph) Shortlist(nodes []schemes.NodeID, seats int) []schemes.NodeID {
	reach := make([]float64, len(g.edges))
	for id, edges := range g.edges {
		for _, e := range edges {
			reach[id] += e.weight
		}
	}
	best := slices.Clone(nodes)
	slices.SortStableFunc(best, func(a, b schemes.NodeID) int { return cmp.Compare(reach[b], reach[a]) })
	best = best[:min(max(shortlist, seats), len(best))]
	slices.Sort(best)
	return best
}
