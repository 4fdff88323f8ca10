package check

import (
	"cmp"
	"slices"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/automata/internal/model"
)

type vote struct{ own, peer, favourite model.Weight }

// place ranks a neighbour by contacts, from 1. Of two equals, the one known longer comes first.
func (t *table) place(n *neighbour) int {
	ranked := slices.Clone(t.neighbours)
	slices.SortStableFunc(ranked, func(a, b *neighbour) int { return b.contacts - a.contacts })
	return slices.Index(ranked, n) + 1
}

// dueVote is the table of cases on the scheme's page. It credits the favourite with the contact where that says so.
func (w *judge) dueVote(c *conduct, n *neighbour, own model.Weight) vote {
	whole := model.Weight(w.topList+1-c.place(n)) * model.OneVote
	if whole <= 0 {
		return vote{}
	}
	hasBetter := n.Best != c.id && n.BestScore > max(own, n.Score)
	switch {
	case !n.reported, !hasBetter && n.Score >= own:
		return vote{peer: whole}
	case !hasBetter:
		return vote{own: whole}
	}
	through := n.BestContacts
	favourite := c.neighbour(n.Best)
	listed := favourite != nil && c.place(favourite) <= w.topList
	if listed {
		favourite.contacts++
		through += favourite.contacts
	}
	switch {
	case n.Score >= own:
		indirect := whole * model.Weight(through) / model.Weight(through+n.contacts)
		return vote{peer: whole - indirect, favourite: indirect}
	case listed:
		return vote{favourite: whole}
	}
	return vote{}
}

// checkBallot works out a contact's vote and report again. It takes the node's score as given, since the monitor recounts that.
func (w *judge) checkBallot(c *conduct, peer schemes.NodeID, m *model.Ballot) {
	cast := vote{own: c.ownVote, peer: m.Direct, favourite: m.Indirect}
	c.ownVote = 0
	n := c.neighbour(peer)
	if n == nil {
		return // no ballot was due, which has been reported
	}
	due := w.dueVote(c, n, m.Score-cast.own)
	candidate := schemes.Nobody
	if due.favourite > 0 {
		candidate = n.Best
	}
	if !w.casts.Holds(cast == due && m.For == candidate) {
		w.casts.Fail(c.id, "casts a vote on meeting %s that the cases of voting do not give", w.audit.Name(peer))
	}
	report := model.Report{Score: m.Score, Best: schemes.Nobody}
	if best := slices.MaxFunc(c.neighbours, func(a, b *neighbour) int { return cmp.Compare(a.Score, b.Score) }); best.Score > 0 {
		report = model.Report{Score: m.Score, Best: best.id, BestScore: best.Score, BestContacts: best.contacts}
	}
	if !w.casts.Holds(m.Report == report) {
		w.casts.Fail(c.id, "is mistaken about its best neighbour")
	}
}

// countBallot takes in the first ballot of a contact.
func (w *judge) countBallot(c *conduct, from schemes.NodeID, n *neighbour, m *model.Ballot) {
	contact := &c.peers.Find(from).Notes
	if contact.greeted {
		return
	}
	contact.greeted = true
	n.reported = true
	n.Report = m.Report
	if candidate := c.neighbour(m.For); candidate != nil {
		candidate.carried += m.Indirect
		c.expectDelivery(candidate)
	}
	if m.Caching {
		w.expectQueries(c, from, anyItem)
	}
	w.greeted(c, from, n, m.Caching, m.News)
}

func (c *conduct) expectDelivery(n *neighbour) {
	if p := c.peers.Present(n.id); p != nil && n.carried > 0 {
		p.Notes.delivered += n.carried
		n.carried = 0
		c.expect(act{deed: deliver, peer: n.id})
	}
}

func (w *judge) checkDelivery(c *conduct, to schemes.NodeID, m *model.CarriedVotes) {
	w.did(c, act{deed: deliver, peer: to})
	if due := c.peers.Find(to).Notes.delivered; !w.casts.Holds(m.Total == due) {
		w.casts.Fail(c.id, "has delivered votes of %v to %s in this contact, but has carried %v", m.Total, w.audit.Name(to), due)
	}
}
