package ncl

import (
	"cmp"
	"slices"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/internal/chance"
)

// shortlist bounds the nodes whose paths the administrator searches.
const shortlist = 128

// contactGraph holds each node's neighbours (3.2).
type contactGraph struct {
	edges [][]edge
	scale chance.Scale
}

type edge struct {
	to     schemes.NodeID
	count  uint32
	weight float64
}

// newContactGraph takes the contacts within the horizon that one counted contact leads to expect.
func newContactGraph(nodes int, perCount float64) *contactGraph {
	g := &contactGraph{edges: make([][]edge, nodes)}
	g.scale.Set(perCount)
	return g
}

func (g *contactGraph) add(from, to schemes.NodeID, count int) {
	var hop chance.Counts
	hop.Add(uint32(count))
	g.edges[from] = append(g.edges[from], edge{to, uint32(count), g.scale.Weight(&hop)})
}

// candidate is a shortlisted node.
type candidate struct {
	id schemes.NodeID
	// sum adds up the weights from all nodes that are left, and weights has those from the shortlisted ones.
	sum     float64
	weights []float64
}

// rate searches the paths from each shortlisted node.
func (g *contactGraph) rate(shortlisted []schemes.NodeID) []candidate {
	candidates := make([]candidate, len(shortlisted))
	s := newSearch(g)
	for i, id := range shortlisted {
		c, weights := candidate{id: id}, s.weightsFrom(id)
		for _, w := range weights {
			c.sum += w
		}
		for _, other := range shortlisted {
			c.weights = append(c.weights, weights[other])
		}
		candidates[i] = c
	}
	return candidates
}

// selectCentrals picks one node after another, each the easiest to reach from the nodes not picked yet (equation 4).
func (g *contactGraph) selectCentrals(nodes []schemes.NodeID, count int) roster {
	shortlisted := g.bestConnected(nodes, max(shortlist, count))
	candidates := g.rate(shortlisted)
	var seats roster
	for len(seats) < count && len(candidates) > 0 {
		best := 0
		for i := range candidates {
			// Rounding must not decide between equals.
			if candidates[i].sum > candidates[best].sum+1e-12 {
				best = i
			}
		}
		id := candidates[best].id
		seats = append(seats, seat{Location: id, Central: id, Metric: max(0, candidates[best].sum) / float64(len(nodes)-len(seats))})
		candidates = slices.Delete(candidates, best, best+1)
		picked, _ := slices.BinarySearch(shortlisted, id)
		for i := range candidates {
			candidates[i].sum -= candidates[i].weights[picked]
		}
	}
	slices.SortFunc(seats, byRank)
	return seats
}

// bestConnected returns, in order, the nodes that can expect to meet the most others within the horizon.
func (g *contactGraph) bestConnected(nodes []schemes.NodeID, count int) []schemes.NodeID {
	reach := make([]float64, len(g.edges))
	for id, edges := range g.edges {
		for _, e := range edges {
			reach[id] += e.weight
		}
	}
	best := slices.Clone(nodes)
	slices.SortStableFunc(best, func(a, b schemes.NodeID) int { return cmp.Compare(reach[b], reach[a]) })
	best = best[:min(count, len(best))]
	slices.Sort(best)
	return best
}
