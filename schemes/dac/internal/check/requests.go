package check

import (
	"slices"
	"time"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/dac/internal/model"
	"github.com/dtnemu/dtnemu/schemes/internal/lists"
	"github.com/dtnemu/dtnemu/schemes/internal/witness"
)

// heardRequest is a request that has reached a node. It is Done as soon as the node can know that.
type heardRequest struct {
	model.Request
	ledger  *ledger
	relayed pool
	// active is set from when the node takes it up until it closes it. One frame can hold news that it has yet to act on.
	active bool
	// heard is when it first came, by the node's clock. As it stands it came as this change, from this peer.
	heard     schemes.Time
	changedAt uint64
	from      schemes.NodeID
	// These are the true times at which the node's timers end it, and next repeat it.
	forgotten, retold schemes.Time
	// resumed is whether its download has ever had room again.
	resumed bool
	// told holds what each peer has been sent, or has sent itself.
	told []telling
}

type telling struct {
	peer schemes.NodeID
	done bool
	at   schemes.Time
}

// briefing says up to which change a peer has been told of requests, and when it was last told all that were open.
type briefing struct {
	upTo   uint64
	inFull schemes.Time
}

func (c *conduct) request(id schemes.RequestID) *heardRequest {
	for _, r := range c.requests {
		if r.ID == id {
			return r
		}
	}
	return nil
}

func (r *heardRequest) telling(peer schemes.NodeID) *telling {
	for i := range r.told {
		if r.told[i].peer == peer {
			return &r.told[i]
		}
	}
	return nil
}

func (r *heardRequest) tell(peer schemes.NodeID, done bool, now schemes.Time) {
	if t := r.telling(peer); t != nil {
		*t = telling{peer, t.done || done, now}
	} else {
		r.told = append(r.told, telling{peer, done, now})
	}
}

func (r *heardRequest) quarter() time.Duration { return r.Patience / model.Retellings }
func (r *heardRequest) period() time.Duration  { return max(r.quarter(), time.Second) }

// hear returns the node's record of a request, or nil if that has come too late.
func (c *conduct) hear(from schemes.NodeID, heard model.Request) *heardRequest {
	r := c.request(heard.ID)
	switch left := heard.Deadline.Sub(c.clock()); {
	case r == nil && left > 0:
		r = &heardRequest{Request: heard, ledger: c.describe(heard.Description), heard: c.clock(), from: from, forgotten: c.audit.Now().Add(left)}
		c.requests = append(c.requests, r)
	case r != nil && heard.Done && !r.Done:
		r.Done = true
		r.from = from
	}
	return r
}

func (c *conduct) requestsCame(from schemes.NodeID, m *model.Requests) {
	for _, heard := range m.List {
		if heard.ID.Node() == c.id && !heard.Done && c.request(heard.ID) == nil {
			c.relearnt()
		}
		r := c.hear(from, heard)
		if r != nil {
			r.tell(from, heard.Done, c.audit.Now())
		}
	}
}

func (c *conduct) opened(id schemes.RequestID) {
	r := c.request(id)
	isNew := r != nil && r.changedAt == 0
	c.require(c.floods, isNew, "takes up a request that it knows already, or whose deadline has come")
	if !isNew {
		return
	}
	r.active = !r.Done
	r.changedAt = c.change()
	if r.Done || id.Node() != c.id {
		return
	}
	l := r.ledger
	if len(l.awaited) == 0 {
		c.atHand = append(c.atHand, packetsOf(c.pools(l, schemes.Nobody))...)
	}
	l.awaited = append(l.awaited, r)
	c.oweRetelling(r)
}

func (c *conduct) closed(id schemes.RequestID) {
	r := c.request(id)
	isOver := r != nil && (r.Done || r.forgotten == c.audit.Now())
	c.require(c.floods, isOver, "ends a request that is neither complete nor at its deadline")
	if !isOver {
		return
	}
	r.Done, r.active = true, false
	r.changedAt = c.change()
	r.ledger.awaited = lists.Without(r.ledger.awaited, r)
	c.retells.Met(witness.OwnAbout(c.id, id))
	for p := range c.peers.InContact() {
		if g := p.Notes.gift; g != nil && g.flow.request == id {
			p.Notes.gift = nil
		}
	}
}

func (c *conduct) expired(id schemes.RequestID) {
	r := c.request(id)
	isDue := r != nil && !r.active && r.forgotten == c.audit.Now()
	c.require(c.floods, isDue, "forgets a request before its deadline, or without ending its work for it")
	if !isDue {
		return
	}
	c.keepFirst(&r.relayed, 0)
	c.requests = lists.Without(c.requests, r)
	for p := range c.peers.All() {
		if b := p.Notes.briefing; b != nil && c.clock().Sub(b.inFull).Abs() > r.Patience {
			p.Notes.briefing = nil
		}
	}
	c.reviewRoom()
}

func (c *conduct) oweRetelling(r *heardRequest) {
	r.retold = c.audit.Now().Add(r.period())
	c.retells.Owe(witness.OwnAbout(c.id, r.ID), r.period())
}

func (c *conduct) retelling(id schemes.RequestID) {
	r := c.request(id)
	isDue := r != nil && r.active && r.retold == c.audit.Now()
	c.require(c.repeated, isDue, "repeats a request that is not its own, has ended or is not due")
	if !isDue {
		return
	}
	for p := range c.peers.InContact() {
		if c.clock().Sub(p.Met).Abs() >= r.period() {
			p.Notes.requestsDue = append(p.Notes.requestsDue, r.Request)
		}
		if r.resumed && !r.ledger.stalled {
			p.Notes.resumesDue = append(p.Notes.resumesDue, id)
		}
	}
	c.oweRetelling(r)
}

func (c *conduct) openWithRequests(p *peer) {
	var inFull schemes.Time
	if b := p.Notes.briefing; b != nil {
		inFull = b.inFull
	}
	repeatsAll := false
	for _, r := range c.requests {
		if r.Done {
			continue
		}
		repeatsAll = repeatsAll || c.clock().Sub(inFull).Abs() >= r.quarter()
		// This is what the briefings are for, and it is judged without them.
		t := r.telling(p.ID)
		if t != nil && c.audit.Steady(c.id) && c.audit.Now().Sub(t.at) >= r.quarter() {
			c.repeats.Owe(witness.ToPeerAbout(c.id, p.ID, r.ID), 0)
		}
	}
	c.brief(p, func(r *heardRequest) bool { return repeatsAll || r.ID.Node() == c.id })
	if repeatsAll {
		p.Notes.briefing.inFull = c.clock()
	}
}

func (c *conduct) spreading() {
	c.checkCollected()
	c.reviewRoom()
	for p := range c.peers.InContact() {
		c.brief(p, func(*heardRequest) bool { return false })
	}
}

// brief makes due the requests that are news to a peer, and the open ones that are repeated.
func (c *conduct) brief(p *peer, isRepeated func(*heardRequest) bool) {
	if len(c.requests) == 0 {
		return
	}
	n := &p.Notes
	isFirst := n.briefing == nil
	if isFirst {
		n.briefing = &briefing{inFull: c.clock()}
	}
	for _, r := range c.requests {
		isNews := r.changedAt > n.briefing.upTo && r.from != p.ID
		switch {
		case isNews || (!r.Done && isRepeated(r)):
			n.requestsDue = append(n.requestsDue, r.Request)
		case isFirst && !r.Done:
			n.briefing.inFull = min(n.briefing.inFull, r.heard)
		}
	}
	n.briefing.upTo = c.changes
}

func (c *conduct) requestsSent(p *peer, m *model.Requests) {
	isDue := len(m.List) > 0 && slices.Equal(m.List, p.Notes.requestsDue)
	c.requireAbout(c.floods, isDue, p.ID, "tells %s of other requests than those that are news to it or due again")
	p.Notes.requestsDue = nil
	for _, sent := range m.List {
		if r := c.request(sent.ID); r != nil {
			r.tell(p.ID, sent.Done, c.audit.Now())
			c.repeats.Met(witness.ToPeerAbout(c.id, p.ID, r.ID))
		}
	}
}

func (c *conduct) checkRequests() {
	for _, r := range c.requests {
		upToDate := r.changedAt > 0 && r.active != r.Done && r.forgotten > c.audit.Now()
		c.requireAbout(c.floods, upToDate, r.ID.Node(), "ignores a request of %s, or that it has ended")
	}
}

// checkTold checks that a peer knows of each request what the node does.
func (c *conduct) checkTold(p *peer) {
	for _, r := range c.requests {
		t := r.telling(p.ID)
		c.requireAbout(c.floods, t != nil && t.done == r.Done, p.ID, "has not told %s of a download, or that it is complete")
	}
	c.requireAbout(c.repeated, len(p.Notes.requestsDue) == 0, p.ID, "does not tell %s of a request that is due again")
}
