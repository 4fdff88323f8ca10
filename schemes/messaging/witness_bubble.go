package messaging

import (
	"slices"
	"time"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/internal/community"
	"github.com/dtnemu/dtnemu/schemes/internal/lists"
)

// ranking is told by each new instance of bubble-rap.
type ranking struct{}

func auditRanks(node schemes.Node, window time.Duration) {
	schemes.Follow(node, schemes.Rules{Name: "bubble-rap", Watch: []schemes.Message{&standing{}}, New: func(a schemes.Audit) schemes.Witness {
		return &rankWitness{
			audit: a, window: window, nodes: make([]ranks, a.Setup().Nodes), addressees: map[schemes.ItemID]schemes.NodeID{},
			truthful: a.Check("bubble-rap/ranks"), bubbles: a.Check("bubble-rap/bubbles"),
		}
	}})
	schemes.Tell(node, ranking{})
}

// rankWitness counts each node's ranks again, and holds its choices against the standings on the air.
type rankWitness struct {
	schemes.BaseWitness
	audit             schemes.Audit
	window            time.Duration
	nodes             []ranks
	addressees        map[schemes.ItemID]schemes.NodeID
	truthful, bubbles schemes.Check
}

type ranks struct {
	// turns is when the present window ends, by the node's clock.
	turns               schemes.Time
	peers, met, members []schemes.NodeID
	// These sum up the windows that have ended.
	ended tally
	// told and heard are the standings of the open contacts.
	told, heard map[schemes.NodeID]*standing
}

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

func (w *rankWitness) advanced(node schemes.NodeID) *ranks {
	r := &w.nodes[node]
	for ; r.turns <= w.audit.Clock(node); r.turns = r.turns.Add(w.window) {
		r.ended = r.present()
		r.met = append(r.met[:0], r.peers...)
	}
	return r
}

func (w *rankWitness) Connected(node, peer schemes.NodeID) {
	r := w.advanced(node)
	r.peers, r.met = append(r.peers, peer), lists.With(r.met, peer)
}

func (w *rankWitness) Disconnected(node, peer schemes.NodeID) {
	r := w.advanced(node)
	r.peers = lists.Without(r.peers, peer)
	delete(r.told, peer)
	delete(r.heard, peer)
}

func (w *rankWitness) Stored(_ schemes.NodeID, d schemes.Data, _, _ schemes.Area) {
	w.addressees[d.Item] = schemes.Addressee(d)
}

func (w *rankWitness) Sent(from, to schemes.NodeID, message schemes.Message, _ *schemes.Data) {
	r, m := &w.nodes[from], message.(*standing)
	t := r.present()
	global, local := float32(t.global)/float32(t.windows), float32(t.local)/float32(t.windows)
	r.told[to] = m
	if !w.truthful.Holds(m.Global == global && m.Local == local && slices.Equal(m.Community, slices.Sorted(slices.Values(r.members)))) {
		w.truthful.Fail(from, "tells of the ranks %g and %g, where its contacts give %g and %g, or of another community", m.Global, m.Local, global, local)
	}
}

func (w *rankWitness) Delivered(from, to schemes.NodeID, message schemes.Message, _ *schemes.Data) {
	w.nodes[to].heard[from] = message.(*standing)
}

func (w *rankWitness) Fact(node schemes.NodeID, fact schemes.Fact) {
	switch r := &w.nodes[node]; f := fact.(type) {
	case ranking:
		*r = ranks{turns: w.audit.Clock(node).Add(w.window), told: map[schemes.NodeID]*standing{}, heard: map[schemes.NodeID]*standing{}}
	case community.Admitted:
		r.members = append(r.members, f.Member)
	case compared:
		if !w.bubbles.Holds(f.better == isDue(r.told[f.peer], r.heard[f.peer], w.addressees[f.item])) {
			w.bubbles.Fail(node, "misjudges whether %s is to have %s", w.audit.Name(f.peer), w.audit.KeyName(f.item.Key()))
		}
	}
}

// isDue is the table on the scheme's page.
func isDue(holder, peer *standing, addressee schemes.NodeID) bool {
	if holder == nil || peer == nil {
		return false
	}
	switch here, there := slices.Contains(holder.Community, addressee), slices.Contains(peer.Community, addressee); {
	case here && there:
		return peer.Local > holder.Local
	case here || there:
		return there
	}
	return peer.Global > holder.Global
}
