package check

import (
	"slices"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/internal/witness"
	"github.com/dtnemu/dtnemu/schemes/refresh/internal/model"
	"github.com/dtnemu/dtnemu/schemes/transfer"
)

// members checks what all four schemes share: how nodes join the tree and leave it.
type members struct {
	schemes.BaseWitness
	audit   schemes.Audit
	nodes   []node
	updates updateRules

	seeks, leaves, joins, invites, gives exactDuty
	repeats, applies                     schemes.Duty
	truthful, punctual, spaced, takes    schemes.Check
	state                                schemes.Check
}

func rules(witnessFor func(schemes.Audit) schemes.Witness) schemes.Rules {
	watch := []schemes.Message{
		&model.Seek{}, &model.Invite{}, &model.Standing{}, &model.Gone{}, &model.Probe{}, &model.Rates{}, &model.Summary{}, &model.Pull{},
	}
	return schemes.Rules{Name: "refresh", Watch: watch, New: witnessFor}
}

func newMembers(a schemes.Audit, updates updateRules) members {
	w := members{
		audit: a, nodes: make([]node, a.Setup().Nodes), updates: updates,
		seeks:    newExactDuty(a, "refresh/seeks", "ask for a place in the tree"),
		leaves:   newExactDuty(a, "refresh/seeks", "leave the tree"),
		joins:    newExactDuty(a, "refresh/seeks", "join the tree"),
		punctual: a.Check("refresh/seeks"),
		invites:  newExactDuty(a, "refresh/invites", "invite a peer"),
		gives:    newExactDuty(a, "refresh/invites", "offer a peer its copy"),
		repeats:  a.Duty("refresh/repeats", "repeat what it said at the start of a contact"),
		spaced:   a.Check("refresh/repeats"),
		truthful: a.Check("refresh/truthful"),
		takes:    a.Check("refresh/takes"),
		applies:  a.Duty("refresh/takes", "apply an update that it has taken"),
		state:    a.Check("refresh/state"),
	}
	for id := range w.nodes {
		w.nodes[id].id = schemes.NodeID(id)
	}
	return w
}

func (w *members) Crashed(id schemes.NodeID) { w.nodes[id] = node{id: id} }

func (w *members) Connected(id, other schemes.NodeID) {
	n := &w.nodes[id]
	w.beginRhythm(n, n.peers.Connect(other, w.audit.Clock(id)))
	w.greet(n, other)
}

func (w *members) Disconnected(id, other schemes.NodeID) {
	w.nodes[id].peers.Disconnect(other, w.audit.Clock(id)).Notes.contact = contact{}
}

func (w *members) Issued(id schemes.NodeID, e schemes.Event) {
	n := &w.nodes[id]
	switch e := e.(type) {
	case schemes.Subscribed:
		p := n.subscribe(e.Feed)
		for _, d := range n.cached {
			if d.Item == p.Item { // it has outlived a crash
				w.hold(n, p, d)
			}
		}
		w.oweSeeks(n, p)
	case schemes.Revised:
		p := n.subscribe(e.Feed)
		p.copy, p.held = e.Data, true
		p.stay = position{term: model.SourceTerm}
		w.oweInvitations(n, p)
	}
}

func (w *members) Fact(id schemes.NodeID, fact schemes.Fact) {
	n := &w.nodes[id]
	switch f := fact.(type) {
	case Started:
		n.Started = f
		n.since = w.audit.Clock(id)
	case Seeking: // by now it has made room
		w.oweSeeks(n, n.place(f.Item))
	case Joined:
		w.joined(n, n.place(f.Item), f)
	case Left:
		w.leaves.done(witness.OwnAbout(id, f.Item))
		p := n.place(f.Item)
		p.stay = position{}
		w.oweSeeks(n, p)
	case Refreshed:
		w.applies.Met(witness.OwnAbout(id, f.Update.Item))
		w.oweInvitations(n, n.place(f.Update.Item))
	case Repeating:
		w.repeating(n, n.peers.Present(f.Peer))
		w.greet(n, f.Peer)
	case transfer.Offering:
		if f.Parcel.Purpose == model.FirstCopy {
			w.offeredCopy(n, &f)
		}
	case transfer.Arrival:
		w.arrived(n, &f)
	case transfer.Verdict:
		w.decided(n, &f)
	}
}

func (w *members) Sent(from, to schemes.NodeID, message schemes.Message, _ *schemes.Data) {
	n := &w.nodes[from]
	switch m := message.(type) {
	case *model.Seek:
		if w.seeks.done(witness.ToPeerAbout(from, to, m.Item)) {
			p := n.place(m.Item)
			w.checkTruth(from, to, m.Holds == p.held && m.Least == p.version())
		}
	case *model.Invite:
		if w.invites.done(witness.ToPeerAbout(from, to, m.Item)) {
			p := n.place(m.Item)
			lineage := append(slices.Clip(p.stay.above), from)
			w.checkTruth(from, to, m.Term == p.stay.term && m.Version == p.version() && slices.Equal(m.Lineage, lineage))
		}
	}
}

func (w *members) Delivered(from, to schemes.NodeID, message schemes.Message, _ *schemes.Data) {
	n := &w.nodes[to]
	switch m := message.(type) {
	case *model.Seek:
		w.sought(n, n.peers.Present(from), m)
	case *model.Invite:
		w.invited(n, n.peers.Present(from), m)
	}
}

func (w *members) Rested(id schemes.NodeID) {
	n := &w.nodes[id]
	for _, p := range n.places {
		w.checkExpiry(n, p)
	}
}

func (w *members) checkTruth(from, to schemes.NodeID, ok bool) {
	if !w.truthful.Holds(ok) {
		w.truthful.Fail(from, "tells %s of a place in the tree or a copy that it does not have", w.audit.Name(to))
	}
}

func (w *members) greet(n *node, to schemes.NodeID) {
	for _, p := range n.places {
		w.oweSeek(n, p, to)
	}
}

func (w *members) oweSeek(n *node, p *place, to schemes.NodeID) {
	if !p.inTree() && (p.held || p.Size <= n.cacheRoom()) {
		w.seeks.owe(witness.ToPeerAbout(n.id, to, p.Item))
	}
}

func (w *members) oweSeeks(n *node, p *place) {
	for to := range n.peers.InContact() {
		w.oweSeek(n, p, to.ID)
	}
}

func (w *members) sought(n *node, seeker *peer, m *model.Seek) {
	others := slices.DeleteFunc(seeker.Notes.seeks, func(old model.Seek) bool { return old.Item == m.Item })
	seeker.Notes.seeks = append(others, *m)
	if p := n.place(m.Item); p != nil {
		w.oweInvitation(n, p, seeker)
	}
}

func (w *members) oweInvitation(n *node, p *place, seeker *peer) {
	seek, admitted := p.admits(seeker)
	if !admitted {
		return
	}
	w.invites.owe(witness.ToPeerAbout(n.id, seeker.ID, p.Item))
	if !seek.Holds {
		w.gives.owe(witness.ToPeerAbout(n.id, seeker.ID, p.Item))
	}
}

func (w *members) oweInvitations(n *node, p *place) {
	for seeker := range n.peers.InContact() {
		w.oweInvitation(n, p, seeker)
	}
}

func (w *members) offeredCopy(n *node, f *transfer.Offering) {
	if w.gives.done(witness.ToPeerAbout(n.id, f.Peer, f.Parcel.Data.Item)) {
		p := n.place(f.Parcel.Data.Item)
		want := transfer.Parcel{Purpose: model.FirstCopy, Data: p.copy, Target: f.Peer, Group: int32(p.stay.term)}
		w.checkTruth(n.id, f.Peer, sameParcel(&f.Parcel, &want))
	}
}

func (w *members) invited(n *node, host *peer, m *model.Invite) {
	p := n.place(m.Item)
	if p == nil || p.inTree() || m.Version < p.version() {
		return
	}
	if p.held {
		w.oweJoin(n, p, m)
		return
	}
	others := slices.DeleteFunc(host.Notes.invites, func(old model.Invite) bool { return old.Item == m.Item })
	host.Notes.invites = append(others, *m)
}

func (w *members) oweJoin(n *node, p *place, m *model.Invite) {
	p.invited = position{parentTerm: m.Term, above: m.Lineage}
	w.joins.owe(witness.OwnAbout(n.id, p.Item))
}

func (w *members) joined(n *node, p *place, f Joined) {
	if !w.joins.done(witness.OwnAbout(n.id, f.Item)) {
		return
	}
	asInvited := f.Parent == p.invited.parent() && f.parentTerm == p.invited.parentTerm
	newTerm := f.term > model.SourceTerm && f.term != p.lastTerm
	if !w.truthful.Holds(asInvited && newTerm && p.held) {
		w.truthful.Fail(n.id, "joined under %s uninvited, without a copy, or with a term that is not new", w.audit.Name(f.Parent))
	}
	p.stay = position{f.term, f.parentTerm, p.invited.above}
	p.lastTerm = f.term
	w.oweInvitations(n, p)
}
