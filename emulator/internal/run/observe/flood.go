package observe

import (
	"slices"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/traces"
)

// floods follows many floods at once over the trace's contacts, once those are set up, with a bit for each at every node.
// Nodes that open contacts connect always have the same bits.
type floods struct {
	// bits holds a row of words for each node.
	bits  []uint64
	words int
	free  []int
	open  [][]neighbour
	stack []schemes.NodeID
}

type neighbour struct {
	node schemes.NodeID
	end  schemes.Time
}

func newFloods(nodes int) floods { return floods{open: make([][]neighbour, nodes)} }

func (fs *floods) row(node schemes.NodeID) []uint64 {
	return fs.bits[int(node)*fs.words:][:fs.words]
}

func (fs *floods) meet(c traces.Contact) {
	a, b := schemes.NodeID(c.A), schemes.NodeID(c.B)
	fs.open[a] = append(fs.open[a], neighbour{b, schemes.Time(c.End)})
	fs.open[b] = append(fs.open[b], neighbour{a, schemes.Time(c.End)})
	rowA, rowB := fs.row(a), fs.row(b)
	for word := range rowA {
		if rowA[word] != rowB[word] {
			union := rowA[word] | rowB[word]
			fs.spread(a, word, union)
			fs.spread(b, word, union)
		}
	}
}

func (fs *floods) part(c traces.Contact) {
	for _, pair := range [...][2]traces.NodeID{{c.A, c.B}, {c.B, c.A}} {
		list := fs.open[pair[0]]
		i := slices.IndexFunc(list, func(n neighbour) bool { return n.node == schemes.NodeID(pair[1]) })
		if i < 0 {
			return // it was too short to be set up
		}
		list[i] = list[len(list)-1]
		fs.open[pair[0]] = list[:len(list)-1]
	}
}

// spread sets bits at a node, and at all that it reaches through nodes that lacked some.
func (fs *floods) spread(from schemes.NodeID, word int, bits uint64) {
	visit := func(node schemes.NodeID) {
		if w := &fs.bits[int(node)*fs.words+word]; *w&bits != bits {
			*w |= bits
			fs.stack = append(fs.stack, node)
		}
	}
	for visit(from); len(fs.stack) > 0; {
		node := fs.stack[len(fs.stack)-1]
		fs.stack = fs.stack[:len(fs.stack)-1]
		for _, n := range fs.open[node] {
			visit(n.node)
		}
	}
}

func (fs *floods) start(from schemes.NodeID, now schemes.Time) *flood {
	if len(fs.free) == 0 {
		fs.grow()
	}
	slot := fs.free[len(fs.free)-1]
	fs.free = fs.free[:len(fs.free)-1]
	fs.spread(from, slot/64, 1<<(slot%64))
	return &flood{fs, slot, now}
}

func (fs *floods) grow() {
	words := max(1, 2*fs.words)
	bits := make([]uint64, words*len(fs.open))
	for node := range fs.open {
		copy(bits[node*words:], fs.row(schemes.NodeID(node)))
	}
	for slot := 64*words - 1; slot >= 64*fs.words; slot-- {
		fs.free = append(fs.free, slot)
	}
	fs.bits, fs.words = bits, words
}

type flood struct {
	floods *floods
	slot   int
	began  schemes.Time
}

func (f *flood) Began() schemes.Time { return f.began }

func (f *flood) Reached(node schemes.NodeID) bool {
	return f.floods.row(node)[f.slot/64]&(1<<(f.slot%64)) != 0
}

func (f *flood) Stop() {
	fs := f.floods
	for i := f.slot / 64; i < len(fs.bits); i += fs.words {
		fs.bits[i] &^= 1 << (f.slot % 64)
	}
	fs.free, f.floods = append(fs.free, f.slot), nil
}

func (fs *floods) contactEnd(a, b schemes.NodeID) schemes.Time {
	for _, n := range slices.Backward(fs.open[a]) {
		if n.node == b {
			return n.end
		}
	}
	return 0
}

// SourceFlood is a flood that a request's bound rests on.
type SourceFlood interface {
	schemes.Flood
	Began() schemes.Time
}

// Flood implements [schemes.World].
func (o *Observer) Flood(from schemes.NodeID) schemes.Flood { return o.FloodSource(from) }

// FloodSource starts to follow what a source could spread from now on.
func (o *Observer) FloodSource(source schemes.NodeID) SourceFlood {
	return o.floods.start(source, o.now)
}

// setUpContacts lets the floods cross the contacts whose set-up time has passed before now.
// It comes before all else in an instant, so the floods are still as they were then.
func (o *Observer) setUpContacts() {
	contacts, setup := o.config.Trace.Contacts, o.config.Network.Link.Setup
	for ; o.setUp < o.radios.met && schemes.Time(contacts[o.setUp].Start+setup) < o.now; o.setUp++ {
		if c := contacts[o.setUp]; c.Start+setup < c.End {
			o.openContact(c)
		}
	}
}

func (o *Observer) openContact(c traces.Contact) {
	o.floods.meet(c)
	o.noteMissed(schemes.NodeID(c.A), schemes.NodeID(c.B), schemes.Time(c.End))
	o.noteMissed(schemes.NodeID(c.B), schemes.NodeID(c.A), schemes.Time(c.End))
}
