package check

import (
	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/fetch/internal/model"
	"github.com/dtnemu/dtnemu/schemes/internal/witness"
)

// onOffer reports whether a node is to give what it has just been asked for.
func (w *fetching) onOffer(node schemes.NodeID) bool {
	tagFits := w.shown.Tag == 0 || w.shown.Tag == w.serving.Tag
	return w.audit.Holds(node, w.serving.Key) != 0 && !w.shown.Hidden && tagFits
}

func (w *fetching) Queued(from, to schemes.NodeID, t schemes.Transfer) {
	if t.Ticket&model.TicketBit == 0 {
		return // a courier's
	}
	w.serves.Met(witness.ToPeerAbout(from, to, t.Ticket))
	m := w.serving
	if !w.resumes.Holds(t.Ticket == m.Ticket && t.Data.Key == m.Key && t.Offset == m.Offset) {
		w.resumes.Fail(from, "sends %s from byte %d, which is not what was pulled", w.audit.KeyName(t.Data.Key), t.Offset)
	}
	if !w.gives.Holds(w.onOffer(from) && t.Turn == uint8(m.Class)) {
		w.gives.Fail(from, "sends %s, though it is not on offer under that tag, or out of its class's turn", w.audit.KeyName(t.Data.Key))
	}
}

func (w *fetching) turnedDown(from, to schemes.NodeID, ticket schemes.Ticket) {
	w.refused()
	o := witness.ToPeerAbout(from, to, ticket)
	w.serves.Met(o)
	if !w.gives.Holds(!w.onOffer(from)) {
		w.gives.Fail(from, "refuses %s, which it has on offer", w.audit.KeyName(w.serving.Key))
	}
	if !w.needed.Holds(w.cancelled == o) {
		w.needed.Fail(from, "refuses %s without stopping an earlier transfer of it", w.audit.KeyName(w.serving.Key))
	}
}

func (w *fetching) Cancelled(from, to schemes.NodeID, t schemes.Ticket) {
	w.cancelled = witness.ToPeerAbout(from, to, t)
	w.stops.Met(w.cancelled)
}
