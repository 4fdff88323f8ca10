package check

import (
	"time"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/internal/witness"
	"github.com/dtnemu/dtnemu/schemes/refresh/internal/model"
)

// rhythm says that a contact's next repeat is due in the last period of a span.
// With each repeat, every witness makes due again what a new contact does.
type rhythm struct {
	since schemes.Time
	span  time.Duration
}

func (w *members) oweRepeat(n *node, to *peer, r rhythm) {
	to.Notes.rhythm = r
	w.repeats.Owe(witness.ToPeer(n.id, to.ID), r.since.Add(r.span).Sub(w.audit.Now()))
}

func (w *members) beginRhythm(n *node, to *peer) {
	w.oweRepeat(n, to, rhythm{w.audit.Now(), 2 * model.RepeatPeriod})
}

func (w *members) repeating(n *node, to *peer) {
	r := to.Notes.rhythm
	waited := w.audit.Now().Sub(r.since)
	if !w.spaced.Holds(waited >= r.span-model.RepeatPeriod) {
		w.spaced.Fail(n.id, "repeats itself to %s after only %v", w.audit.Name(to.ID), waited)
		return
	}
	w.oweRepeat(n, to, rhythm{r.since, 2 * r.span})
}
