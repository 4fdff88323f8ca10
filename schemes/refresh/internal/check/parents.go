package check

import (
	"slices"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/internal/lists"
	"github.com/dtnemu/dtnemu/schemes/internal/witness"
	"github.com/dtnemu/dtnemu/schemes/refresh/internal/model"
	"github.com/dtnemu/dtnemu/schemes/transfer"
)

// parents checks what children and their parents tell each other, and what a parent sends for each child.
type parents struct {
	members
	reattach bool

	stands, disowns exactDuty
	makes, brings   schemes.Duty
	tends           schemes.Check
	orphaned        func()
}

// ward is what a parent must know of a child, by the frames that have reached it.
type ward struct {
	of      *place
	node    schemes.NodeID
	term    model.Term
	version schemes.Version
	expires schemes.Time
	attempt
}

// attempt is the update that the parent has made for a ward, if any.
type attempt struct {
	update schemes.Key
	// unserved holds the child and the relays that have not answered, and offered those of them that are being asked.
	unserved, offered []schemes.NodeID
	search
}

// TreeRules are those of passive.
func TreeRules(p model.TreeParams) schemes.Rules {
	return rules(func(a schemes.Audit) schemes.Witness {
		w := &parents{}
		*w = newParents(a, p, w)
		return w
	})
}

func newParents(a schemes.Audit, p model.TreeParams, updates updateRules) parents {
	return parents{
		members: newMembers(a, updates), reattach: p.Reattach,
		stands:   newExactDuty(a, "refresh/standing", "tell its parent its version"),
		disowns:  newExactDuty(a, "refresh/standing", "tell a child that their tie is broken"),
		makes:    a.Duty("refresh/standing", "make the update that a child needs"),
		brings:   a.Duty("refresh/children", "offer an update to its child, or to a relay that it has selected"),
		tends:    a.Check("refresh/children"),
		orphaned: a.Rarity("refresh/parent-has-left"),
	}
}

func (n *node) ward(item schemes.ItemID, child schemes.NodeID) *ward {
	for _, k := range n.wards {
		if k.node == child && k.of.Item == item {
			return k
		}
	}
	return nil
}

// needs returns the update from the ward's version to its parent's, or the zero key.
func (k *ward) needs() schemes.Key {
	if k.version >= k.of.version() {
		return schemes.Key{}
	}
	return schemes.Key{Item: k.of.Item, Part: schemes.UpdatePart(k.version, k.of.version())}
}

// owed names what the parent owes a peer for the ward's sake.
func (k *ward) owed(n *node, to schemes.NodeID) schemes.Obligation {
	return witness.ToPeerAbout(n.id, to, both(k.of.Item, k.node))
}

// review forgets the children that have expired, and those of a tree that the node has left. A parent
// does so when it greets a peer, hears from a child, or has a change of copy or place.
func (w *parents) review(n *node) {
	clock := w.audit.Clock(n.id)
	n.wards = slices.DeleteFunc(n.wards, func(k *ward) bool { return k.expires <= clock || !k.of.inTree() })
}

func (w *parents) Connected(id, other schemes.NodeID) {
	w.members.Connected(id, other)
	w.greet(&w.nodes[id], other)
}

func (w *parents) Issued(id schemes.NodeID, e schemes.Event) {
	w.members.Issued(id, e)
	if _, revised := e.(schemes.Revised); revised {
		w.review(&w.nodes[id])
	}
}

func (w *parents) Stored(id schemes.NodeID, d schemes.Data, before, after schemes.Area) {
	w.members.Stored(id, d, before, after)
	if (before|after)&schemes.Cache != 0 {
		w.review(&w.nodes[id])
	}
}

func (w *parents) Fact(id schemes.NodeID, fact schemes.Fact) {
	w.members.Fact(id, fact)
	n := &w.nodes[id]
	switch f := fact.(type) {
	case Repeating:
		w.greet(n, f.Peer)
	case Joined:
		w.oweStanding(n, n.place(f.Item))
		w.review(n)
	case Left:
		w.review(n)
	case Refreshed:
		// A parent that gave the update learns of it by the confirmation.
		if p := n.place(f.Update.Item); n.arrival == nil || n.arrival.giver != p.stay.parent() {
			w.oweStanding(n, p)
		}
	case Due:
		w.made(n, f)
	case transfer.Offering:
		if isParents(&f.Parcel) {
			w.offered(n, &f)
		}
	case transfer.Settlement:
		if isParents(&f.Parcel) {
			w.settled(n, &f)
		}
	}
}

func (w *parents) Sent(from, to schemes.NodeID, message schemes.Message, data *schemes.Data) {
	switch m := message.(type) {
	case *model.Standing:
		if w.stands.done(witness.ToPeerAbout(from, to, m.Item)) {
			p := w.nodes[from].place(m.Item)
			left := p.copy.Expires.Sub(w.audit.Clock(from))
			w.checkTruth(from, to, *m == model.Standing{Item: p.Item, Term: p.stay.term, ParentTerm: p.stay.parentTerm, Version: p.version(), Left: left})
		}
	case *model.Gone:
		w.disowns.done(witness.ToPeerAbout(from, to, both(m.Item, m.Term)))
	default:
		w.members.Sent(from, to, message, data)
	}
}

func (w *parents) Delivered(from, to schemes.NodeID, message schemes.Message, data *schemes.Data) {
	w.members.Delivered(from, to, message, data)
	n := &w.nodes[to]
	switch m := message.(type) {
	case *model.Seek:
		n.wards = lists.Without(n.wards, n.ward(m.Item, from))
	case *model.Standing:
		w.heardChild(n, from, m)
	case *model.Gone:
		if p := n.place(m.Item); p != nil && p.stay.parent() == from && p.stay.parentTerm == m.Term {
			w.leaves.owe(witness.OwnAbout(to, m.Item))
		}
	}
}

func (w *parents) Rested(id schemes.NodeID) {
	w.members.Rested(id)
	n := &w.nodes[id]
	for _, k := range n.wards {
		if !w.tends.Holds(k.update == k.needs()) {
			w.tends.Fail(id, "has not made the update that its child %s needs", w.audit.Name(k.node))
		}
		waits := slices.Contains(k.unserved, k.node) && !slices.Contains(k.offered, k.node) && k.expires > w.audit.Clock(id)
		if waits && !w.state.Holds(n.peers.Present(k.node) == nil) {
			w.state.Fail(id, "does not send its update to its child %s, which is in contact", w.audit.Name(k.node))
		}
	}
}

func (w *parents) wants(n *node, parcel *transfer.Parcel) bool {
	p := n.place(parcel.Data.Item)
	return parcel.Purpose == model.ToApply && p.fits(parcel.Data.Key) && p.stay.term == model.Term(parcel.Group)
}

func (w *parents) take(n *node, _ schemes.NodeID, parcel *transfer.Parcel) {
	w.applies.Owe(witness.OwnAbout(n.id, parcel.Data.Item), 0)
}

func (w *parents) greet(n *node, to schemes.NodeID) {
	for _, p := range n.places {
		if p.stay.parent() == to {
			w.oweStanding(n, p)
		}
	}
	w.review(n)
	for _, k := range n.wards {
		if slices.Contains(k.unserved, to) && !slices.Contains(k.offered, to) {
			w.brings.Owe(k.owed(n, to), 0)
		}
	}
}

func (w *parents) oweStanding(n *node, p *place) {
	if parent := n.peers.Present(p.stay.parent()); parent != nil {
		w.stands.owe(witness.ToPeerAbout(n.id, parent.ID, p.Item))
	}
}

func (w *parents) heardChild(n *node, child schemes.NodeID, m *model.Standing) {
	p := n.place(m.Item)
	if p == nil {
		return
	}
	if p.stay.term != m.ParentTerm {
		w.orphaned()
		if w.reattach {
			w.disowns.owe(witness.ToPeerAbout(n.id, child, both(m.Item, m.ParentTerm)))
		}
		return
	}
	w.review(n)
	k := n.ward(p.Item, child)
	if k == nil || k.term != m.Term {
		n.wards = lists.Without(n.wards, k)
		k = &ward{of: p, node: child, term: m.Term}
		n.wards = append(n.wards, k)
	}
	if m.Version < k.version {
		return
	}
	k.version = m.Version
	k.expires = w.audit.Clock(n.id).Add(m.Left)
	if k.update == k.needs() {
		return
	}
	k.attempt = attempt{}
	if k.version < p.version() {
		w.makes.Owe(k.owed(n, child), 0)
	}
}

func (w *parents) made(n *node, f Due) {
	k := n.ward(f.Update.Item, f.Child)
	if !w.tends.Holds(k != nil && f.Update == k.needs() && f.Update != k.update) {
		w.tends.Fail(n.id, "made %s for %s, which is no longer its child, needs another, or has had it made", w.audit.KeyName(f.Update), w.audit.Name(f.Child))
		return
	}
	k.attempt = attempt{update: f.Update, unserved: []schemes.NodeID{k.node}}
	w.makes.Met(k.owed(n, k.node))
}

// isErrand reports whether a relay gives the parcel. Only what has passed through one has a time limit of its own.
func isErrand(p *transfer.Parcel) bool { return p.Purpose == model.ToApply && p.Until != 0 }

func isParents(p *transfer.Parcel) bool { return p.Purpose != model.FirstCopy && !isErrand(p) }

// wardOf returns the ward for which a parent gives a parcel. It is nil, and the check broken, if the parcel should not be on its way.
func (w *parents) wardOf(n *node, f *transfer.Offering) *ward {
	k := n.ward(f.Parcel.Data.Item, f.Parcel.Target)
	current := k != nil && k.term == model.Term(f.Parcel.Group) && k.needs() == f.Parcel.Data.Key
	if !w.tends.Holds(current && slices.Contains(k.unserved, f.Peer)) {
		w.tends.Fail(n.id, "gives %s an update that is outdated, for a former child, or not for it to carry", w.audit.Name(f.Peer))
		return nil
	}
	return k
}

func (w *parents) offered(n *node, f *transfer.Offering) {
	k := w.wardOf(n, f)
	if k == nil {
		return
	}
	expires := w.audit.Clock(n.id).Add(k.of.Lifetime).Add(k.of.Lifetime)
	update := schemes.Data{Key: k.update, Size: k.of.UpdateSize, Created: k.of.copy.Created, Expires: expires}
	want := transfer.Parcel{Purpose: model.ToApply, Data: update, Target: k.node, Group: int32(k.term)}
	if f.Peer != k.node {
		want.Purpose = model.ToCarry
		want.Until = k.expires
	}
	if !w.tends.Holds(sameParcel(&f.Parcel, &want) && !slices.Contains(k.offered, f.Peer)) {
		w.tends.Fail(n.id, "offers %s an update twice, or with a wrong purpose or time limit", w.audit.Name(f.Peer))
	}
	k.offered = append(k.offered, f.Peer)
	w.brings.Met(k.owed(n, f.Peer))
}

func (w *parents) settled(n *node, f *transfer.Settlement) {
	k := w.wardOf(n, &f.Offering)
	if k == nil {
		return
	}
	k.offered = lists.Without(k.offered, f.Peer)
	switch {
	case f.Outcome == transfer.Unconfirmed:
	case f.Peer != k.node:
		k.unserved = lists.Without(k.unserved, f.Peer)
	case f.Outcome == transfer.Taken:
		k.version = k.of.version()
		k.expires = w.audit.Clock(n.id).Add(k.of.Lifetime)
		k.attempt = attempt{}
	default:
		n.wards = lists.Without(n.wards, k)
	}
}
