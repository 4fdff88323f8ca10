package model

import (
	"slices"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/internal/chance"
)

// searchTrails is shared out among the nodes as the number of paths kept to each. The best path
// need not extend a best path (Lemma 1), so keeping one is a heuristic, and keeping all is exhaustive.
const searchTrails = 256

// Search finds the best paths in a graph. It keeps its memory from one start to the next.
type Search struct {
	graph  *Graph
	width  int
	trails []trail
	// kept has width places for each node, the heaviest trail first, and toBeat the weight in the last of them.
	kept            []weighed
	toBeat, weights []float64
	open            frontier
}

// trail is a path in the search, by its last hop. The first one is the start.
type trail struct {
	previous int32
	end      schemes.NodeID
	counts   chance.Counts
	beaten   bool
}

// weighed names a trail. The zero value is none.
type weighed struct {
	weight float64
	trail  int32
}

// NewSearch returns a search of a finished graph.
func NewSearch(g *Graph) *Search {
	nodes := len(g.edges)
	width := max(1, searchTrails/nodes)
	return &Search{
		graph: g, width: width,
		kept: make([]weighed, nodes*width), toBeat: make([]float64, nodes), weights: make([]float64, nodes),
	}
}

// WeightsFrom returns the weight of the best path found to each node, and 0 for the start. The next call overwrites them.
func (s *Search) WeightsFrom(start schemes.NodeID) []float64 {
	clear(s.kept)
	clear(s.toBeat)
	s.toBeat[start] = 1
	s.trails = append(s.trails[:0], trail{end: start})
	s.open.push(weighed{weight: 1})
	for len(s.open) > 0 {
		s.extend(s.open.pop())
	}
	for node := range s.weights {
		s.weights[node] = s.kept[node*s.width].weight
	}
	return s.weights
}

func (s *Search) extend(from weighed) {
	t := &s.trails[from.trail]
	if t.beaten {
		return
	}
	for _, e := range s.graph.edges[t.end] {
		// Both parts must be crossed in time, so their weights' product is an upper bound.
		toBeat := s.toBeat[e.to]
		if from.weight*e.weight <= toBeat || s.visits(from.trail, e.to) {
			continue
		}
		next := trail{previous: from.trail, end: e.to, counts: t.counts}
		next.counts.Add(e.count)
		if weight := s.graph.scale.Weight(&next.counts); weight > toBeat {
			s.keep(next, weight)
		}
	}
}

func (s *Search) visits(trail int32, node schemes.NodeID) bool {
	if s.width == 1 {
		return false // a loop cannot beat the path that it left
	}
	for ; trail != 0; trail = s.trails[trail].previous {
		if s.trails[trail].end == node {
			return true
		}
	}
	return false
}

// keep puts a trail in place of the weakest to its end.
func (s *Search) keep(t trail, weight float64) {
	next := weighed{weight, int32(len(s.trails))}
	s.trails = append(s.trails, t)

	rivals := s.kept[int(t.end)*s.width:][:s.width]
	weakest := &rivals[s.width-1]
	s.trails[weakest.trail].beaten = true
	place := slices.IndexFunc(rivals, func(r weighed) bool { return r.weight <= weight })
	copy(rivals[place+1:], rivals[place:])
	rivals[place] = next
	s.toBeat[t.end] = weakest.weight

	if t.counts.Hops() < chance.MaxHops {
		s.open.push(next)
	}
}
