package check

import (
	"cmp"
	"slices"
	"time"

	"github.com/dtnemu/dtnemu/schemes/dac/internal/model"
	"github.com/dtnemu/dtnemu/schemes/internal/witness"
	"github.com/dtnemu/dtnemu/schemes/transfer"
)

// stage is what is left of an item's reallocation with a peer.
type stage uint8

const (
	decided stage = iota
	toReview
	toDecide
)

// predictabilitiesSent ends the opening of a contact, whose reviews may have emptied the cache.
func (c *conduct) predictabilitiesSent(p *peer) {
	p.Notes.greeted = true
	if !c.inCommunity {
		return
	}
	c.checkTables() // the peer counts on their coming first
	switch {
	case !slices.ContainsFunc(c.ledgers, func(l *ledger) bool { return l.cache.rank() > 0 }):
	case p.Notes.acquainted:
		p.Notes.awaitsPeer = true
	case c.isMember(p.ID) || len(c.members) < c.params.CommunityLimit:
		c.oweReallocation(p, c.opening())
	}
}

func (c *conduct) predictabilitiesCame(p *peer) {
	if p.Notes.awaitsPeer {
		p.Notes.awaitsPeer = false
		c.oweReallocation(p, 0)
	}
}

func (c *conduct) oweReallocation(p *peer, after time.Duration) {
	p.Notes.reallocatesAt = c.audit.Now().Add(after)
	c.reallocates.Owe(witness.ToPeer(c.id, p.ID), after)
}

func (c *conduct) reallocatesWith(p *peer) {
	c.checkReallocated()
	c.requireAbout(c.cases, p.Open && p.Notes.reallocatesAt == c.audit.Now(), p.ID, "reallocates with %s when that is not due")
	p.Notes.reallocatesAt = 0
	c.reallocates.Met(witness.ToPeer(c.id, p.ID))
	c.partner = p.ID
	for _, l := range c.ledgers {
		if _, known := l.find(p.ID); known && c.inCommunity {
			l.reallocation = toReview
		}
	}
}

// isSelected reports whether the bounds of the more central members leave some of the cost.
func (c *conduct) isSelected(l *ledger, candidate model.Row) bool {
	ahead := 0
	for _, r := range c.live(l) {
		if cmp.Or(cmp.Compare(candidate.Centrality, r.Centrality), cmp.Compare(r.Node, candidate.Node)) < 0 {
			ahead += int(r.Bound)
		}
	}
	return candidate.Bound > 0 && float64(ahead) < c.limit(l)
}

func (c *conduct) reallocating(f Reallocating) {
	l := c.ledger(f.Item)
	c.requireAbout(c.cases, l.reallocation == toDecide && f.Peer == c.partner, f.Peer, "reallocates with %s without a cache, its record or a review of its own")
	l.reallocation = decided

	theirs := l.rowOf(f.Peer)
	want := model.NeitherSelected
	switch self, other := c.isSelected(l, l.own.Row), c.isSelected(l, theirs); {
	case self && other:
		want = model.BothSelected
	case self:
		want = model.SelfSelected
	case other:
		want = model.PeerSelected
	}
	if !c.cases.Holds(f.Case == want) {
		c.cases.Fail(c.id, "finds case %d with %s, where its table gives case %d", f.Case, c.audit.Name(f.Peer), want)
	}

	stopsAtBound := !c.Coded || c.params.SkipFull
	isFull := int(theirs.Rank) == l.Packets || (stopsAtBound && theirs.Rank >= theirs.Bound)
	if want <= model.PeerSelected && !isFull {
		share := c.peers.Find(f.Peer).Notes.flow(cause{purpose: transfer.Replace, item: f.Item})
		share.left = l.cache.rank()
		share.moves = want == model.PeerSelected
	}
	p := c.planCache(c.cases, l, "does not delete its cache just when neither is selected and the cost is reached")
	if want == model.NeitherSelected && c.costReached(l) {
		p.want = nil
	}
}

func (c *conduct) shareTaken(g *gift) {
	c.movedPacket()
	g.flow.left--
	if g.flow.moves {
		c.moved = append(c.moved, g.packet.Key)
	}
}

func (c *conduct) checkReallocated() {
	for _, l := range c.ledgers {
		switch {
		case l.reallocation != decided:
			c.requireAbout(c.cases, false, c.partner, "leaves out an item when it reallocates with %s")
		case l.trimmed:
			c.require(c.cases, false, "gives up a cached packet that has not moved to a peer")
		}
	}
	if len(c.moved) > 0 {
		c.require(c.cases, false, "keeps a packet that has moved to a peer")
	}
}
