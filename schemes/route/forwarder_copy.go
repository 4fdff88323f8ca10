package route

import (
	"slices"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/transfer"
)

// forwarded is a copy that the node forwards.
type forwarded struct {
	transfer.Parcel
	rule *Rule
	// tried holds the peers in contact that have had or refused the copy.
	tried  []schemes.NodeID
	offers []openOffer
	ended  bool
	// owed is whether the copy came from a peer and no other has taken it yet.
	owed bool
	// overdue frees carried data on time. Left until the next contact, it would answer the node's own queries.
	overdue schemes.Timer
}

type openOffer struct {
	peer   schemes.NodeID
	ticket schemes.Ticket
}

// isOfferedToTarget needs only the first offer, since one to the target withdraws all others.
func (c *forwarded) isOfferedToTarget() bool {
	return len(c.offers) > 0 && c.offers[0].peer == c.Target
}

// advance offers a copy to its target if that is among the peers, and else to the best of them, or to all better ones.
func (f *Forwarder) advance(c *forwarded, peers []schemes.NodeID) {
	if !f.isLive(c) {
		return
	}
	own := f.metric.Weight(c.Target)
	if slices.Contains(peers, c.Target) && !slices.Contains(c.tried, c.Target) {
		f.withdraw(c)
		f.offer(c, c.Target, own)
		return
	}
	if c.isOfferedToTarget() || (f.mode == Handover && len(c.offers) > 0) {
		return
	}
	best, toBeat := schemes.Nobody, own
	for _, peer := range peers {
		weight := f.metric.PeerWeight(peer, c.Target)
		switch {
		case weight <= toBeat || slices.Contains(c.tried, peer):
		case c.rule.Allow != nil && !c.rule.Allow(peer, &c.Parcel, weight):
		case f.mode == Replicate:
			f.offer(c, peer, own)
		default:
			best, toBeat = peer, weight
		}
	}
	if best != schemes.Nobody {
		f.offer(c, best, own)
	}
}

func (f *Forwarder) offer(c *forwarded, peer schemes.NodeID, own float64) {
	c.Weight = own
	c.tried = append(c.tried, peer)
	f.probe.relaying(c, peer)
	ticket := f.courier.Give(peer, c.Parcel, func(outcome transfer.Outcome) { f.settle(c, peer, outcome) })
	c.offers = append(c.offers, openOffer{peer, ticket})
}

func (f *Forwarder) settle(c *forwarded, peer schemes.NodeID, outcome transfer.Outcome) {
	if c.ended {
		return
	}
	c.offers = slices.DeleteFunc(c.offers, func(o openOffer) bool { return o.peer == peer })
	switch outcome {
	case transfer.Taken:
		if c.owed {
			c.owed = false
			f.passed++
		}
		if f.mode == Handover || peer == c.Target {
			f.end(c)
		}
		if c.rule.Handed != nil {
			c.rule.Handed(peer, &c.Parcel)
		}
	case transfer.Declined:
		goesOn := peer != c.Target
		if c.rule.Refused != nil {
			goesOn = c.rule.Refused(peer, &c.Parcel)
		}
		if !goesOn {
			f.end(c)
		}
	}
	f.probe.chances(f.node.Peers(), c)
	f.advance(c, f.node.Peers())
}

func (f *Forwarder) withdraw(c *forwarded) {
	for _, o := range c.offers {
		f.courier.Withdraw(o.peer, o.ticket)
	}
	c.offers = nil
}

// hasLapsed reports whether a copy has expired, or lost the data that its scheme keeps for it.
func (f *Forwarder) hasLapsed(c *forwarded) bool {
	if c.Expired(f.node.Now()) {
		return true
	}
	return c.rule.Cached && c.Data.Size > 0 && f.node.Store().Areas(c.Data.Key) == 0
}

// isLive ends a copy that has lapsed, and reports whether it goes on.
func (f *Forwarder) isLive(c *forwarded) bool {
	if !c.ended && f.hasLapsed(c) {
		f.end(c)
	}
	return !c.ended
}

// watchDeadline waits again if the node's clock has been set back meanwhile.
func (f *Forwarder) watchDeadline(c *forwarded) {
	c.overdue = f.node.After(c.Until.Sub(f.node.Now()), func() {
		if f.isLive(c) {
			f.watchDeadline(c)
		}
	})
}

func (f *Forwarder) end(c *forwarded) {
	if c.ended {
		return
	}
	f.probe.ended(c)
	c.ended = true
	if c.overdue != nil {
		c.overdue.Stop()
	}
	f.withdraw(c)
	if c.rule.carries(&c.Parcel) {
		f.store.Release(c.Data.Key)
	}
}

// sweep clears out the copies that have ended. Elsewhere they are only marked, since callbacks run inside loops over them.
func (f *Forwarder) sweep() {
	now := f.node.Now()
	f.copies = slices.DeleteFunc(f.copies, func(c *forwarded) bool {
		if c.Expired(now) {
			f.end(c)
		}
		return c.ended
	})
}
