package ncl

import (
	"slices"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/internal/chance"
)

// searchTrails is shared out among the nodes as the number of paths kept to each. The best path
// need not extend a best path (Lemma 1), so keeping one is a heuristic, and keeping all is exhaustive.
const searchTrails = 256

// search finds the administrator's paths. It keeps its memory from one start to the next.
type search struct {
	*contactGraph
	width  int
	trails []trail
	// kept has width places for each node, the heaviest trail first, and toBeat the weight in the last of them.
	kept            []weighed
	toBeat, weights []float64
	// open is a heap, heaviest first, of the trails that are still to be extended.
	open []weighed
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

func newSearch(g *contactGraph) *search {
	nodes := len(g.edges)
	width := max(1, searchTrails/nodes)
	return &search{contactGraph: g, width: width, kept: make([]weighed, nodes*width), toBeat: make([]float64, nodes), weights: make([]float64, nodes)}
}

// weightsFrom returns the weight of the best path found to each node, and 0 for the start. The heaviest path is extended first.
func (s *search) weightsFrom(start schemes.NodeID) []float64 {
	clear(s.kept)
	clear(s.toBeat)
	s.trails, s.toBeat[start] = append(s.trails[:0], trail{end: start}), 1
	for s.push(weighed{weight: 1}); len(s.open) > 0; {
		from := s.pop()
		t := s.trails[from.trail]
		if t.beaten {
			continue
		}
		for _, e := range s.edges[t.end] {
			// Both parts must be crossed in time, so their weights' product is an upper bound.
			toBeat := s.toBeat[e.to]
			if from.weight*e.weight <= toBeat || s.visits(from.trail, e.to) {
				continue
			}
			next := trail{previous: from.trail, end: e.to, counts: t.counts}
			next.counts.Add(e.count)
			if weight := s.scale.Above(toBeat, &next.counts); weight > toBeat {
				s.keep(next, weight)
			}
		}
	}
	for node := range s.weights {
		s.weights[node] = s.kept[node*s.width].weight
	}
	return s.weights
}

func (s *search) visits(trail int32, node schemes.NodeID) bool {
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
func (s *search) keep(t trail, weight float64) {
	rivals, next := s.kept[int(t.end)*s.width:][:s.width], weighed{weight, int32(len(s.trails))}
	s.trails[rivals[s.width-1].trail].beaten = true
	place := slices.IndexFunc(rivals, func(r weighed) bool { return r.weight <= weight })
	copy(rivals[place+1:], rivals[place:])
	rivals[place] = next
	s.trails, s.toBeat[t.end] = append(s.trails, t), rivals[s.width-1].weight
	if t.counts.Hops() < chance.MaxHops {
		s.push(next)
	}
}

// push and pop are written out because container/heap would allocate for each trail.
func (s *search) push(w weighed) {
	s.open = append(s.open, w)
	s.raise(len(s.open)-1, w)
}

func (s *search) raise(i int, w weighed) {
	for ; i > 0 && w.weight > s.open[(i-1)/2].weight; i = (i - 1) / 2 {
		s.open[i] = s.open[(i-1)/2]
	}
	s.open[i] = w
}

func (s *search) pop() weighed {
	top, last := s.open[0], len(s.open)-1
	hole := 0
	for child := 1; child < last; child = 2*hole + 1 {
		right := 0
		if s.open[child+1].weight > s.open[child].weight {
			right = 1
		}
		child += right
		if child == last {
			break
		}
		s.open[hole], hole = s.open[child], child
	}
	s.raise(hole, s.open[last])
	s.open = s.open[:last]
	return top
}
