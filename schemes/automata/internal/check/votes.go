package check

import (
	"slices"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/automata/internal/model"
)

// place ranks a neighbour by contacts, from 1. Of two equals, the one known longer comes first.
func (c *conduct) place(p *acquaintance) int {
	ranked := slices.Clone(c.peers)
	slices.SortStableFunc(ranked, func(a, b *acquaintance) int { return b.contacts - a.contacts })
	return slices.Index(ranked, p) + 1
}

type vote struct{ own, peer, favourite model.Weight }

// dueVote is the table of cases on the scheme's page. It credits the favourite with the contact where that says so.
func (w *judge) dueVote(node schemes.NodeID, p *acquaintance, own model.Weight) vote {
	c := &w.nodes[node]
	whole := model.Weight(w.topList+1-c.place(p)) * model.OneVote
	if whole <= 0 {
		return vote{}
	}
	hasBetter := p.Best != node && p.BestScore > max(own, p.Score)
	switch {
	case !p.reported, !hasBetter && p.Score >= own:
		return vote{peer: whole}
	case !hasBetter:
		return vote{own: whole}
	}
	through := p.BestContacts
	favourite := c.peer(p.Best)
	listed := favourite != nil && c.place(favourite) <= w.topList
	if listed {
		favourite.contacts++
		through += favourite.contacts
	}
	switch {
	case p.Score >= own:
		indirect := whole * model.Weight(through) / model.Weight(through+p.contacts)
		return vote{peer: whole - indirect, favourite: indirect}
	case listed:
		return vote{favourite: whole}
	}
	return vote{}
}

// checkBallot works out a contact's vote and report again, from the contacts and the reports that have reached the node.
func (w *judge) checkBallot(node, peer schemes.NodeID, m *model.Ballot) {
	c := &w.nodes[node]
	p, got := c.peer(peer), vote{own: c.ownVote, peer: m.Direct, favourite: m.Indirect}
	c.ownVote = 0
	if !w.remembers() {
		return
	}
	want := w.dueVote(node, p, m.Score-got.own)
	if !w.casts.Holds(got == want && (want.favourite == 0 || m.For == p.Best)) {
		w.casts.Fail(node, "casts a vote on meeting %s that the cases of voting do not give", w.audit.Name(peer))
	}
	best := model.Report{Score: m.Score, Best: schemes.Nobody}
	for _, n := range c.peers {
		if n.Score > best.BestScore {
			best.Best, best.BestScore, best.BestContacts = n.id, n.Score, n.contacts
		}
	}
	if !w.casts.Holds(m.Report == best) {
		w.casts.Fail(node, "is mistaken about its best neighbour")
	}
}
