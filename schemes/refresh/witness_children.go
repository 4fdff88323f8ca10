package refresh

import (
	"slices"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/transfer"
)

// childRules say whom a parent takes for its children, and what it sends for them. A parent forgets
// an expired child only when it next looks, so they are not applied to one whose clock has jumped.
type childRules struct {
	tends  schemes.Check
	brings schemes.Duty
}

// ward is what a parent must know of a child, by the frames that have reached it.
type ward struct {
	of      *place
	node    schemes.NodeID
	term    term
	version schemes.Version
	expires schemes.Time
	attempt
}

// attempt is the update that the parent has made for a ward, if any.
type attempt struct {
	update schemes.Key
	// relays holds all that were selected, and unserved those that have not answered.
	relays, unserved []schemes.NodeID
	search
}

func newChildRules(a schemes.Audit) childRules {
	return childRules{a.Check("refresh/children"), a.Duty("refresh/children", "offer an update to a relay that it has selected")}
}

func (c *conduct) ward(item schemes.ItemID, node schemes.NodeID) *ward {
	for _, k := range c.wards {
		if k.node == node && k.of.Item == item {
			return k
		}
	}
	return nil
}

func (c *conduct) disown(item schemes.ItemID, node schemes.NodeID) {
	c.wards = slices.DeleteFunc(c.wards, func(k *ward) bool { return k.of.Item == item && (k.node == node || node == schemes.Nobody) })
}

// needs returns the update from the ward's version to its parent's, or the zero key.
func (k *ward) needs() schemes.Key {
	if k.version >= k.of.version {
		return schemes.Key{}
	}
	return schemes.Key{Item: k.of.Item, Part: schemes.UpdatePart(k.version, k.of.version)}
}

func (k *ward) owed(node, peer schemes.NodeID) schemes.Obligation {
	return schemes.Obligation{Node: node, Peer: peer, About: uint64(k.of.Item)<<24 ^ uint64(k.node)}
}

// wards lists the children whose copies should not have expired.
func (w *witness) wards(node schemes.NodeID) (live []*ward) {
	for _, k := range w.nodes[node].wards {
		if k.expires > w.audit.Now() && w.audit.Steady(node) {
			live = append(live, k)
		}
	}
	return live
}

func (w *witness) adopt(node, child schemes.NodeID, p *place, m *standing) {
	c, now := &w.nodes[node], w.audit.Now()
	k := c.ward(p.Item, child)
	if k == nil || k.term != m.Term || k.expires <= now {
		c.disown(p.Item, child)
		k = &ward{of: p, node: child, term: m.Term}
		c.wards = append(c.wards, k)
	}
	if m.Version >= k.version {
		k.version, k.expires = m.Version, now.Add(m.Left)
		if k.update != k.needs() {
			k.attempt = attempt{}
		}
	}
}

func (w *witness) greetRelay(node, peer schemes.NodeID) {
	for _, k := range w.wards(node) {
		if slices.Contains(k.unserved, peer) {
			w.brings.Owe(k.owed(node, peer), 0)
		}
	}
}

func (w *witness) madeUpdate(node schemes.NodeID, c *conduct, f due) {
	if !w.audit.Steady(node) {
		return
	}
	k := c.ward(f.Update.Item, f.Child)
	if !w.tends.Holds(k != nil && k.expires > w.audit.Now() && f.Update == k.needs() && f.Update != k.update) {
		w.tends.Fail(node, "made %s for %s, which is no longer its child, needs another, or has had it made", w.audit.KeyName(f.Update), w.audit.Name(f.Child))
		return
	}
	k.attempt = attempt{update: f.Update}
	w.assessed(node, c, k, f.Utility)
}

// sendsFor returns the ward for which a parent gives a parcel, or nil if the parcel is no parent's update.
func (w *witness) sendsFor(node schemes.NodeID, f *transfer.Offering) *ward {
	p := &f.Parcel
	if isErrand := p.Purpose == toApply && p.Until != 0; w.floods || p.Purpose == firstCopy || isErrand || !w.audit.Steady(node) {
		return nil
	}
	k := w.nodes[node].ward(p.Data.Item, p.Target)
	if !w.tends.Holds(k != nil && k.term == term(p.Group) && k.needs() == p.Data.Key && (f.Peer == k.node || slices.Contains(k.unserved, f.Peer))) {
		w.tends.Fail(node, "gives %s an update that is outdated, for a former child, or not for it to carry", w.audit.Name(f.Peer))
		return nil
	}
	return k
}

func (w *witness) offeredUpdate(node schemes.NodeID, f *transfer.Offering) {
	// A relay passes on at once what it is handed, even if that has expired on its way.
	if until := f.Parcel.Until; until != 0 && f.Parcel.Purpose == toApply && !w.tends.Holds(until > w.audit.Clock(node) || w.nodes[node].taking) {
		w.tends.Fail(node, "still relays an update for %s, whose copy should have expired", w.audit.Name(f.Peer))
	}
	if k := w.sendsFor(node, f); k != nil {
		w.brings.Met(k.owed(node, f.Peer))
		if !w.tends.Holds(k.expires > w.audit.Now()) {
			w.tends.Fail(node, "offers an update for %s, whose copy should have expired", w.audit.Name(k.node))
		}
	}
}

func (w *witness) settledUpdate(node schemes.NodeID, c *conduct, f *transfer.Settlement) {
	switch k := w.sendsFor(node, &f.Offering); {
	case k == nil || f.Outcome == transfer.Unconfirmed:
	case f.Peer != k.node:
		k.unserved = slices.DeleteFunc(k.unserved, func(relay schemes.NodeID) bool { return relay == f.Peer })
	case f.Outcome == transfer.Taken:
		k.version, k.expires, k.attempt = k.of.version, w.audit.Now().Add(k.of.Lifetime), attempt{}
	default:
		c.disown(k.of.Item, k.node)
	}
}

func (w *witness) checkChildren(node schemes.NodeID) {
	for _, k := range w.wards(node) {
		if !w.tends.Holds(k.update == k.needs()) {
			w.tends.Fail(node, "has not made the update that its child %s needs", w.audit.Name(k.node))
		}
	}
}
