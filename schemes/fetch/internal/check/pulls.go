package check

import (
	"slices"
	"time"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/fetch/internal/model"
	"github.com/dtnemu/dtnemu/schemes/internal/witness"
)

// asking is an open pull.
type asking struct {
	Offer
	peer   schemes.NodeID
	ticket schemes.Ticket
	class  model.Class
	// repeated is the time of the last repeat by the node's clock, or 0, and due the true time of the next.
	repeated, due schemes.Time
}

func (t *taker) from(peer schemes.NodeID) int {
	return slices.IndexFunc(t.open, func(a asking) bool { return a.peer == peer })
}

func (t *taker) of(k schemes.Key) int {
	return slices.IndexFunc(t.open, func(a asking) bool { return a.Key == k })
}

func (t *taker) ticketed(peer schemes.NodeID, ticket schemes.Ticket) int {
	return slices.IndexFunc(t.open, func(a asking) bool { return a.peer == peer && a.ticket == ticket })
}

func (w *fetching) pulled(from, to schemes.NodeID, m *model.Pull) {
	kept := w.audit.Received(from, m.Key)
	if !w.resumes.Holds(m.Offset == kept && w.audit.Holds(from, m.Key) == 0) {
		w.resumes.Fail(from, "pulls %s from byte %d, but holds it or has %d bytes of it", w.audit.KeyName(m.Key), m.Offset, kept)
	} else if kept > 0 {
		w.resumed()
	}
	t := w.taker(from)
	i := t.ticketed(to, m.Ticket)
	switch clashes := t.from(to) >= 0 || t.of(m.Key) >= 0; {
	case !w.single.Holds(i >= 0 || !clashes):
		w.single.Fail(from, "pulls %s from %s, while it is pulling that or from there", w.audit.KeyName(m.Key), w.audit.Name(to))
	case i >= 0:
		w.repeated(from, &t.open[i], m)
	case !w.single.Holds(m.Ticket > t.ticket):
		w.single.Fail(from, "pulls %s with a ticket that it has used before", w.audit.KeyName(m.Key))
	default:
		w.began(from, to, m)
	}
}

func (w *fetching) began(from, to schemes.NodeID, m *model.Pull) {
	a := asking{Offer: w.searched.Chosen, peer: to, ticket: m.Ticket, class: w.searched.Class}
	if !w.best.Holds(to == w.searched.Peer && a.isAskedBy(m)) {
		w.best.Fail(from, "pulls %s from %s, which is not as it chose", w.audit.KeyName(m.Key), w.audit.Name(to))
	}
	w.replaces.Met(witness.ToPeer(from, to))
	w.expectRepeat(from, &a, model.Patience)
	t := w.taker(from)
	t.open = append(t.open, a)
	t.ticket = m.Ticket
}

func (w *fetching) repeated(from schemes.NodeID, a *asking, m *model.Pull) {
	a.repeated = w.audit.Clock(from)
	if !w.needed.Holds(a.Expires > a.repeated) {
		w.needed.Fail(from, "goes on pulling %s, which has expired", w.audit.KeyName(m.Key))
	}
	if !w.patient.Holds(w.audit.Now() >= a.due && a.isAskedBy(m)) {
		w.patient.Fail(from, "repeats its pull of %s too soon, or not as it was", w.audit.KeyName(m.Key))
	}
	w.expectRepeat(from, a, model.RepeatAfter(w.audit.Airtime(from, a.Size-m.Offset)))
}

func (a *asking) isAskedBy(m *model.Pull) bool {
	return m.Key == a.Key && m.Tag == a.Tag && m.Class == a.class
}

func (w *fetching) expectRepeat(node schemes.NodeID, a *asking, after time.Duration) {
	a.due = w.audit.Now().Add(after)
	w.repeats.Owe(witness.ToPeerAbout(node, a.peer, a.ticket), after)
}

// end closes a node's i-th pull.
func (w *fetching) end(node schemes.NodeID, i int) asking {
	t := w.taker(node)
	a := t.open[i]
	t.open = slices.Delete(t.open, i, i+1)
	w.repeats.Met(witness.ToPeerAbout(node, a.peer, a.ticket))
	return a
}

// finish ends a pull that leaves its peer or its data free for another. It does nothing if i is negative.
func (w *fetching) finish(node schemes.NodeID, i int) {
	if i >= 0 {
		w.end(node, i)
		w.reviews.Owe(witness.Own(node), 0)
	}
}

func (w *fetching) unpacked(node schemes.NodeID, key schemes.Key) {
	t := w.taker(node)
	i := t.of(key)
	if i < 0 {
		return
	}
	a := t.open[i]
	w.finish(node, i)
	w.endWait(node, key)
	w.tag = a.Tag
	justRepeated := a.repeated != 0 && w.audit.Clock(node).Sub(a.repeated) < model.Patience
	if o := witness.ToPeerAbout(node, a.peer, a.ticket); o != w.came || justRepeated {
		w.crossed = o
		w.callsOff.Owe(o, 0)
	}
}

func (w *fetching) handed(node schemes.NodeID, f Handed) {
	w.takes.Met(aboutData(node, f.Key))
	if !w.passes.Holds(f.Tag == w.tag) {
		w.passes.Fail(node, "gives its scheme %s with another tag than it pulled", w.audit.KeyName(f.Key))
	}
}

// stopped checks that a pull is called off for a reason: its data has come or is of no use, or a more urgent pull takes its place.
func (w *fetching) stopped(node, peer schemes.NodeID, ticket schemes.Ticket) {
	o := witness.ToPeerAbout(node, peer, ticket)
	i := w.taker(node).ticketed(peer, ticket)
	if !w.needed.Holds(i >= 0 || o == w.crossed) {
		w.needed.Fail(node, "calls off a pull from %s that has ended", w.audit.Name(peer))
	}
	if i < 0 {
		w.callsOff.Met(o)
		return
	}
	switch a := w.taker(node).open[i]; {
	case a.Expires > w.audit.Clock(node) && !w.audit.Selfish(node):
		w.replaces.Owe(witness.ToPeer(node, peer), 0)
	case w.searched.Class == model.Unwanted: // no search is under way
		w.reviews.Owe(witness.Own(node), 0)
	}
	w.end(node, i)
}
