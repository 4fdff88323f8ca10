package holdings

import (
	"slices"

	"github.com/dtnemu/dtnemu/schemes"
)

func rules() schemes.Rules {
	return schemes.Rules{Name: "holdings", Watch: Messages(), New: func(a schemes.Audit) schemes.Witness {
		return &witness{
			audit: a, peers: map[schemes.NodeID][]schemes.NodeID{}, heard: map[schemes.Obligation]bool{}, truthful: a.Check("holdings/truthful"),
			tells: a.Duty("holdings/tells", "send its summary"), reminds: a.Duty("holdings/reminds", "ask again for a summary"),
		}
	}}
}

// witness checks that summaries are true and bounded, and are sent and asked for when they are due.
type witness struct {
	schemes.BaseWitness
	audit schemes.Audit
	peers map[schemes.NodeID][]schemes.NodeID
	// heard is whether a node has had its peer's summary in the present contact.
	heard          map[schemes.Obligation]bool
	truthful       schemes.Check
	tells, reminds schemes.Duty
}

func (w *witness) Connected(node, peer schemes.NodeID) {
	o := schemes.Obligation{Node: node, Peer: peer}
	w.peers[node], w.heard[o] = append(w.peers[node], peer), false
	w.tells.Owe(o, 0)
	w.reminds.Owe(o, patience)
}

func (w *witness) Disconnected(node, peer schemes.NodeID) {
	w.peers[node] = slices.DeleteFunc(w.peers[node], func(other schemes.NodeID) bool { return other == peer })
}

func (w *witness) Crashed(node schemes.NodeID) { delete(w.peers, node) }

func (w *witness) Stored(node schemes.NodeID, _ schemes.Data, before, _ schemes.Area) {
	if before != 0 {
		return
	}
	for _, peer := range w.peers[node] {
		w.tells.Owe(schemes.Obligation{Node: node, Peer: peer}, 0)
	}
}

func (w *witness) Sent(from, to schemes.NodeID, message schemes.Message, _ *schemes.Data) {
	o := schemes.Obligation{Node: from, Peer: to}
	m, isSummary := message.(*holdings)
	if !isSummary {
		if !w.heard[o] {
			w.reminds.Owe(o, patience)
		}
		return
	}
	w.tells.Met(o)
	if !w.truthful.Holds(len(m.Entries) <= Limit) {
		w.truthful.Fail(from, "sent a summary of %d entries", len(m.Entries))
	}
	for _, e := range m.Entries {
		if !w.truthful.Holds(w.audit.Holds(from, e.Key) != 0 || !w.audit.Live(from, e.Expires) || e.Expires <= w.audit.Now()) {
			w.truthful.Fail(from, "lists %s in its summary, which it does not hold", w.audit.KeyName(e.Key))
		}
	}
}

func (w *witness) Delivered(from, to schemes.NodeID, message schemes.Message, _ *schemes.Data) {
	o := schemes.Obligation{Node: to, Peer: from}
	if _, isSummary := message.(*holdings); isSummary {
		w.heard[o] = true
		w.reminds.Met(o)
	} else {
		w.tells.Owe(o, 0)
	}
}
