package check

import (
	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/transfer"
)

// stowing is what a node is doing with packets at this instant.
type stowing struct {
	arrival    *arrival
	collection *collection
	// atHand holds the packets that a new download has yet to consider.
	atHand []schemes.Data
	plan   *cachePlan
}

// arrival is a packet that has come, and what is still to be done with it.
type arrival struct {
	transfer.Parcel
	// taken is the verdict that is due.
	taken bool
	// toRelay, toDraw and toCollect are the steps that are left, and reviewed is whether the node's record is up to date for the draw.
	toRelay, toDraw, toCollect, reviewed bool
}

// collection is an innovative packet for the node's own download, for which room may be made.
type collection struct {
	ledger *ledger
	packet schemes.Data
	// fits is whether room can be made.
	fits bool
}

// destination returns the pool that a parcel is for, or nil if the node has no use or room for it.
func (c *conduct) destination(from schemes.NodeID, p *transfer.Parcel) *pool {
	l := c.findLedger(p.Data.Item)
	if l == nil || l.isHosted() {
		return nil
	}
	switch p.Purpose {
	case transfer.Reply:
		if len(l.awaited) > 0 && c.hasRoom(l) {
			return &l.download
		}
	case transfer.Push:
		if r := c.request(p.Request); r != nil && r.active && c.canCarry(p.Data) {
			return &r.relayed
		}
	case transfer.Replace:
		if c.inCommunity && c.isMember(from) && (c.cacheHasRoom(l) || c.mixes(l)) {
			return &l.cache
		}
	}
	return nil
}

func (c *conduct) judged(from schemes.NodeID, p *transfer.Parcel, wanted bool) {
	to := c.destination(from, p)
	isDue := to != nil && to.innovative(p.Data)
	c.require(c.intake, wanted == isDue, "wants a packet that it has no use or room for, or declines one that it has")
}

func (c *conduct) arrived(from *peer, p *transfer.Parcel) {
	from.Notes.coming = schemes.Key{}
	l, to := c.findLedger(p.Data.Item), c.destination(from.ID, p)
	a := &arrival{Parcel: *p, taken: to != nil, toCollect: l != nil}
	c.arrival = a
	switch {
	case to == nil:
	case p.Purpose == transfer.Replace:
		a.taken = c.planCaching(c.intake, l, p.Data)
	default:
		a.toRelay = p.Purpose == transfer.Push && to.innovative(p.Data)
		a.toDraw = c.inCommunity
	}
}

func (c *conduct) decided(taken bool) {
	a := c.arrival
	if a == nil {
		return // an offer was declined
	}
	c.arrival = nil
	c.require(c.intake, taken == a.taken, "confirms a packet that it has no use or room for, or does not confirm one that it has")
	c.require(c.intake, !a.toCollect, "does not consider a packet that has come for its own download")
	c.checkCollected()
	c.reviewRoom()
}

func (c *conduct) collecting(d schemes.Data) {
	c.endCollection()
	l := c.ledger(d.Item)
	if a := c.arrival; a != nil {
		a.toCollect = false
		c.require(c.intake, !a.toRelay, "does not keep a packet that it is to relay")
		c.checkDrawn(l, a)
	}
	c.atHand = without(c.atHand, d.Key)
	switch {
	case len(l.awaited) == 0 || !l.download.innovative(d):
	case l.download.rank()+1 < l.Packets:
		c.collection = &collection{l, d, c.hasRoom(l) || c.canCarry(d)}
	default:
		for _, r := range l.awaited {
			r.Done = true
			r.from = schemes.Nobody
		}
	}
}

func (c *conduct) carrying(id schemes.RequestID, d schemes.Data) {
	var to *pool
	switch a, own := c.arrival, c.collection; {
	case id == 0 && own != nil && own.packet.Key == d.Key:
		to = &own.ledger.download
		c.collection = nil
	case a != nil && a.toRelay && a.Request == id && a.Data.Key == d.Key:
		to = &c.request(id).relayed
		a.toRelay = false
	}
	c.require(c.intake, to != nil, "keeps a packet that is not innovative, or for which it has no use")
	if to != nil {
		c.carry(to, d)
	}
}

func (c *conduct) endCollection() {
	if own := c.collection; own != nil {
		c.require(c.intake, !own.fits, "does not add an innovative packet to its download")
		c.collection = nil
	}
}

func (c *conduct) checkCollected() {
	c.endCollection()
	for _, d := range c.atHand {
		c.require(c.intake, c.audit.Holds(c.id, d.Key) == 0, "begins a download without a packet that it holds")
	}
	c.atHand = nil
}

// checkAnswered checks that the frames of this instant have gone out to a peer.
func (c *conduct) checkAnswered(p *peer) {
	n := &p.Notes
	c.requireAbout(c.relays, n.greeted, p.ID, "does not send %s its predictabilities")
	if len(n.resumesDue) > 0 {
		c.requireAbout(c.resumes, false, p.ID, "does not tell %s that a download has room again")
	}
	if !c.Coded {
		c.requireAbout(c.natives, n.holdsDue == nil, p.ID, "does not tell %s which packets it has or is receiving")
	}
}
