package check

import (
	"slices"
	"time"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/internal/witness"
	"github.com/dtnemu/dtnemu/schemes/messaging/internal/model"
	"github.com/dtnemu/dtnemu/schemes/transfer"
)

// patience is the time between reminders that the schemes' page gives.
const patience = 30 * time.Second

// Epidemic returns the checks of epidemic.
func Epidemic(p model.BufferParams) schemes.Rules {
	return rules(nil, func(a schemes.Audit) schemes.Witness {
		w := newRelaying(a, p)
		w.relays = func(_, _ schemes.NodeID, _ *message) (bool, int32) { return true, 0 }
		return w
	})
}

// relaying adds the summaries, which every scheme but direct exchanges.
type relaying struct {
	*routing
	truthful            schemes.Check
	summarises, reminds schemes.Duty
}

func newRelaying(a schemes.Audit, p model.BufferParams) *relaying {
	return &relaying{
		routing:    newRouting(a, p.Drop),
		truthful:   a.Check("messaging/summary"),
		summarises: a.Duty("messaging/summary", "send its summary"),
		reminds:    a.Duty("messaging/reminds", "ask again for a summary"),
	}
}

// ratesDuty is that of the schemes whose peers compare themselves.
func ratesDuty(a schemes.Audit) schemes.Duty {
	return a.Duty("messaging/summary", "send its predictabilities or ranks")
}

func (w *relaying) Connected(node, other schemes.NodeID) {
	w.routing.Connected(node, other)
	w.summarises.Owe(witness.ToPeer(node, other), 0)
	w.reminds.Owe(witness.ToPeer(node, other), patience)
}

func (w *relaying) Sent(from, to schemes.NodeID, m schemes.Message, _ *schemes.Data) {
	switch m := m.(type) {
	case *model.Summary:
		w.summarises.Met(witness.ToPeer(from, to))
		w.checkSummary(from, m.Messages)
	case *model.Reminder:
		w.reminds.Owe(witness.ToPeer(from, to), patience)
		w.checkReminder(from, to)
	}
}

func (w *relaying) checkSummary(node schemes.NodeID, listed []schemes.ItemID) {
	h := &w.nodes[node]
	for i, item := range listed {
		if !w.truthful.Holds(i == 0 || listed[i-1] < item) {
			w.truthful.Fail(node, "lists %s twice in its summary, or out of order", w.audit.KeyName(item.Key()))
		}
		m := h.find(item)
		if !w.truthful.Holds(m != nil && m.Expires > w.audit.Clock(node)) {
			w.truthful.Fail(node, "lists %s in its summary, which it has dropped or which has expired", w.audit.KeyName(item.Key()))
		}
	}
	for _, m := range h.held {
		_, found := slices.BinarySearch(listed, m.Item)
		if !w.truthful.Holds(found || !w.audit.Live(node, m.Expires)) {
			w.truthful.Fail(node, "left %s out of its summary", w.audit.KeyName(m.Key))
		}
	}
}

func (w *relaying) checkReminder(node, other schemes.NodeID) {
	p := w.nodes[node].peers.Present(other)
	if p == nil {
		return // the observer refuses a frame outside a contact
	}
	if !w.truthful.Holds(p.Notes.has == nil) {
		w.truthful.Fail(node, "asked %s for a summary that has come", w.audit.Name(other))
	}
	if !w.truthful.Holds(w.audit.Now() >= p.Notes.quietUntil || !w.audit.Steady(node)) {
		w.truthful.Fail(node, "asked %s for its summary twice within %v", w.audit.Name(other), patience)
	}
	p.Notes.quietUntil = w.audit.Now().Add(patience)
}

func (w *relaying) Delivered(from, to schemes.NodeID, m schemes.Message, _ *schemes.Data) {
	switch m := m.(type) {
	case *model.Summary:
		if p := w.nodes[to].peers.Present(from); p != nil && p.Notes.has == nil {
			w.reminds.Met(witness.ToPeer(to, from))
			w.addNeighbour(to, p, m.Messages)
		}
	case *model.Reminder:
		w.summarises.Owe(witness.ToPeer(to, from), 0)
	}
}

func (w *relaying) Fact(node schemes.NodeID, fact schemes.Fact) {
	if f, ok := fact.(transfer.Arrival); ok {
		d := f.Parcel.Data
		if !w.keeps.Holds(w.nodes[node].find(d.Item) == nil || !w.audit.Live(node, d.Expires)) {
			w.keeps.Fail(node, "fetched %s, which it has", w.audit.KeyName(d.Key))
		}
	}
	w.routing.Fact(node, fact)
}
