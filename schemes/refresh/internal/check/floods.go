package check

import (
	"cmp"
	"slices"
	"time"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/internal/witness"
	"github.com/dtnemu/dtnemu/schemes/refresh/internal/model"
	"github.com/dtnemu/dtnemu/schemes/transfer"
)

// floods checks the active baseline.
type floods struct {
	members
	ttl time.Duration

	summarises, pulls exactDuty
	serves            schemes.Duty
	listed, ordered   schemes.Check
	// These are what is due now: to each peer that is owed a summary, to the one that sent one, and to the one that pulled.
	summary model.Summary
	pull    model.Pull
	offers  []transfer.Parcel
}

// floodRecord holds the updates that a node has to flood, oldest first.
type floodRecord struct {
	flooded []flooded
	// restocked is whether they or the store have changed at this instant.
	restocked bool
}

type flooded struct {
	schemes.Data
	// stored is false for a source's newest update, if there was no room for it.
	stored bool
}

// FloodRules are those of active.
func FloodRules(p model.FloodParams) schemes.Rules {
	return rules(func(a schemes.Audit) schemes.Witness {
		w := &floods{}
		*w = floods{
			members: newMembers(a, w), ttl: p.TTL,
			summarises: newExactDuty(a, "refresh/floods", "list its updates"),
			pulls:      newExactDuty(a, "refresh/floods", "ask for the updates that it lacks"),
			serves:     a.Duty("refresh/floods", "offer an update that was asked for"),
			listed:     a.Check("refresh/floods"),
			ordered:    a.Check("refresh/flood-order"),
		}
		return w
	})
}

func (r *floodRecord) find(k schemes.Key) *flooded {
	for i := range r.flooded {
		if r.flooded[i].Key == k {
			return &r.flooded[i]
		}
	}
	return nil
}

func (r *floodRecord) forget(k schemes.Key) {
	r.flooded = slices.DeleteFunc(r.flooded, func(u flooded) bool { return u.Key == k })
	r.restocked = true
}

func (w *floods) Connected(id, other schemes.NodeID) {
	w.members.Connected(id, other)
	w.greet(&w.nodes[id], other)
}

func (w *floods) Issued(id schemes.NodeID, e schemes.Event) {
	w.members.Issued(id, e)
	n := &w.nodes[id]
	switch e := e.(type) {
	case schemes.Subscribed:
		n.shedUpdates()
	case schemes.Revised:
		w.revised(n, n.place(e.Item))
	}
}

func (w *floods) Stored(id schemes.NodeID, d schemes.Data, before, after schemes.Area) {
	w.members.Stored(id, d, before, after)
	n := &w.nodes[id]
	n.restocked = true
	if w.hasExpired(id, d, after) {
		n.forget(d.Key)
	}
}

func (w *floods) Fact(id schemes.NodeID, fact schemes.Fact) {
	w.members.Fact(id, fact)
	n := &w.nodes[id]
	switch f := fact.(type) {
	case Repeating:
		w.greet(n, f.Peer)
	case Joined:
		n.restocked = true
	case transfer.Offering:
		if f.Parcel.Purpose != model.FirstCopy {
			w.offered(n, &f)
		}
	}
}

func (w *floods) Sent(from, to schemes.NodeID, message schemes.Message, data *schemes.Data) {
	switch m := message.(type) {
	case *model.Summary:
		same := slices.Equal(m.Items, w.summary.Items) && slices.Equal(m.Versions, w.summary.Versions)
		if w.summarises.done(witness.ToPeer(from, to)) && !w.listed.Holds(same) {
			w.listed.Fail(from, "lists other updates to %s than it floods, or not the oldest first", w.audit.Name(to))
		}
	case *model.Pull:
		same := slices.Equal(m.Needed, w.pull.Needed) && slices.Equal(m.Spare, w.pull.Spare)
		if w.pulls.done(witness.ToPeer(from, to)) && !w.ordered.Holds(same) {
			w.ordered.Fail(from, "asks for other updates than it lacks, or in the wrong order")
		}
	default:
		w.members.Sent(from, to, message, data)
	}
}

func (w *floods) Delivered(from, to schemes.NodeID, message schemes.Message, data *schemes.Data) {
	n := &w.nodes[to]
	switch m := message.(type) {
	case *model.Summary:
		w.owePull(n, from, m)
	case *model.Pull:
		w.offers = nil
		w.oweOffers(n, from, m.Needed, model.ToApply)
		w.oweOffers(n, from, m.Spare, model.ToCarry)
	default:
		w.members.Delivered(from, to, message, data)
	}
}

func (w *floods) Rested(id schemes.NodeID) {
	w.members.Rested(id)
	n := &w.nodes[id]
	if !n.restocked {
		return
	}
	n.restocked = false
	if !w.ordered.Holds(n.carriesAsDue()) {
		w.ordered.Fail(id, "does not carry the newest updates that it has room for, each until its time is up")
	}
	for _, p := range n.places {
		if p.inTree() && !w.state.Holds(!n.carries(model.StepTo(p.Item, p.version()+1))) {
			w.state.Fail(id, "carries an update that fits its copy, and has not applied it")
		}
	}
}

func (n *node) carriesAsDue() bool {
	stored := 0
	for _, u := range n.flooded {
		if !u.stored {
			continue
		}
		if !slices.ContainsFunc(n.carried, func(d schemes.Data) bool { return sameData(d, u.Data) }) {
			return false
		}
		stored++
	}
	return stored == len(n.carried)
}

func summaryOf(updates ...flooded) (m model.Summary) {
	for _, u := range updates {
		_, version := u.Part.Versions()
		m.Items = append(m.Items, u.Item)
		m.Versions = append(m.Versions, version)
	}
	return m
}

func (w *floods) greet(n *node, to schemes.NodeID) {
	if len(n.flooded) > 0 {
		w.summary = summaryOf(n.flooded...)
		w.summarises.owe(witness.ToPeer(n.id, to))
	}
}

// owePull has a node ask for what it lacks: first what its own copies need, and then the rest, newest first.
func (w *floods) owePull(n *node, to schemes.NodeID, m *model.Summary) {
	w.pull = model.Pull{}
	for i, item := range m.Items {
		k := model.StepTo(item, m.Versions[i])
		if item.Source() == n.id || n.find(k) != nil {
			continue
		}
		if p := n.place(item); p != nil && p.held && m.Versions[i] > p.version() {
			w.pull.Needed = append(w.pull.Needed, k)
		} else {
			w.pull.Spare = slices.Insert(w.pull.Spare, 0, k)
		}
		w.pulls.owe(witness.ToPeer(n.id, to))
	}
}

func (w *floods) oweOffers(n *node, to schemes.NodeID, keys []schemes.Key, purpose transfer.Purpose) {
	for _, k := range keys {
		if u := n.find(k); u != nil {
			w.offers = append(w.offers, transfer.Parcel{Purpose: purpose, Data: u.Data, Target: schemes.Nobody})
			w.serves.Owe(witness.ToPeer(n.id, to), 0)
		}
	}
}

func (w *floods) offered(n *node, f *transfer.Offering) {
	isNext := len(w.offers) > 0 && sameParcel(&f.Parcel, &w.offers[0])
	// Only a gift can be made on demand.
	if !w.listed.Holds(isNext && (f.Given || n.carries(f.Parcel.Data.Key))) {
		w.listed.Fail(n.id, "does not offer %s the updates as it has asked for them", w.audit.Name(f.Peer))
		return
	}
	w.offers = w.offers[1:]
	if len(w.offers) == 0 {
		w.serves.Met(witness.ToPeer(n.id, f.Peer))
	}
}

// roomFor returns how many of the oldest updates give way to a newer one, and whether that makes room for it.
func (n *node) roomFor(d schemes.Data) (dropped int, enough bool) {
	missing := d.Size - n.spareRoom()
	for i, u := range n.flooded {
		if missing <= 0 || u.Created >= d.Created {
			return i, missing <= 0
		}
		if u.stored {
			missing -= u.Size
		}
	}
	return len(n.flooded), missing <= 0
}

// shedUpdates drops the oldest, until the node's own copies have room.
func (n *node) shedUpdates() {
	room := n.spareRoom()
	for _, u := range slices.Clone(n.flooded) {
		if room < 0 && u.stored {
			room += u.Size
			n.forget(u.Key)
		}
	}
}

func (w *floods) wants(n *node, p *transfer.Parcel) bool {
	_, hasRoom := n.roomFor(p.Data)
	return n.find(p.Data.Key) == nil && (hasRoom || n.place(p.Data.Item).fits(p.Data.Key))
}

func (w *floods) take(n *node, giver schemes.NodeID, p *transfer.Parcel) {
	if n.place(p.Data.Item).fits(p.Data.Key) {
		w.applies.Owe(witness.OwnAbout(n.id, p.Data.Item), 0)
	}
	if _, hasRoom := n.roomFor(p.Data); hasRoom {
		w.spread(n, giver, p.Data)
	}
}

func (w *floods) revised(n *node, p *place) {
	if p.version() == 1 {
		return
	}
	if earlier := n.find(model.StepTo(p.Item, p.version()-1)); earlier != nil && !earlier.stored {
		n.forget(earlier.Key)
	}
	issued := p.copy.Created
	expires := issued.Add(cmp.Or(w.ttl, p.Lifetime+3*p.UpdateInterval))
	if expires > w.audit.Clock(n.id) {
		w.spread(n, schemes.Nobody, schemes.Data{Key: model.StepTo(p.Item, p.version()), Size: p.UpdateSize, Created: issued, Expires: expires})
	}
}

// spread adds an update to a node's, and makes its news due to all peers but the one that gave it. Their repeats start again.
func (w *floods) spread(n *node, giver schemes.NodeID, d schemes.Data) {
	dropped, hasRoom := n.roomFor(d)
	if hasRoom {
		n.flooded = n.flooded[dropped:]
	}
	news := flooded{d, hasRoom}
	n.flooded = slices.Insert(n.flooded, 0, news)
	slices.SortStableFunc(n.flooded, func(a, b flooded) int {
		return cmp.Or(cmp.Compare(a.Created, b.Created), cmp.Compare(a.Part, b.Part))
	})
	n.restocked = true
	w.summary = summaryOf(news)
	for to := range n.peers.InContact() {
		w.beginRhythm(n, to)
		if to.ID != giver {
			w.summarises.owe(witness.ToPeer(n.id, to.ID))
		}
	}
}
