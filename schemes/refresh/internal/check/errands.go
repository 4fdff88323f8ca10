package check

import (
	"slices"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/internal/lists"
	"github.com/dtnemu/dtnemu/schemes/refresh/internal/model"
	"github.com/dtnemu/dtnemu/schemes/transfer"
)

// errand is the parcel that a relay has to bring to a child.
type errand struct {
	transfer.Parcel
	// ticket is 0 unless it is being offered.
	ticket schemes.Ticket
}

func (n *node) errand(p *transfer.Parcel) *errand {
	for _, e := range n.errands {
		if e.Data.Key == p.Data.Key && e.Target == p.Target && e.Group == p.Group {
			return e
		}
	}
	return nil
}

func (n *node) hasErrandWith(update schemes.Key) bool {
	return slices.ContainsFunc(n.errands, func(e *errand) bool { return e.Data.Key == update })
}

func (w *relays) wants(n *node, p *transfer.Parcel) bool {
	if p.Purpose != model.ToCarry {
		return w.parents.wants(n, p)
	}
	return n.carries(p.Data.Key) || p.Data.Size <= n.spareRoom()
}

func (w *relays) take(n *node, giver schemes.NodeID, p *transfer.Parcel) {
	switch {
	case p.Purpose != model.ToCarry:
		w.parents.take(n, giver, p)
	case n.errand(p) == nil:
		e := &errand{Parcel: *p}
		e.Purpose = model.ToApply
		n.errands = append(n.errands, e)
	}
}

// reviewErrands ends those that have expired, as a relay does when it greets a peer.
func (w *relays) reviewErrands(n *node) {
	clock := w.audit.Clock(n.id)
	n.errands = slices.DeleteFunc(n.errands, func(e *errand) bool { return e.Expired(clock) })
}

// shedErrands ends the oldest, until the node's own copies have room.
func (n *node) shedErrands() {
	room := n.spareRoom()
	for room < 0 && len(n.errands) > 0 {
		oldest := n.errands[0]
		n.errands = n.errands[1:]
		if !n.hasErrandWith(oldest.Data.Key) {
			room += oldest.Data.Size
		}
	}
}

func (w *relays) offeredErrand(n *node, f *transfer.Offering) {
	e := n.errand(&f.Parcel)
	waits := e != nil && e.ticket == 0
	if !w.tends.Holds(waits && f.Peer == e.Target && sameParcel(&f.Parcel, &e.Parcel)) {
		w.tends.Fail(n.id, "relays an update to %s twice, in an altered parcel, or after its errand has ended", w.audit.Name(f.Peer))
		return
	}
	e.ticket = f.Ticket
}

func (n *node) settleErrand(f *transfer.Settlement) {
	e := n.errand(&f.Parcel)
	if e == nil || e.ticket != f.Ticket {
		return
	}
	e.ticket = 0
	if f.Outcome != transfer.Unconfirmed {
		n.errands = lists.Without(n.errands, e)
	}
}

// checkErrands checks that a relay carries exactly the updates of its errands, and runs those that it can.
func (w *relays) checkErrands(n *node) {
	for _, e := range n.errands {
		if !w.state.Holds(n.carries(e.Data.Key)) {
			w.state.Fail(n.id, "has lost %s, which it relays", w.audit.KeyName(e.Data.Key))
		}
		waits := e.ticket == 0 && !e.Expired(w.audit.Clock(n.id))
		if waits && !w.state.Holds(n.peers.Present(e.Target) == nil) {
			w.state.Fail(n.id, "does not offer %s, which is in contact, the update that it relays", w.audit.Name(e.Target))
		}
	}
	for _, d := range n.carried {
		if !w.state.Holds(n.hasErrandWith(d.Key)) {
			w.state.Fail(n.id, "carries %s for nobody", w.audit.KeyName(d.Key))
		}
	}
}
