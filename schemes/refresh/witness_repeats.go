package refresh

import (
	"time"

	"github.com/dtnemu/dtnemu/schemes"
)

type (
	// repeating is a node about to say again what opened a contact.
	repeating struct{ peer schemes.NodeID }
	// spreading is a new update in active, with which the intervals start again.
	spreading struct{}
)

// rhythm says that a contact's next repeat is due in the last period of a span.
type rhythm struct {
	since schemes.Time
	span  time.Duration
}

func (w *witness) oweRepeat(node, peer schemes.NodeID, r rhythm) {
	c := &w.nodes[node]
	if c.rhythms == nil {
		c.rhythms = map[schemes.NodeID]rhythm{}
	}
	c.rhythms[peer] = r
	w.doubles.Owe(owed(node, peer, 0), r.since.Add(r.span).Sub(w.audit.Now()))
}

func (w *witness) beginRhythm(node, peer schemes.NodeID) {
	w.oweRepeat(node, peer, rhythm{w.audit.Now(), 2 * regreet})
}

func (w *witness) repeating(node, peer schemes.NodeID) {
	r := w.nodes[node].rhythms[peer]
	if waited := w.audit.Now().Sub(r.since); !w.spaced.Holds(waited >= r.span-regreet) {
		w.spaced.Fail(node, "repeats itself to %s after only %v", w.audit.Name(peer), waited)
		return
	}
	w.oweRepeat(node, peer, rhythm{r.since, 2 * r.span})
}
