package observe

import (
	"cmp"
	"slices"
	"time"

	"github.com/dtnemu/dtnemu/emulator/result"
	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/traces"
)

// The fetch bound is worked out for a batch of queries at a time, so that its memory does not grow with the open queries.
const (
	batchWords = 4
	batchSize  = 64 * batchWords
)

// trips has two bits for each query of a batch: the flood from its node, and in the second half the flood back from the source.
type trips [2 * batchWords]uint64

// fetchSearch floods queries to their sources and back. Nodes that open contacts connect always have the same bits.
type fetchSearch struct {
	contacts []traces.Contact
	reached  []trips
	// turns has, at each source, the outward bits of the queries for its items.
	turns map[schemes.NodeID]*[batchWords]uint64
	turn  []bool
	open  [][]neighbour
	stack []schemes.NodeID
	now   schemes.Time
}

// fetchBound marks the queries that could be fetched from their source in time, and returns their share.
func (o *Observer) fetchBound() schemes.Metric {
	const name = "fetch_bound_ratio"
	requests := o.ledger.requests
	if o.config.Scheme.Workload != schemes.Queries || len(requests) == 0 || o.config.NoOutcomes {
		return schemes.Missing(name)
	}
	n := len(o.config.Trace.Names)
	s := fetchSearch{contacts: o.config.Trace.Contacts, reached: make([]trips, n), turn: make([]bool, n), open: make([][]neighbour, n)}
	var open []traces.Contact
	for batch := range slices.Chunk(requests, batchSize) { // they are in the order of their making
		start := time.Duration(batch[0].Created)
		open = slices.DeleteFunc(open, func(c traces.Contact) bool { return c.End <= start })
		for ; len(s.contacts) > 0 && s.contacts[0].Start <= start; s.contacts = s.contacts[1:] {
			if s.contacts[0].End > start {
				open = append(open, s.contacts[0])
			}
		}
		s.search(batch, open)
	}
	possible := 0
	for i := range requests {
		if requests[i].FetchPossible {
			possible++
		}
	}
	return schemes.Ratio(name, possible, len(requests))
}

// search follows one batch, from the contacts that are open when its first query is made.
func (s *fetchSearch) search(batch []result.Request, open []traces.Contact) {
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
		source := batch[i].Item.Source()
		if !s.turn[source] {
			s.turn[source], s.turns[source] = true, new([batchWords]uint64)
		}
		s.turns[source][i/64] |= 1 << (i % 64)
		byDeadline[i] = i
	}
	slices.SortFunc(byDeadline, func(a, b int) int { return cmp.Compare(batch[a].Deadline, batch[b].Deadline) })

	// Within an instant, deadlines come first, then contacts, then new queries.
	contacts, made := s.contacts, 0
	for _, i := range byDeadline {
		for due := batch[i].Deadline; ; {
			meets := len(contacts) > 0 && schemes.Time(contacts[0].Start) < due
			if asks := made < len(batch) && batch[made].Created < due; asks && (!meets || batch[made].Created < schemes.Time(contacts[0].Start)) {
				var outward trips
				outward[made/64], s.now = 1<<(made%64), batch[made].Created
				s.spread(batch[made].ID.Node(), outward)
				made++
			} else if meets {
				s.meet(contacts[0])
				contacts = contacts[1:]
			} else {
				break
			}
		}
		batch[i].FetchPossible = s.reached[batch[i].ID.Node()][batchWords+i/64]&(1<<(i%64)) != 0
	}
}

func (s *fetchSearch) link(c traces.Contact) {
	for _, ends := range [...][2]traces.NodeID{{c.A, c.B}, {c.B, c.A}} {
		list := s.open[ends[0]]
		if len(list) == cap(list) { // contacts that have ended go when their room is needed
			list = slices.DeleteFunc(list, func(n neighbour) bool { return n.end <= schemes.Time(c.Start) })
		}
		s.open[ends[0]] = append(list, neighbour{node: schemes.NodeID(ends[1]), end: schemes.Time(c.End)})
	}
}

func (s *fetchSearch) meet(c traces.Contact) {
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
func (s *fetchSearch) spread(from schemes.NodeID, set trips) {
	var back trips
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
	if back != (trips{}) {
		s.spread(from, back)
	}
}
