package check

import (
	"time"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/fetch/internal/model"
	"github.com/dtnemu/dtnemu/schemes/internal/witness"
)

// vigil is a user's wait for some data.
type vigil struct {
	until  schemes.Time
	period time.Duration
	// due is the true time of the next look.
	due schemes.Time
}

func (w *fetching) beginWait(node schemes.NodeID, key schemes.Key, until schemes.Time) {
	until = max(until, w.taker(node).vigils[key].until)
	w.expectLook(node, key, vigil{until: until, period: model.LookEvery(until.Sub(w.audit.Clock(node)))})
	w.reviews.Owe(witness.Own(node), 0)
}

func (w *fetching) expectLook(node schemes.NodeID, key schemes.Key, v vigil) {
	v.due = w.audit.Now().Add(v.period)
	w.taker(node).vigils[key] = v
	w.looks.Owe(aboutData(node, key), v.period)
}

func (w *fetching) endWait(node schemes.NodeID, key schemes.Key) {
	delete(w.taker(node).vigils, key)
	w.looks.Met(aboutData(node, key))
}

func (w *fetching) looked(node schemes.NodeID, key schemes.Key) {
	t := w.taker(node)
	v, waits := t.vigils[key]
	switch {
	case !w.waits.Holds(waits && w.audit.Now() >= v.due):
		w.waits.Fail(node, "looks for %s too soon, or though its user does not wait for it", w.audit.KeyName(key))
	case w.audit.Clock(node) >= v.until:
		w.endWait(node, key)
	default:
		w.expectLook(node, key, v)
		if t.of(key) < 0 {
			w.period = v.period
			w.refreshes.Owe(witness.Own(node), 0)
		}
	}
}

// refreshed ignores another age than the look's, which may be the scheme's own doing.
func (w *fetching) refreshed(node schemes.NodeID, age time.Duration) {
	if age == w.period {
		w.refreshes.Met(witness.Own(node))
	}
}
