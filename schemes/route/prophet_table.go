package route

import (
	"slices"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/portable"
)

// negligible is where a predictability is forgotten, before it would become a slow subnormal number.
const negligible = 1e-150

// agingTable holds predictabilities as they were at one time.
type agingTable struct {
	table
	at schemes.Time
}

// left returns the share of the predictabilities that is left by now.
func (t *agingTable) left(now schemes.Time, decay float64) float64 {
	return portable.Exp(decay * max(0, now.Sub(t.at).Seconds()))
}

// age brings the table up to now.
func (t *agingTable) age(now schemes.Time, decay float64) {
	left, kept := t.left(now, decay), 0
	for i, w := range t.weights {
		w *= left
		if w > negligible {
			t.nodes[kept], t.weights[kept] = t.nodes[i], w
			kept++
		}
	}
	*t = agingTable{table{t.nodes[:kept], t.weights[:kept]}, now}
}

// cutoff returns the weight that a new entry must exceed to stay in a table of the given size.
func (t *agingTable) cutoff(size int) float64 {
	if len(t.weights) < size {
		return 0
	}
	weakest := t.weights[0]
	for _, w := range t.weights { // slices.Min is slower, as it minds NaN
		if w < weakest {
			weakest = w
		}
	}
	return weakest
}

func (t *agingTable) insert(i int, node schemes.NodeID, weight float64) {
	t.nodes, t.weights = slices.Insert(t.nodes, i, node), slices.Insert(t.weights, i, weight)
}

// admit adds newcomers, which are in the order of their nodes. Merging from the end moves each entry once.
func (t *agingTable) admit(newcomers []ranked) {
	old, size := len(t.nodes)-1, len(t.nodes)+len(newcomers)
	t.nodes = slices.Grow(t.nodes, len(newcomers))[:size]
	t.weights = slices.Grow(t.weights, len(newcomers))[:size]
	for before, n := range slices.Backward(newcomers) {
		for ; old >= 0 && t.nodes[old] > n.target; old-- {
			t.nodes[old+before+1], t.weights[old+before+1] = t.nodes[old], t.weights[old]
		}
		t.nodes[old+before+1], t.weights[old+before+1] = n.target, n.weight
	}
}

// trim drops the weakest entries beyond a size, and among equals the lowest nodes.
func (t *agingTable) trim(size int) {
	excess := len(t.nodes) - size
	if excess <= 0 {
		return
	}
	last, ties := t.cutoff(size), 1
	if excess > 1 {
		last, ties = nthLowest(append(make([]float64, 0, 2*DefaultTableSize), t.weights...), excess)
	}
	kept := 0
	for i, w := range t.weights {
		if w == last && ties > 0 {
			ties--
		} else if w >= last {
			t.nodes[kept], t.weights[kept] = t.nodes[i], w
			kept++
		}
	}
	t.nodes, t.weights = t.nodes[:kept], t.weights[:kept]
}

// nthLowest returns the nth lowest value, counted from 1, and how many of the n lowest equal it.
// It is a quickselect, and overwrites the values.
func nthLowest(values []float64, n int) (value float64, ties int) {
	for {
		pivot, below, equal := values[len(values)/2], 0, 0
		for _, v := range values {
			if v < pivot {
				below++
			}
			if v == pivot {
				equal++
			}
		}
		switch {
		case n <= below:
			values = slices.DeleteFunc(values, func(v float64) bool { return v >= pivot })
		case n > below+equal:
			values = slices.DeleteFunc(values, func(v float64) bool { return v <= pivot })
			n -= below + equal
		default:
			return pivot, n - below
		}
	}
}
