package observe

import (
	"cmp"
	"slices"
	"time"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/traces"
)

// trip is a way by flooding from one node to another, through a third.
type trip struct {
	from, via, to   schemes.NodeID
	start, deadline schemes.Time
}

// Trips are searched a batch at a time, so that the memory does not grow with their number.
const (
	batchWords = 4
	batchSize  = 64 * batchWords
)

// legs has two bits for each trip of a batch: the flood from its start, and in the second half the flood from where it turns.
type legs [2 * batchWords]uint64

// tripSearch floods a batch of trips. Nodes that open contacts connect always have the same bits.
type tripSearch struct {
	contacts []traces.Contact
	reached  []legs
	// turns has, at each node, the outward bits of the trips that go through it.
	turns map[schemes.NodeID]*[batchWords]uint64
	turn  []bool
	open  [][]neighbour
	stack []schemes.NodeID
	now   schemes.Time
}

// possibleTrips says of each trip whether it can end before its deadline. Contacts and trips are in the order of their starts.
func possibleTrips(nodes int, contacts []traces.Contact, trips []trip) []bool {
	s := tripSearch{contacts: contacts, reached: make([]legs, nodes), turn: make([]bool, nodes), open: make([][]neighbour, nodes)}
	var open []traces.Contact
	var possible []bool
	for batch := range slices.Chunk(trips, batchSize) {
		start := time.Duration(batch[0].start)
		open = slices.DeleteFunc(open, func(c traces.Contact) bool { return c.End <= start })
		for ; len(s.contacts) > 0 && s.contacts[0].Start <= start; s.contacts = s.contacts[1:] {
			if s.contacts[0].End > start {
				open = append(open, s.contacts[0])
			}
		}
		possible = append(possible, s.search(batch, open)...)
	}
	return possible
}

// search follows one batch, from the contacts that are open when its first trip starts.
func (s *tripSearch) search(batch []trip, open []traces.Contact) []bool {
	clear(s.reached)
	clear(s.turn)
	for i := range s.open {
		s.open[i] = s.open[i][:0]
	}
	for _, c := range open {
		s.link(c)
	}
	s.turns = map[schemes.NodeID]*[batchWords]uint64{}
	byDeadline := make([]int, len(batch))
	for i := range batch {
		via := batch[i].via
		if !s.turn[via] {
			s.turn[via], s.turns[via] = true, new([batchWords]uint64)
		}
		s.turns[via][i/64] |= 1 << (i % 64)
		byDeadline[i] = i
	}
	slices.SortFunc(byDeadline, func(a, b int) int { return cmp.Compare(batch[a].deadline, batch[b].deadline) })

	// Within an instant, deadlines come first, then contacts, then new trips.
	contacts, made := s.contacts, 0
	possible := make([]bool, len(batch))
	for _, i := range byDeadline {
		for due := batch[i].deadline; ; {
			meets := len(contacts) > 0 && schemes.Time(contacts[0].Start) < due
			if asks := made < len(batch) && batch[made].start < due; asks && (!meets || batch[made].start < schemes.Time(contacts[0].Start)) {
				var outward legs
				outward[made/64], s.now = 1<<(made%64), batch[made].start
				s.spread(batch[made].from, outward)
				made++
			} else if meets {
				s.meet(contacts[0])
				contacts = contacts[1:]
			} else {
				break
			}
		}
		possible[i] = s.reached[batch[i].to][batchWords+i/64]&(1<<(i%64)) != 0
	}
	return possible
}

func (s *tripSearch) link(c traces.Contact) {
	for _, ends := range [...][2]traces.NodeID{{c.A, c.B}, {c.B, c.A}} {
		list := s.open[ends[0]]
		if len(list) == cap(list) { // contacts that have ended go when their room is needed
			list = slices.DeleteFunc(list, func(n neighbour) bool { return n.end <= schemes.Time(c.Start) })
		}
		s.open[ends[0]] = append(list, neighbour{node: schemes.NodeID(ends[1]), end: schemes.Time(c.End)})
	}
}

func (s *tripSearch) meet(c traces.Contact) {
	s.now = schemes.Time(c.Start)
	s.link(c)
	if a, b := &s.reached[c.A], &s.reached[c.B]; *a != *b {
		union := *a
		for i := range union {
			union[i] |= b[i]
		}
		s.spread(schemes.NodeID(c.A), union)
		s.spread(schemes.NodeID(c.B), union)
	}
}

// spread sets bits at a node and at all that it reaches, and then the bits of the floods that turn back among those.
func (s *tripSearch) spread(from schemes.NodeID, set legs) {
	var back legs
	visit := func(node schemes.NodeID) {
		row, news := &s.reached[node], uint64(0)
		for i := range row {
			news |= set[i] &^ row[i]
			row[i] |= set[i]
		}
		if news == 0 {
			return
		}
		s.stack = append(s.stack, node)
		if s.turn[node] {
			for i, asked := range s.turns[node] {
				back[batchWords+i] |= row[i] & asked &^ row[batchWords+i]
			}
		}
	}
	for visit(from); len(s.stack) > 0; {
		node := s.stack[len(s.stack)-1]
		s.stack = s.stack[:len(s.stack)-1]
		for _, n := range s.open[node] {
			if n.end > s.now {
				visit(n.node)
			}
		}
	}
	if back != (legs{}) {
		s.spread(from, back)
	}
}
