package dac

import (
	"slices"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/transfer"
)

// lastResort is the [transfer.Parcel.Count] of an offer that is to wait for the end of
// another peer's transfer of the same packet, since its giver has nothing else.
const lastResort = 1

// prospect is what a giver knows of a peer's need for a native packet.
type prospect uint8

const (
	untried prospect = iota
	// doubtful has been offered once in vain, or is on its way from another node.
	doubtful
	spent
)

// fragments is the state of a stream without coding. Both lists are indexed by the packet's part.
type fragments struct {
	prospects []prospect
	// given counts the copies that the node has handed, or is handing, to any peer for the same request or for caching.
	given []int
}

func (a *agent) fragmentsOf(s *stream) *fragments {
	if s.prospects == nil {
		given := &s.item.given
		if r := a.findRequest(s.request); r != nil {
			given = &r.given
		}
		if *given == nil {
			*given = make([]int, s.item.Packets+1)
		}
		s.fragments = fragments{make([]prospect, s.item.Packets+1), *given}
	}
	return &s.fragments
}

// chooseFragment picks, of the native packets that the peer may lack, one that the node has given out least often.
// With a draw among them all, as in section II-D, the access point hands its relays many packets twice before others once.
func (a *agent) chooseFragment(g *gift, pools []*pool) bool {
	f, evenly := a.fragmentsOf(g.stream), a.params.FragmentChoice == "least-given"
	before := func(p, q schemes.Part) bool {
		return f.prospects[p] < f.prospects[q] || (evenly && f.prospects[p] == f.prospects[q] && f.given[p] < f.given[q])
	}
	var choices []*schemes.Data
	listed := make([]bool, len(f.prospects))
	for _, p := range pools {
		for i := range p.packets {
			switch d := &p.packets[i]; {
			case listed[d.Part] || f.prospects[d.Part] == spent:
			case len(choices) == 0 || before(d.Part, choices[0].Part):
				choices = append(choices[:0], d)
			case !before(choices[0].Part, d.Part):
				choices = append(choices, d)
			}
			listed[p.packets[i].Part] = true
		}
	}
	if len(choices) == 0 {
		return false
	}
	g.packet = *choices[a.node.Rand().IntN(len(choices))]
	g.lastResort = f.prospects[g.packet.Part] != untried
	f.prospects[g.packet.Part]++
	f.given[g.packet.Part]++
	return true
}

func (f *fragments) settleFragment(part schemes.Part, outcome transfer.Outcome) {
	if outcome == transfer.Taken {
		f.prospects[part] = spent
	} else {
		f.given[part]--
	}
}

// offered turns down a native packet that the node has or expects from another peer, and says which others not to offer.
// Left to the courier, the second of two like offers would keep its link idle for as long as the first takes.
func (a *agent) offered(from schemes.NodeID, p *transfer.Parcel) bool {
	if a.coded {
		return true
	}
	l := a.link(from)
	l.expected = schemes.Key{}
	_, to := a.destination(from, p)
	if to == nil {
		return false
	}
	m := holds{Purpose: p.Purpose, Item: p.Data.Item, Request: p.Request}
	for _, other := range a.links {
		if other.expected.Item == p.Data.Item {
			m.Expected = append(m.Expected, other.expected.Part)
		}
	}
	if to.innovative(p.Data) && (p.Count == lastResort || !slices.Contains(m.Expected, p.Data.Part)) {
		l.expected = p.Data.Key
		return true
	}
	for i := range to.packets {
		m.Parts = append(m.Parts, to.packets[i].Part)
	}
	slices.Sort(m.Parts)
	a.node.Send(from, &m)
	return false
}

// skip notes the native packets that a peer holds or expects. The offer that it answers was not declined for want of interest.
func (a *agent) skip(l *link, m *holds) {
	s := l.stream(m.Purpose, a.findItem(m.Item), m.Request)
	f := a.fragmentsOf(s)
	for _, part := range m.Expected {
		f.prospects[part] = max(f.prospects[part], doubtful)
	}
	for _, part := range m.Parts {
		f.prospects[part] = spent
	}
	s.exhaustedAt, s.corrected = 0, true
	a.supply(l)
}
