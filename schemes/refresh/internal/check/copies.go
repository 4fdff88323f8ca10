package check

import (
	"slices"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/internal/witness"
	"github.com/dtnemu/dtnemu/schemes/refresh/internal/model"
	"github.com/dtnemu/dtnemu/schemes/transfer"
)

// updateRules are a scheme's rules for the updates that a node is offered.
type updateRules interface {
	wants(n *node, p *transfer.Parcel) bool
	// take is called just before the node is handed an update that it wants.
	take(n *node, giver schemes.NodeID, p *transfer.Parcel)
}

// arrival is a parcel that a node is being handed. Whether it is wanted is settled before the node acts on it.
type arrival struct {
	giver  schemes.NodeID
	wanted bool
}

// invitation returns the one that a copy belongs to, or nil.
func (n *node) invitation(giver schemes.NodeID, parcel *transfer.Parcel) *model.Invite {
	for _, m := range n.peers.Find(giver).Notes.invites {
		if m.Item == parcel.Data.Item && m.Term == model.Term(parcel.Group) {
			return &m
		}
	}
	return nil
}

func (w *members) wantsParcel(n *node, giver schemes.NodeID, parcel *transfer.Parcel) bool {
	if parcel.Purpose != model.FirstCopy {
		return w.updates.wants(n, parcel)
	}
	p := n.place(parcel.Data.Item)
	if p == nil || p.held || n.invitation(giver, parcel) == nil {
		return false
	}
	_, version := parcel.Data.Part.Versions()
	return version >= p.version() && p.Size <= n.cacheRoom()
}

func (w *members) arrived(n *node, f *transfer.Arrival) {
	n.arrival = &arrival{f.Peer, w.wantsParcel(n, f.Peer, &f.Parcel)}
	if !n.arrival.wanted {
		return
	}
	if f.Parcel.Purpose == model.FirstCopy {
		w.oweJoin(n, n.place(f.Parcel.Data.Item), n.invitation(f.Peer, &f.Parcel))
	} else {
		w.updates.take(n, f.Peer, &f.Parcel)
	}
}

// decided checks that a node takes exactly what it can use or has room for.
func (w *members) decided(n *node, v *transfer.Verdict) {
	var wanted bool
	switch {
	case n.arrival != nil:
		wanted = n.arrival.wanted
		n.arrival = nil
	case v.Parcel.Expired(w.audit.Clock(n.id)) || w.audit.Selfish(n.id):
		return // the courier may have declined it without asking the scheme
	default:
		wanted = w.wantsParcel(n, v.Peer, &v.Parcel)
	}
	if w.takes.Holds(v.Taken == wanted) {
		return
	}
	if wanted {
		w.takes.Fail(n.id, "declined %s, which it can use or has room for", w.audit.KeyName(v.Parcel.Data.Key))
	} else {
		w.takes.Fail(n.id, "took %s, for which it has no use or no room", w.audit.KeyName(v.Parcel.Data.Key))
	}
}

func isUpdate(k schemes.Key) bool {
	from, _ := k.Part.Versions()
	return from != 0
}

// restock returns a list with or without some data.
func restock(list []schemes.Data, d schemes.Data, with bool) []schemes.Data {
	list = slices.DeleteFunc(list, func(old schemes.Data) bool { return old.Key == d.Key })
	if with {
		return append(list, d)
	}
	return list
}

func (w *members) Stored(id schemes.NodeID, d schemes.Data, before, after schemes.Area) {
	n := &w.nodes[id]
	if isUpdate(d.Key) {
		n.carried = restock(n.carried, d, after != 0)
		return
	}
	cached := after&schemes.Cache != 0
	n.cached = restock(n.cached, d, cached)
	p := n.place(d.Item)
	if p == nil || (before^after)&schemes.Cache == 0 {
		return
	}
	w.checkExpiry(n, p)
	if cached {
		w.gotCopy(n, p, d)
	} else {
		w.lostCopy(n, p)
	}
}

// hasExpired reports whether a change of the store is an expiry.
func (w *members) hasExpired(id schemes.NodeID, d schemes.Data, after schemes.Area) bool {
	return after == 0 && d.Expires <= w.audit.Clock(id)
}

func (w *members) hold(n *node, p *place, d schemes.Data) {
	p.copy, p.held = d, true
	p.lapses = max(d.Expires, w.audit.Clock(n.id))
}

func (w *members) gotCopy(n *node, p *place, d schemes.Data) {
	if !w.takes.Holds(d.Expires == w.audit.Clock(n.id).Add(p.Lifetime)) {
		w.takes.Fail(n.id, "does not keep %s for one lifetime", w.audit.KeyName(d.Key))
	}
	w.hold(n, p, d)
	// If a copy has just gone, it was only replaced.
	w.leaves.waive(witness.OwnAbout(n.id, p.Item))
	for to := range n.peers.InContact() {
		w.seeks.waive(witness.ToPeerAbout(n.id, to.ID, p.Item))
	}
}

func (w *members) lostCopy(n *node, p *place) {
	p.held = false
	p.lapses = 0
	if p.inTree() {
		w.leaves.owe(witness.OwnAbout(n.id, p.Item))
	}
	w.oweSeeks(n, p)
}

// checkExpiry checks that a copy has not outlived its time unnoticed, also on a clock that has been set back.
func (w *members) checkExpiry(n *node, p *place) {
	clock := w.audit.Clock(n.id)
	lead := clock.Sub(w.audit.Now())
	if lead > p.lead {
		p.lapses = 0
	}
	p.lead = lead
	if p.lapses != 0 && !w.punctual.Holds(clock <= p.lapses) {
		w.punctual.Fail(n.id, "noticed only after %v that its copy had expired", clock.Sub(p.lapses))
	}
}
