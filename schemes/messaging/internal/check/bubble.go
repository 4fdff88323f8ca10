package check

import (
	"slices"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/internal/community"
	"github.com/dtnemu/dtnemu/schemes/internal/lists"
	"github.com/dtnemu/dtnemu/schemes/internal/witness"
	"github.com/dtnemu/dtnemu/schemes/messaging/internal/model"
	"github.com/dtnemu/dtnemu/schemes/transfer"
)

// Started is told by each new instance of bubble-rap, whose first window then begins.
type Started struct{}

// Bubble returns the checks of bubble-rap.
func Bubble(p model.BubbleParams) schemes.Rules {
	return rules([]schemes.Message{&model.Standing{}}, func(a schemes.Audit) schemes.Witness {
		w := &bubble{
			relaying: newRelaying(a, p.BufferParams), params: p, ranks: make([]ranks, a.Setup().Nodes),
			ranked: a.Check("bubble-rap/ranks"), bubbles: a.Check("bubble-rap/bubbles"), rates: ratesDuty(a),
		}
		w.relays = func(node, other schemes.NodeID, m *message) (bool, int32) {
			return w.isDue(node, other, schemes.Addressee(m.Data)), 0
		}
		return w
	})
}

// bubble counts each node's ranks again, and holds its choices against the standings on the air.
type bubble struct {
	*relaying
	params model.BubbleParams
	ranks  []ranks

	ranked, bubbles schemes.Check
	rates           schemes.Duty
}

type ranks struct {
	peers witness.Peers[standings]
	// since is when the node started, and turns when the present window ends, by its clock.
	since, turns schemes.Time
	met, members []schemes.NodeID
	ended        tally
	// frequent holds the peers whose contact rate has been enough to make them familiar.
	frequent []schemes.NodeID
}

// standings are those of the present contact.
type standings struct{ told, heard *model.Standing }

// tally counts windows, and the nodes and the members met in each.
type tally struct{ windows, global, local int64 }

// present returns the tally with the present window.
func (r *ranks) present() tally {
	t := tally{r.ended.windows + 1, r.ended.global + int64(len(r.met)), r.ended.local}
	for _, id := range r.met {
		if slices.Contains(r.members, id) {
			t.local++
		}
	}
	return t
}

func (w *bubble) advanced(node schemes.NodeID) *ranks {
	r := &w.ranks[node]
	for r.turns <= w.audit.Clock(node) {
		r.ended = r.present()
		r.turns = r.turns.Add(w.params.Window)
		r.met = r.met[:0]
		for p := range r.peers.InContact() {
			r.met = append(r.met, p.ID)
		}
	}
	return r
}

func (w *bubble) Connected(node, other schemes.NodeID) {
	r := w.advanced(node)
	p := r.peers.Connect(other, w.audit.Now())
	p.Notes = standings{}
	period := max(w.audit.Clock(node).Sub(r.since), w.params.Settling.Of(w.audit.Setup().Length))
	if float64(p.Contacts) > w.params.FamiliarRate*period.Seconds() {
		r.frequent = lists.With(r.frequent, other)
	}
	r.met = lists.With(r.met, other)
	w.rates.Owe(witness.ToPeer(node, other), 0)
	w.relaying.Connected(node, other)
}

func (w *bubble) Disconnected(node, other schemes.NodeID) {
	w.advanced(node).peers.Disconnect(other, w.audit.Now())
	w.relaying.Disconnected(node, other)
}

func (w *bubble) Sent(from, to schemes.NodeID, m schemes.Message, data *schemes.Data) {
	told, ok := m.(*model.Standing)
	if !ok {
		w.relaying.Sent(from, to, m, data)
		return
	}
	w.rates.Met(witness.ToPeer(from, to))
	r := &w.ranks[from]
	if p := r.peers.Present(to); p != nil {
		p.Notes.told = told
	}
	t := r.present()
	global, local := float32(t.global)/float32(t.windows), float32(t.local)/float32(t.windows)
	if !w.ranked.Holds(told.Global == global && told.Local == local) {
		w.ranked.Fail(from, "tells of the ranks %g and %g, where its contacts give %g and %g", told.Global, told.Local, global, local)
	}
	if !w.ranked.Holds(slices.Equal(told.Community, slices.Sorted(slices.Values(r.members)))) {
		w.ranked.Fail(from, "tells of another community than its own")
	}
}

func (w *bubble) Delivered(from, to schemes.NodeID, m schemes.Message, data *schemes.Data) {
	heard, ok := m.(*model.Standing)
	if !ok {
		w.relaying.Delivered(from, to, m, data)
	} else if p := w.ranks[to].peers.Present(from); p != nil {
		p.Notes.heard = heard
		w.review(to, from)
	}
}

func (w *bubble) Fact(node schemes.NodeID, fact schemes.Fact) {
	switch f := fact.(type) {
	case Started:
		w.ranks[node] = ranks{since: w.audit.Clock(node), turns: w.audit.Clock(node).Add(w.params.Window)}
	case community.Admitted:
		r := &w.ranks[node]
		r.members = append(r.members, f.Member)
		if !w.ranked.Holds(f.Rule != "familiar" || slices.Contains(r.frequent, f.Member)) {
			w.ranked.Fail(node, "takes %s for familiar, though their contacts over the settling time are too few", w.audit.Name(f.Member))
		}
	case transfer.Offering:
		addressee := schemes.Addressee(f.Parcel.Data)
		if !w.bubbles.Holds(addressee == f.Peer || w.isDue(node, f.Peer, addressee)) {
			w.bubbles.Fail(node, "offers %s to %s, which is no better placed", w.audit.KeyName(f.Parcel.Data.Key), w.audit.Name(f.Peer))
		}
	}
	w.relaying.Fact(node, fact)
}

// isDue is the table on the schemes' page.
func (w *bubble) isDue(node, other, addressee schemes.NodeID) bool {
	p := w.ranks[node].peers.Present(other)
	if p == nil || p.Notes.told == nil || p.Notes.heard == nil {
		return false
	}
	ours, theirs := p.Notes.told, p.Notes.heard
	here, there := slices.Contains(ours.Community, addressee), slices.Contains(theirs.Community, addressee)
	switch {
	case here && there:
		return theirs.Local > ours.Local
	case here || there:
		return there
	}
	return theirs.Global > ours.Global
}
