package automata

import (
	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/automata/internal/check"
	"github.com/dtnemu/dtnemu/schemes/automata/internal/model"
)

// link is the voting state of an open contact.
type link struct {
	peer  schemes.NodeID
	heard bool
	// delivered and counted are the carried votes that have gone each way.
	delivered, counted model.Weight
}

func (v *voter) link(peer schemes.NodeID) *link {
	for i := range v.links {
		if v.links[i].peer == peer {
			return &v.links[i]
		}
	}
	return nil
}

// sendBallot votes on a neighbour that has just been met, and reports to it (3.3).
func (v *voter) sendBallot(n *neighbour[candidate]) {
	cast := v.vote(n)
	if cast.own > 0 {
		v.score.add(v.neighbours.now, cast.own)
		v.node.Report(check.OwnVote{Weight: cast.own})
	}
	b := &model.Ballot{Report: v.report(), Caching: v.caching, Direct: cast.peer, For: schemes.Nobody, News: v.news.tell(n.id)}
	if cast.favourite > 0 {
		b.Indirect = cast.favourite
		b.For = n.state.Best
	}
	v.node.Send(n.id, b)
}

// vote divides the weight of a contact, and may count it as one with the neighbour's favourite too.
func (v *voter) vote(n *neighbour[candidate]) vote {
	e := encounter{place: v.neighbours.place(n), known: n.state.reported, own: v.score.total, peer: n.state.Score, withPeer: n.contacts}
	var favourite *neighbour[candidate]
	// A favourite that is this node counts as no better than either.
	if e.known && n.state.Best != v.node.ID() {
		e.favourite = n.state.BestScore
		e.peerWithFavourite = n.state.BestContacts
		favourite = v.neighbours.find(n.state.Best)
	}
	if favourite != nil {
		e.favouriteListed = v.neighbours.place(favourite) <= v.topList
		e.withFavourite = favourite.contacts
	}
	cast := e.cast(v.topList)
	if cast.countsFavourite {
		favourite.contacts++
	}
	return cast
}

// report names as best, of neighbours with equal scores, the one known longest.
func (v *voter) report() model.Report {
	r := model.Report{Score: v.score.total, Best: schemes.Nobody}
	for n := range v.neighbours.all() {
		if n.state.Score > r.BestScore {
			r.Best, r.BestScore, r.BestContacts = n.id, n.state.Score, n.contacts
		}
	}
	return r
}

// countBallot takes in a peer's ballot, once in a contact.
func (v *voter) countBallot(from schemes.NodeID, b *model.Ballot) {
	l := v.link(from)
	if l.heard {
		return
	}
	l.heard = true
	v.score.add(v.neighbours.now, b.Direct)
	v.news.hear(from, b.Caching, b.News)
	if n := v.neighbours.find(from); n != nil {
		n.caching = b.Caching
		n.state.reported = true
		n.state.Report = b.Report
	}
	if b.Indirect > 0 {
		v.carry(b.For, b.Indirect)
	}
	if b.Caching {
		v.askPeer(from)
		v.supply(from)
	}
}

// carry keeps an indirect vote for a neighbour. One for a node that has left the table has no place, and is dropped.
func (v *voter) carry(to schemes.NodeID, votes model.Weight) {
	if n := v.neighbours.find(to); n != nil {
		n.state.carried += votes
		v.deliver(n)
	}
}

// deliver sends a neighbour the votes carried for it, if it is in contact. They are not
// kept until confirmed: a lost vote is one of many, and this way none can count twice.
func (v *voter) deliver(n *neighbour[candidate]) {
	if l := v.link(n.id); l != nil && n.state.carried > 0 {
		l.delivered += n.state.carried
		n.state.carried = 0
		v.node.Send(n.id, &model.CarriedVotes{Total: l.delivered})
	}
}

func (v *voter) countCarried(from schemes.NodeID, m *model.CarriedVotes) {
	if l := v.link(from); m.Total > l.counted {
		v.score.add(v.neighbours.now, m.Total-l.counted)
		l.counted = m.Total
	}
}
