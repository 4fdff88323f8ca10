package refresh

import (
	"cmp"
	"slices"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/transfer"
)

// tree is the schemes in which each node refreshes its own children (section 3).
type tree struct {
	member
	params treeParams
	// relays is nil in a scheme that uses none.
	relays *relays
	// children is in the order of their nodes.
	children []*child
}

// child is a parent's record of one child. It may be out of date, since it changes only when the two meet.
type child struct {
	of      *subscription
	node    schemes.NodeID
	term    term
	version schemes.Version
	expires schemes.Time
	// delivery is nil while the child is thought to have the parent's version.
	delivery *delivery
}

// delivery is the attempt to bring one update to one child.
type delivery struct {
	update schemes.Key
	// carriers starts with the child itself, for the parent's own transfer. The rest are relays.
	carriers []*carrier
	// best is the highest utility among the parent and its relays, and failure the chance that all fail.
	best, failure float64
	// recruiting is whether more relays are wanted.
	recruiting bool
}

// carrier is a peer to which a delivery's update is to be sent.
type carrier struct {
	node schemes.NodeID
	// ticket is 0 unless the courier has the parcel.
	ticket schemes.Ticket
	done   bool
}

func newTree(node schemes.Node, p treeParams) *tree {
	t := &tree{params: p}
	t.init(node, t)
	t.audit(false, p.Reattach, t.wrongTree)
	t.courier.Handle(toApply, transfer.Handler{Wanted: t.wantsUpdate, Arrived: t.updateArrived})
	return t
}

func (t *tree) Start() {
	if t.relays != nil {
		t.relays.contacts.since = t.node.Now()
	}
}

func (t *tree) ContactStart(peer schemes.NodeID) {
	if t.relays != nil {
		t.relays.contacts.start(peer, t.node.Now())
	}
	t.member.ContactStart(peer)
}

func (t *tree) ContactEnd(peer schemes.NodeID, cut schemes.Cut) {
	if t.relays != nil {
		t.relays.contacts.end(peer, t.node.Now())
	}
	t.member.ContactEnd(peer, cut)
}

func (t *tree) Receive(from schemes.NodeID, m schemes.Message, data *schemes.Data) {
	switch m := m.(type) {
	case *standing:
		t.heardChild(from, m)
	case *seek:
		// A child that seeks has left, and the rest of its update would only hold up its new copy.
		t.dropChildren(func(c *child) bool { return c.node == from && c.of.Item == m.Item })
		t.member.Receive(from, m, data)
	case *gone:
		if s := t.subscription(m.Item); s != nil && s.parent() == from && s.parentTerm == m.Term {
			t.leave(s)
		}
	case *probe:
		t.relays.answer(from, m)
	case *rates:
		t.relays.consider(from, m)
	default:
		t.member.Receive(from, m, data)
	}
}

func (t *tree) greet(peer schemes.NodeID) {
	for _, s := range t.subscriptions {
		if s.parent() == peer {
			t.tellParent(s)
		}
	}
	t.dropExpiredChildren()
	for _, c := range t.children {
		if c.delivery == nil {
			continue
		}
		for _, to := range c.delivery.carriers {
			if to.node == peer {
				t.send(c, to)
			}
		}
	}
	if t.relays != nil {
		t.relays.greet(peer)
	}
}

func (t *tree) changed(s *subscription) {
	if parent := s.parent(); parent != schemes.Nobody {
		t.node.Report(schemes.Parent{Item: s.Item, Node: parent})
	}
	if t.inContact(s.parent()) {
		t.tellParent(s)
	}
	t.reviewChildren(s)
}

func (t *tree) reviewChildren(s *subscription) {
	t.dropExpiredChildren()
	if s.term == 0 {
		t.dropChildren(func(c *child) bool { return c.of == s })
	}
	for _, c := range t.children {
		if c.of == s {
			t.regenerate(c)
		}
	}
}

func (t *tree) tellParent(s *subscription) {
	t.node.Send(s.parent(), &standing{
		Item: s.Item, Term: s.term, ParentTerm: s.parentTerm, Version: s.version(), Left: s.copy.Expires.Sub(t.node.Now()),
	})
}

// heardChild also adopts: a new child, one that a relay kept alive past the recorded expiry, and the source's after a restart.
func (t *tree) heardChild(from schemes.NodeID, m *standing) {
	s := t.subscription(m.Item)
	if s == nil {
		return
	}
	if s.term != m.ParentTerm {
		if t.params.Reattach {
			t.node.Send(from, &gone{Item: m.Item, Term: m.ParentTerm})
		}
		return
	}
	t.dropExpiredChildren()
	t.dropChildren(func(c *child) bool { return c.of == s && c.node == from && c.term != m.Term })
	i, known := slices.BinarySearchFunc(t.children, from, func(c *child, node schemes.NodeID) int {
		return cmp.Or(cmp.Compare(c.node, node), cmp.Compare(c.of.Item, s.Item))
	})
	if !known {
		t.children = slices.Insert(t.children, i, &child{of: s, node: from, term: m.Term})
	}
	if c := t.children[i]; m.Version >= c.version {
		c.version, c.expires = m.Version, t.node.Now().Add(m.Left)
		t.regenerate(c)
	}
}

func (t *tree) dropExpiredChildren() {
	now := t.node.Now()
	t.dropChildren(func(c *child) bool { return c.expires <= now })
}

func (t *tree) dropChildren(lost func(*child) bool) {
	t.children = slices.DeleteFunc(t.children, func(c *child) bool {
		if !lost(c) {
			return false
		}
		t.abandon(c)
		return true
	})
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

// regenerate makes the update from the child's version to the parent's, since updates cannot be merged (figure 2b).
func (t *tree) regenerate(c *child) {
	update := c.of.update(c.version, 0).Key
	if c.delivery != nil && c.delivery.update == update {
		return
	}
	t.abandon(c)
	if c.version >= c.of.version() {
		return
	}
	direct := &carrier{node: c.node}
	c.delivery = &delivery{update: update, carriers: []*carrier{direct}}
	if t.relays != nil {
		t.relays.assess(c)
	}
	t.node.Report(due{Child: c.node, Update: update, Utility: c.delivery.best})
	if t.inContact(c.node) {
		t.send(c, direct)
	}
}

// send gives a child's update to a peer in contact. The transfer resumes where the last one stopped.
func (t *tree) send(c *child, to *carrier) {
	if to.done || to.ticket != 0 {
		return
	}
	// A relay stores an update once, so it must outlast the copies of later children that need it too.
	update := c.of.update(c.version, t.node.Now().Add(c.of.Lifetime).Add(c.of.Lifetime))
	p := transfer.Parcel{Purpose: toApply, Data: update, Target: c.node, Group: int32(c.term)}
	if to.node != c.node {
		p.Purpose, p.Until = toCarry, c.expires
	}
	to.ticket = t.courier.Give(to.node, p, func(outcome transfer.Outcome) {
		to.ticket, to.done = 0, outcome != transfer.Unconfirmed
		switch {
		case to.node != c.node:
		case outcome == transfer.Taken:
			c.version, c.expires = c.of.version(), t.node.Now().Add(c.of.Lifetime)
			t.abandon(c)
		case outcome == transfer.Declined: // it has left, or else its next standing brings it back
			t.dropChildren(func(other *child) bool { return other == c })
		}
	})
}

func (t *tree) wantsUpdate(_ schemes.NodeID, p *transfer.Parcel) bool {
	s := t.subscription(p.Data.Item)
	return s.fits(p.Data.Key) && s.term == term(p.Group)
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

func (t *tree) shed() {
	if t.relays != nil {
		t.relays.dropErrands(func(*errand) bool { return t.spare() < 0 })
	}
}
