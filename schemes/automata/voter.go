package automata

import (
	"slices"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/access"
)

// voter is a node of the paper's scheme: it votes (3.3) and updates its automaton (3.4).
type voter struct {
	*member
	topList     int
	asksSource  bool
	neighbours  table[candidate]
	score       tally
	probability float64
	links       []link
}

// candidate is what a voter keeps for a neighbour.
type candidate struct {
	reported bool
	report
	// carried holds the indirect votes that wait for it. Each contact empties it, so the entry expires no later than they would.
	carried weight
}

// link is the voting state of an open contact.
type link struct {
	peer  schemes.NodeID
	heard bool
	// delivered and counted are the carried votes that have gone each way.
	delivered, counted weight
}

func newVoter(node schemes.Node, p votingParams) schemes.Scheme {
	v := &voter{topList: p.VoteK, asksSource: p.AskSource, neighbours: table[candidate]{size: p.TableSize}, probability: initialProbability}
	policy := &byUtility{node: node}
	v.member = newMember(node, p.common, policy, v.neighbours.cachingNodes, access.Hooks{Heard: policy.heard, Ask: v.ask})
	v.audit("automata", variant{votes: true, topList: p.VoteK, asksSource: p.AskSource}, &v.neighbours.ids)
	return v
}

func (v *voter) Start() {
	v.setCaching(v.probability >= v.params.Threshold)
	v.params.everyInterval(v.node, v.update)
}

func (v *voter) ContactStart(peer schemes.NodeID) {
	v.member.ContactStart(peer)
	v.links = append(v.links, link{peer: peer})
	n := v.neighbours.meet(peer)
	cast := v.vote(n)
	if cast.own > 0 {
		v.score.add(v.neighbours.now, cast.own)
		v.node.Report(ownVote{cast.own})
	}
	b := &ballot{report: v.report(), Caching: v.caching, Direct: cast.peer, For: schemes.Nobody, News: v.news.tell(peer)}
	if cast.favourite > 0 {
		b.For, b.Indirect = n.state.Best, cast.favourite
	}
	v.node.Send(peer, b)
	v.deliver(peer, n)
	if v.asksSource {
		v.askSource(peer)
	}
}

func (v *voter) ContactEnd(peer schemes.NodeID, cut schemes.Cut) {
	v.links = slices.DeleteFunc(v.links, func(l link) bool { return l.peer == peer })
	v.member.ContactEnd(peer, cut)
}

func (v *voter) Receive(from schemes.NodeID, m schemes.Message, data *schemes.Data) {
	switch m := m.(type) {
	case *ballot:
		if l := v.link(from); !l.heard {
			l.heard = true
			v.count(from, m)
		}
	case *carriedVotes:
		if l := v.link(from); m.Total > l.counted {
			v.score.add(v.neighbours.now, m.Total-l.counted)
			l.counted = m.Total
		}
	default:
		v.member.Receive(from, m, data)
	}
}

func (v *voter) link(peer schemes.NodeID) *link {
	for i := range v.links {
		if v.links[i].peer == peer {
			return &v.links[i]
		}
	}
	return nil
}

// vote applies the rules to a neighbour that has just been met.
func (v *voter) vote(n *neighbour[candidate]) vote {
	e := encounter{place: v.neighbours.place(n), known: n.state.reported, own: v.score.total, peer: n.state.Score, withPeer: n.contacts}
	var favourite *neighbour[candidate]
	// A favourite that is this node counts as no better than either.
	if e.known && e.place <= v.topList && n.state.Best != v.node.ID() {
		e.favourite, e.peerWithFavourite = n.state.BestScore, n.state.BestContacts
		favourite = v.neighbours.find(n.state.Best)
		if favourite != nil {
			e.favouriteListed, e.withFavourite = v.neighbours.place(favourite) <= v.topList, favourite.contacts
		}
	}
	cast := e.cast(v.topList)
	if cast.countsFavourite {
		favourite.contacts++
	}
	return cast
}

func (v *voter) report() report {
	r := report{Score: v.score.total, Best: schemes.Nobody}
	for i := range v.neighbours.entries {
		if n := &v.neighbours.entries[i]; n.state.Score > r.BestScore {
			r.Best, r.BestScore, r.BestContacts = v.neighbours.ids[i], n.state.Score, n.contacts
		}
	}
	return r
}

// count takes in a peer's ballot. An indirect vote for a node that has left the table has no place, and is dropped.
func (v *voter) count(from schemes.NodeID, b *ballot) {
	v.score.add(v.neighbours.now, b.Direct)
	v.news.hear(from, b.Caching, b.News)
	if n := v.neighbours.find(from); n != nil {
		n.caching, n.state.reported, n.state.report = b.Caching, true, b.report
	}
	if b.Indirect > 0 {
		if n := v.neighbours.find(b.For); n != nil {
			n.state.carried += b.Indirect
			v.deliver(b.For, n)
		}
	}
	if b.Caching {
		v.askPeer(from)
		v.supply(from)
	}
}

// deliver sends a neighbour the votes carried for it, if it is in contact. They are not
// kept until confirmed: a lost vote is one of many, and this way none can count twice.
func (v *voter) deliver(to schemes.NodeID, n *neighbour[candidate]) {
	if l := v.link(to); l != nil && n.state.carried > 0 {
		l.delivered, n.state.carried = l.delivered+n.state.carried, 0
		v.node.Send(to, &carriedVotes{l.delivered})
	}
}

func (v *voter) update() {
	v.score.expire(v.neighbours.advance(v.params.Memory, v.node.Peers()))
	s := standing{own: v.score.total, best: v.report().BestScore}
	for i := range v.neighbours.entries {
		n := &v.neighbours.entries[i]
		if n.caching {
			s.caching.add(float64(n.state.Score))
		} else if n.state.reported {
			s.other.add(float64(n.state.Score))
		}
	}
	v.probability = s.learn(v.probability)
	v.node.Report(updated{
		Score: s.own, Rewarded: s.rewarded(), Probability: v.probability,
		Neighbours: len(v.neighbours.ids), TablePeak: v.neighbours.peak,
	})
	v.setCaching(v.probability >= v.params.Threshold)
}

// ask multicasts a query to the caching nodes near the requester (4.1).
func (v *voter) ask(q schemes.Query) {
	v.open(q)
	if source := q.Item.Source(); v.asksSource && v.link(source) != nil {
		v.askSource(source)
	}
	for _, id := range v.neighbours.cachingNodes() {
		if v.link(id) != nil {
			v.askPeer(id)
		} else {
			v.SendQuery(q, id, 0)
		}
	}
}
