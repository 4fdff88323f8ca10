package dac

import (
	"slices"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/dac/internal/check"
	"github.com/dtnemu/dtnemu/schemes/dac/internal/model"
	"github.com/dtnemu/dtnemu/schemes/transfer"
)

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
	f := a.fragmentsOf(g.stream)
	choices := f.best(pools, a.params.FragmentChoice == "least-given")
	if len(choices) == 0 {
		return false
	}
	g.packet = *choices[a.node.Rand().IntN(len(choices))]
	g.lastResort = f.prospects[g.packet.Part] != untried
	f.prospects[g.packet.Part]++
	f.given[g.packet.Part]++
	return true
}

// best lists the packets that have the best prospect and, if they are to go out evenly, have been given least.
func (f *fragments) best(pools []*pool, evenly bool) (choices []*schemes.Data) {
	before := func(p, q schemes.Part) bool {
		if f.prospects[p] != f.prospects[q] {
			return f.prospects[p] < f.prospects[q]
		}
		return evenly && f.given[p] < f.given[q]
	}
	listed := make([]bool, len(f.prospects))
	for _, p := range pools {
		for i := range p.packets {
			d := &p.packets[i]
			switch {
			case listed[d.Part] || f.prospects[d.Part] == spent:
			case len(choices) == 0 || before(d.Part, choices[0].Part):
				choices = append(choices[:0], d)
			case !before(choices[0].Part, d.Part):
				choices = append(choices, d)
			}
			listed[d.Part] = true
		}
	}
	return choices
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
	if a.Coded {
		return true
	}
	heeded, answer := a.screen(a.link(from), p)
	schemes.Tell(a.node, check.Screened{Peer: from, Parcel: *p, Heeded: heeded})
	if answer != nil {
		a.node.Send(from, answer)
	}
	return heeded
}

func (a *agent) screen(l *link, p *transfer.Parcel) (heeded bool, answer *model.Holds) {
	l.expected = schemes.Key{}
	to := a.destination(l.peer, p)
	if to == nil {
		return false, nil
	}
	m := &model.Holds{Purpose: p.Purpose, Item: p.Data.Item, Request: p.Request}
	for _, other := range a.links {
		if other.expected.Item == p.Data.Item {
			m.Expected = append(m.Expected, other.expected.Part)
		}
	}
	comesElsewhere := p.Count != model.LastResort && slices.Contains(m.Expected, p.Data.Part)
	if to.innovative(p.Data) && !comesElsewhere {
		l.expected = p.Data.Key
		return true, nil
	}
	for i := range to.packets {
		m.Parts = append(m.Parts, to.packets[i].Part)
	}
	slices.Sort(m.Parts)
	return false, m
}

// skip notes the native packets that a peer holds or expects. The offer that it answers was not declined for want of interest.
func (a *agent) skip(l *link, m *model.Holds) {
	s := l.stream(m.Purpose, a.findItem(m.Item), m.Request)
	f := a.fragmentsOf(s)
	for _, part := range m.Expected {
		f.prospects[part] = max(f.prospects[part], doubtful)
	}
	for _, part := range m.Parts {
		f.prospects[part] = spent
	}
	s.exhaustedAt = 0
	s.corrected = true
	a.supply(l)
}
