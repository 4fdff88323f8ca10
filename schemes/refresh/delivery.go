package refresh

import (
	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/refresh/internal/check"
	"github.com/dtnemu/dtnemu/schemes/refresh/internal/model"
	"github.com/dtnemu/dtnemu/schemes/transfer"
)

// delivery is a parent's attempt to bring one update to one child.
type delivery struct {
	update schemes.Key
	// carriers starts with the child itself, for the parent's own transfer. The rest are relays.
	carriers []*carrier
	search
}

// carrier is a peer to which a delivery's update is to be sent.
type carrier struct {
	node schemes.NodeID
	// ticket is 0 unless the courier has the parcel.
	ticket schemes.Ticket
	done   bool
}

// carrier returns nil unless the peer is one for the child's update.
func (c *child) carrier(peer schemes.NodeID) *carrier {
	if c.delivery == nil {
		return nil
	}
	for _, to := range c.delivery.carriers {
		if to.node == peer {
			return to
		}
	}
	return nil
}

// regenerate makes the update from the child's version to the parent's, since updates cannot be merged (figure 2b).
func (t *tree) regenerate(c *child) {
	update := c.of.updateKey(c.version)
	if c.delivery != nil && c.delivery.update == update {
		return
	}
	t.abandon(c)
	if c.version >= c.of.version() {
		return
	}
	direct := &carrier{node: c.node}
	c.delivery = &delivery{update: update, carriers: []*carrier{direct}}
	t.onDelivery(c)
	t.node.Report(check.Due{Child: c.node, Update: update, Utility: c.delivery.best})
	if t.inContact(c.node) {
		t.send(c, direct)
	}
}

// abandon stops the parent's transfers for a child. Relays that have the update go on.
func (t *tree) abandon(c *child) {
	if c.delivery == nil {
		return
	}
	for _, to := range c.delivery.carriers {
		if to.ticket != 0 {
			t.courier.Withdraw(to.node, to.ticket)
		}
	}
	c.delivery = nil
}

// send gives a child's update to a peer in contact. The transfer resumes where the last one stopped (section 4.2).
func (t *tree) send(c *child, to *carrier) {
	if to.done || to.ticket != 0 {
		return
	}
	// A relay stores an update once, so it must outlast the copies of later children that need it too.
	update := c.of.update(c.version, t.node.Now().Add(c.of.Lifetime).Add(c.of.Lifetime))
	p := transfer.Parcel{Purpose: model.ToApply, Data: update, Target: c.node, Group: int32(c.term)}
	if to.node != c.node {
		p.Purpose = model.ToCarry
		p.Until = c.expires
	}
	to.ticket = t.courier.Give(to.node, p, func(outcome transfer.Outcome) { t.settle(c, to, outcome) })
}

func (t *tree) settle(c *child, to *carrier, outcome transfer.Outcome) {
	to.ticket = 0
	to.done = outcome != transfer.Unconfirmed
	if to.node != c.node {
		return
	}
	switch outcome {
	case transfer.Taken:
		c.version = c.of.version()
		c.expires = t.node.Now().Add(c.of.Lifetime)
		t.abandon(c)
	case transfer.Declined: // it has left, or else its next standing brings it back
		t.dropChildren(func(other *child) bool { return other == c })
	}
}

func (t *tree) wantsUpdate(_ schemes.NodeID, p *transfer.Parcel) bool {
	s := t.subscription(p.Data.Item)
	return s.fits(p.Data.Key) && s.term == model.Term(p.Group)
}

func (t *tree) updateArrived(from schemes.NodeID, p *transfer.Parcel) bool {
	if !t.wantsUpdate(from, p) {
		return false
	}
	s := t.subscription(p.Data.Item)
	t.apply(s, p.Data)
	if from != s.parent() {
		t.announce(s)
	} else { // the confirmation tells the parent
		t.reviewChildren(s)
		t.inviteSeekers(s)
	}
	return true
}
