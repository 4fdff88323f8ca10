package route

import (
	"slices"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/internal/lists"
)

// entry is what [Paths] keeps of a target beside its weight.
type entry struct {
	path path
	// met counts the contacts with the target. In a large network, looking them up in the history is slow.
	met    int32
	pinned bool
}

// newcomer is a path to a target that the table lacks.
type newcomer struct {
	ranked
	path   path
	pinned bool
}

// ranked orders targets as they give way: the weakest first, and of those the lowest.
type ranked struct {
	weight float64
	target schemes.NodeID
}

func (r ranked) below(other ranked) bool {
	return r.weight < other.weight || (r.weight == other.weight && r.target < other.target)
}

// Pin names the targets whose paths never give way in a full table.
func (p *Paths) Pin(targets []schemes.NodeID) {
	p.pinned = append(p.pinned[:0], targets...)
	slices.Sort(p.pinned)
	pins := walk(p.pinned)
	for i, target := range p.nodes {
		p.entries[i].pinned = pins.has(target)
	}
}

// walk finds ids in a sorted list, if it is asked for them in order.
type walk []schemes.NodeID

func (w *walk) has(id schemes.NodeID) bool {
	for len(*w) > 0 && (*w)[0] < id {
		*w = (*w)[1:]
	}
	return len(*w) > 0 && (*w)[0] == id
}

// weakest returns the weight that a new path must exceed to stay in the table.
// Pinned paths do not count: they are often far weaker, but never give way.
func (p *Paths) weakest() float64 {
	if len(p.weights) < p.params.TableSize {
		return 0
	}
	least := 1.0
	for i, w := range p.weights {
		if w < least && (len(p.pinned) == 0 || !p.entries[i].pinned) {
			least = w
		}
	}
	return least
}

// admit adds newcomers, which are in order, and drops the weakest paths beyond the table's size.
// Nothing moves more than twice, however many they are.
func (p *Paths) admit(b *workbench, newcomers []newcomer) {
	if excess := len(p.nodes) + len(newcomers) - p.params.TableSize; excess > 0 {
		newcomers = p.dropWeakest(b, excess, newcomers)
	}
	old, size := len(p.nodes), len(p.nodes)+len(newcomers)
	if size > cap(p.entries) {
		room := max(size, min(2*size, p.params.TableSize, p.node.Setup().Nodes)) - old
		p.nodes, p.weights, p.entries = withRoom(p.nodes, room), withRoom(p.weights, room), withRoom(p.entries, room)
	}
	p.nodes, p.weights, p.entries = p.nodes[:size], p.weights[:size], p.entries[:size]
	for k, n := range slices.Backward(newcomers) {
		at, _ := lists.Search(p.nodes[:old], n.target)
		p.move(at+k+1, at, old)
		p.nodes[at+k], p.weights[at+k], p.entries[at+k] = n.target, n.weight, entry{n.path, int32(p.contacts.With(n.target).Count), n.pinned}
		old = at
	}
}

func withRoom[T any](list []T, room int) []T { return append(make([]T, 0, len(list)+room), list...) }

func (p *Paths) move(to, from, end int) {
	if to == from {
		return
	}
	copy(p.nodes[to:], p.nodes[from:end])
	copy(p.weights[to:], p.weights[from:end])
	copy(p.entries[to:], p.entries[from:end])
}

// dropWeakest drops so many paths that are not pinned, of the table's and the newcomers', and returns the newcomers that are left.
func (p *Paths) dropWeakest(b *workbench, count int, newcomers []newcomer) []newcomer {
	weakest := b.weakest[:0] // in order
	note := func(r ranked) {
		if len(weakest) < count {
			weakest = append(weakest, r)
		}
		i := len(weakest) - 1
		for ; i > 0 && r.below(weakest[i-1]); i-- {
			weakest[i] = weakest[i-1]
		}
		weakest[i] = r
	}
	for i := range newcomers {
		if n := &newcomers[i]; (len(weakest) < count || n.below(weakest[count-1])) && !n.pinned {
			note(n.ranked)
		}
	}
	for i, weight := range p.weights {
		if r := (ranked{weight, p.nodes[i]}); (len(weakest) < count || r.below(weakest[count-1])) && !p.entries[i].pinned {
			note(r)
		}
	}
	b.weakest = weakest
	if len(weakest) == 0 {
		return newcomers
	}
	last, kept, from := weakest[len(weakest)-1], 0, 0
	for i, weight := range p.weights {
		if weight <= last.weight && !last.below(ranked{weight, p.nodes[i]}) && !p.entries[i].pinned {
			p.move(kept, from, i)
			kept, from = kept+i-from, i+1
		}
	}
	p.move(kept, from, len(p.nodes))
	kept += len(p.nodes) - from
	p.nodes, p.weights, p.entries = p.nodes[:kept], p.weights[:kept], p.entries[:kept]
	left := newcomers[:0]
	for i := range newcomers {
		if n := &newcomers[i]; n.pinned || last.below(n.ranked) {
			left = append(left, *n)
		}
	}
	return left
}
