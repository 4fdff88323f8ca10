package refresh

import (
	"cmp"
	"slices"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/refresh/internal/check"
	"github.com/dtnemu/dtnemu/schemes/refresh/internal/model"
	"github.com/dtnemu/dtnemu/schemes/transfer"
)

// tree is a node that refreshes its own children (section 3). By itself it is the passive baseline.
type tree struct {
	member
	reattach bool
	// children is in the order of their nodes.
	children []*child
	// onDelivery is called when a child has a new delivery.
	onDelivery func(*child)
}

// child is a parent's record of one child. It may be out of date, since it changes only when the two meet.
type child struct {
	of      *subscription
	node    schemes.NodeID
	term    model.Term
	version schemes.Version
	expires schemes.Time
	// delivery is nil while the child is thought to have the parent's version.
	delivery *delivery
}

func newPassive(node schemes.Node, p model.TreeParams) schemes.Scheme {
	t := &tree{reattach: p.Reattach, onDelivery: func(*child) {}}
	t.init(node, t)
	t.audit(check.TreeRules(p), t.show)
	return t
}

func (t *tree) init(node schemes.Node, u updater) {
	t.member.init(node, u)
	t.courier.Handle(model.ToApply, transfer.Handler{Wanted: t.wantsUpdate, Arrived: t.updateArrived})
}

func (t *tree) Receive(from schemes.NodeID, m schemes.Message, data *schemes.Data) {
	switch m := m.(type) {
	case *model.Standing:
		t.heardChild(from, m)
	case *model.Seek:
		// A child that seeks has left, and the rest of its update would only hold up its new copy.
		t.dropChildren(func(c *child) bool { return c.node == from && c.of.Item == m.Item })
		t.member.Receive(from, m, data)
	case *model.Gone:
		s := t.subscription(m.Item)
		if s != nil && s.parent() == from && s.parentTerm == m.Term {
			t.leave(s)
		}
	default:
		t.member.Receive(from, m, data)
	}
}

// shed has nothing to drop, since a parent makes its updates on demand.
func (*tree) shed() {}

func (t *tree) greet(peer schemes.NodeID) {
	for _, s := range t.subscriptions {
		if s.parent() == peer {
			t.tellParent(s)
		}
	}
	t.dropExpiredChildren()
	for _, c := range t.children {
		if to := c.carrier(peer); to != nil {
			t.send(c, to)
		}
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

func (t *tree) tellParent(s *subscription) {
	t.node.Send(s.parent(), &model.Standing{
		Item: s.Item, Term: s.term, ParentTerm: s.parentTerm, Version: s.version(), Left: s.copy.Expires.Sub(t.node.Now()),
	})
}

func (t *tree) heardChild(from schemes.NodeID, m *model.Standing) {
	s := t.subscription(m.Item)
	if s == nil {
		return
	}
	if s.term != m.ParentTerm {
		if t.reattach {
			t.node.Send(from, &model.Gone{Item: m.Item, Term: m.ParentTerm})
		}
		return
	}
	c := t.adopt(s, from, m.Term)
	if m.Version >= c.version { // else a confirmation has overtaken the standing
		c.version = m.Version
		c.expires = t.node.Now().Add(m.Left)
		t.regenerate(c)
	}
}

// adopt finds or makes a child's record. A new child has none, nor has one that
// a relay kept alive past the recorded expiry, nor any of a source that has restarted.
func (t *tree) adopt(s *subscription, node schemes.NodeID, term model.Term) *child {
	t.dropExpiredChildren()
	t.dropChildren(func(c *child) bool { return c.of == s && c.node == node && c.term != term })
	i, known := slices.BinarySearchFunc(t.children, node, func(c *child, node schemes.NodeID) int {
		return cmp.Or(cmp.Compare(c.node, node), cmp.Compare(c.of.Item, s.Item))
	})
	if !known {
		t.children = slices.Insert(t.children, i, &child{of: s, node: node, term: term})
	}
	return t.children[i]
}

func (t *tree) reviewChildren(s *subscription) {
	t.dropExpiredChildren()
	if !s.inTree() {
		t.dropChildren(func(c *child) bool { return c.of == s })
	}
	for _, c := range t.children {
		if c.of == s {
			t.regenerate(c)
		}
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
