package route

import (
	"slices"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/history"
	"github.com/dtnemu/dtnemu/schemes/internal/lists"
)

// pathTable holds a node's path to each of some targets. Beyond its limit, the weakest that are not pinned give way.
// Targets and weights lie apart from the entries, since they are searched and sent far more often.
type pathTable struct {
	table
	entries []entry
	// pinned is in order.
	pinned []schemes.NodeID
	// network is the number of nodes, beyond which no room is ever needed.
	limit, network int
}

// entry is what the table keeps of a target beside its weight.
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

func (t *pathTable) replace(i int, p *path, weight float64) {
	t.entries[i].path = *p
	t.weights[i] = weight
}

func (t *pathTable) pin(targets []schemes.NodeID) {
	t.pinned = append(t.pinned[:0], targets...)
	slices.Sort(t.pinned)
	at := 0
	for i, target := range t.nodes {
		at, t.entries[i].pinned = lists.Seek(t.pinned, at, target)
	}
}

func (t *pathTable) isPinned(target schemes.NodeID) bool {
	_, pinned := lists.Search(t.pinned, target)
	return pinned
}

// weakest returns the weight that a new path must exceed to stay in the table.
// Pinned paths do not count: they are often far weaker, but never give way.
func (t *pathTable) weakest() float64 {
	if len(t.weights) < t.limit {
		return 0
	}
	least := 1.0
	for i, weight := range t.weights {
		if weight < least && !t.entries[i].pinned {
			least = weight
		}
	}
	return least
}

// admit adds the workbench's newcomers, and drops the weakest paths beyond the limit.
// Nothing moves more than twice, however many they are.
func (t *pathTable) admit(b *workbench, contacts *history.Contacts) {
	if excess := len(t.nodes) + len(b.newcomers) - t.limit; excess > 0 {
		t.dropWeakest(b, excess)
	}
	unmoved := len(t.nodes)
	t.resize(unmoved + len(b.newcomers))
	for before, n := range slices.Backward(b.newcomers) {
		at, _ := lists.Search(t.nodes[:unmoved], n.target)
		place := at + before
		t.move(place+1, at, unmoved)
		t.nodes[place], t.weights[place] = n.target, n.weight
		t.entries[place] = entry{n.path, int32(contacts.With(n.target).Count), n.pinned}
		unmoved = at
	}
}

func (t *pathTable) resize(size int) {
	if size > cap(t.entries) {
		room := max(size, min(2*size, t.limit, t.network))
		t.nodes, t.weights, t.entries = withRoom(t.nodes, room), withRoom(t.weights, room), withRoom(t.entries, room)
	}
	t.nodes, t.weights, t.entries = t.nodes[:size], t.weights[:size], t.entries[:size]
}

func withRoom[T any](list []T, room int) []T { return append(make([]T, 0, room), list...) }

func (t *pathTable) move(to, from, end int) {
	if to == from {
		return
	}
	copy(t.nodes[to:], t.nodes[from:end])
	copy(t.weights[to:], t.weights[from:end])
	copy(t.entries[to:], t.entries[from:end])
}

// dropWeakest drops so many paths that are not pinned, of the table's and the newcomers'.
func (t *pathTable) dropWeakest(b *workbench, count int) {
	weakest := lowest(b.weakest[:0])
	for i := range b.newcomers {
		if n := &b.newcomers[i]; weakest.wants(n.ranked, count) && !n.pinned {
			weakest = weakest.with(n.ranked, count)
		}
	}
	for i, weight := range t.weights {
		if r := (ranked{weight, t.nodes[i]}); weakest.wants(r, count) && !t.entries[i].pinned {
			weakest = weakest.with(r, count)
		}
	}
	b.weakest = weakest
	if len(weakest) == 0 {
		return
	}
	last := weakest[len(weakest)-1]
	t.dropUpTo(last)
	b.newcomers = slices.DeleteFunc(b.newcomers, func(n newcomer) bool { return !n.pinned && !last.below(n.ranked) })
}

// dropUpTo drops the paths that are not pinned and rank no higher than the last. The others move in runs.
func (t *pathTable) dropUpTo(last ranked) {
	kept, run := 0, 0
	for i, weight := range t.weights {
		stays := weight > last.weight || last.below(ranked{weight, t.nodes[i]}) || t.entries[i].pinned
		if !stays {
			t.move(kept, run, i)
			kept += i - run
			run = i + 1
		}
	}
	t.move(kept, run, len(t.nodes))
	t.resize(kept + len(t.nodes) - run)
}

// lowest holds in order the lowest ranks that it has been given, up to some count.
type lowest []ranked

func (l lowest) wants(r ranked, count int) bool { return len(l) < count || r.below(l[count-1]) }

// with adds a rank that the list wants.
func (l lowest) with(r ranked, count int) lowest {
	if len(l) < count {
		l = append(l, r)
	}
	i := len(l) - 1
	for ; i > 0 && r.below(l[i-1]); i-- {
		l[i] = l[i-1]
	}
	l[i] = r
	return l
}
