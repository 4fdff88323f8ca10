package automata

import (
	"slices"

	"github.com/dtnemu/dtnemu/schemes"
)

// place ranks a neighbour by contacts, from 1. Of two equals, the one known longer comes first.
func (c *conduct) place(p *acquaintance) int {
	ranked := slices.Clone(c.peers)
	slices.SortStableFunc(ranked, func(a, b *acquaintance) int { return b.contacts - a.contacts })
	return slices.Index(ranked, p) + 1
}

// checkBallot works out a contact's vote and report again, from the contacts and the reports that have reached the node.
func (w *witness) checkBallot(node, peer schemes.NodeID, m *ballot) {
	c := &w.nodes[node]
	p, got := c.peer(peer), vote{own: c.ownVote, peer: m.Direct, favourite: m.Indirect}
	c.ownVote = 0
	if !w.remembers() {
		return
	}
	e := encounter{place: c.place(p), known: p.reported, own: m.Score - got.own, peer: p.Score, withPeer: p.contacts}
	favourite := c.peer(p.Best)
	if p.reported && p.Best != node {
		e.favourite, e.peerWithFavourite = p.BestScore, p.BestContacts
		if favourite != nil {
			e.favouriteListed, e.withFavourite = c.place(favourite) <= w.topList, favourite.contacts
		}
	}
	want := e.cast(w.topList)
	got.countsFavourite = want.countsFavourite
	if want.countsFavourite {
		favourite.contacts++
	}
	if !w.casts.Holds(got == want && (want.favourite == 0 || m.For == p.Best)) {
		w.casts.Fail(node, "casts a vote on meeting %s that the cases of voting do not give", w.audit.Name(peer))
	}
	best := report{Score: m.Score, Best: schemes.Nobody}
	for _, n := range c.peers {
		if n.Score > best.BestScore {
			best.Best, best.BestScore, best.BestContacts = n.id, n.Score, n.contacts
		}
	}
	if !w.casts.Holds(m.report == best) {
		w.casts.Fail(node, "is mistaken about its best neighbour")
	}
}
