package ncl

import (
	"cmp"
	"container/heap"
	"slices"
	"time"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/route"
)

const (
	// shortlist bounds the nodes whose paths the administrator searches.
	shortlist = 128
	// searchHops bounds a path, as the nodes' own tables do.
	searchHops = 6
	// searchTrails is shared out among the nodes as the number of paths kept to each. The best path
	// need not extend a best path (Lemma 1), so keeping one is a heuristic, and keeping all is exhaustive.
	searchTrails = 256
)

// contactGraph holds each node's neighbours (3.2).
type contactGraph [][]edge

type edge struct {
	to           schemes.NodeID
	rate, weight float64
}

func (g contactGraph) add(from, to schemes.NodeID, rate float64, horizon time.Duration) {
	g[from] = append(g[from], edge{to, rate, route.PathWeight([]float64{rate}, horizon)})
}

// selectCentrals picks one node after another, each the easiest to reach from the nodes not picked yet (equation 4).
func (g contactGraph) selectCentrals(nodes []schemes.NodeID, count int, horizon time.Duration) roster {
	candidates := g.bestConnected(nodes, max(shortlist, count))
	weights := make([][]float64, len(candidates))
	for i, id := range candidates {
		weights[i] = g.weightsFrom(id, horizon)
	}
	var seats roster
	for len(seats) < count && len(candidates) > 0 {
		best, bestSum := 0, -1.0
		for i := range candidates {
			sum := 0.0
			for _, w := range weights[i] {
				sum += w
			}
			if sum > bestSum {
				best, bestSum = i, sum
			}
		}
		id := candidates[best]
		seats = append(seats, seat{Location: id, Central: id, Metric: bestSum / float64(len(nodes)-len(seats))})
		candidates, weights = slices.Delete(candidates, best, best+1), slices.Delete(weights, best, best+1)
		for _, row := range weights {
			row[id] = 0
		}
	}
	slices.SortFunc(seats, byRank)
	return seats
}

// bestConnected returns, in order, the nodes that can expect to meet the most others within the horizon.
func (g contactGraph) bestConnected(nodes []schemes.NodeID, count int) []schemes.NodeID {
	reach := make([]float64, len(g))
	for id, edges := range g {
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

// trail is a path in the search, by its last hop.
type trail struct {
	previous     *trail
	end          schemes.NodeID
	rate, weight float64
	beaten       bool
}

func (t *trail) visits(id schemes.NodeID) bool {
	return t != nil && (t.end == id || t.previous.visits(id))
}

// weightsFrom returns the weight of the best path found to each node, and 0 for the start. The heaviest path is extended first.
func (g contactGraph) weightsFrom(start schemes.NodeID, horizon time.Duration) []float64 {
	width := max(1, searchTrails/len(g))
	kept, toBeat, weights := make([][]*trail, len(g)), make([]float64, len(g)), make([]float64, len(g))
	rates := make([]float64, 0, searchHops)
	for open := (&trails{{end: start, weight: 1}}); open.Len() > 0; {
		t := heap.Pop(open).(*trail)
		rates = rates[:0]
		for hop := t; hop.previous != nil; hop = hop.previous {
			rates = append(rates, hop.rate)
		}
		if t.beaten || len(rates) == searchHops {
			continue
		}
		for _, e := range g[t.end] {
			// Both parts must be crossed in time, so their weights' product is an upper bound.
			if t.weight*e.weight <= toBeat[e.to] || t.visits(e.to) {
				continue
			}
			weight := route.PathWeight(append(rates, e.rate), horizon)
			if weight <= toBeat[e.to] {
				continue
			}
			next, rivals := &trail{previous: t, end: e.to, rate: e.rate, weight: weight}, kept[e.to]
			if len(rivals) == width {
				rivals[width-1].beaten, rivals = true, rivals[:width-1]
			}
			place, _ := slices.BinarySearchFunc(rivals, weight, func(r *trail, w float64) int { return cmp.Compare(w, r.weight) })
			if rivals = slices.Insert(rivals, place, next); len(rivals) == width {
				toBeat[e.to] = rivals[width-1].weight
			}
			kept[e.to], weights[e.to] = rivals, rivals[0].weight
			heap.Push(open, next)
		}
	}
	return weights
}

// trails is a heap, heaviest first.
type trails []*trail

func (h *trails) Len() int           { return len(*h) }
func (h *trails) Less(i, j int) bool { return (*h)[i].weight > (*h)[j].weight }
func (h *trails) Swap(i, j int)      { (*h)[i], (*h)[j] = (*h)[j], (*h)[i] }
func (h *trails) Push(t any)         { *h = append(*h, t.(*trail)) }

func (h *trails) Pop() any {
	last := (*h)[len(*h)-1]
	*h = (*h)[:len(*h)-1]
	return last
}
