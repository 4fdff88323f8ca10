package refresh

import (
	"slices"

	"github.com/dtnemu/dtnemu/schemes"
)

// floodRules are those of the active baseline.
type floodRules struct {
	summarises, pulls, serves schemes.Duty
}

func newFloodRules(a schemes.Audit) floodRules {
	return floodRules{
		summarises: a.Duty("refresh/floods", "list the updates that it carries"), pulls: a.Duty("refresh/floods", "ask for an update that it lacks"),
		serves: a.Duty("refresh/floods", "offer an update that was asked for"),
	}
}

func aboutUpdate(node, peer schemes.NodeID, k schemes.Key) schemes.Obligation {
	_, to := k.Part.Versions()
	return schemes.Obligation{Node: node, Peer: peer, About: uint64(k.Item)<<24 ^ uint64(to)}
}

func (w *witness) floodSent(from, to schemes.NodeID, message schemes.Message) {
	switch m := message.(type) {
	case *summary:
		w.summarises.Met(owed(from, to, 0))
	case *pull:
		for _, k := range slices.Concat(m.Needed, m.Spare) {
			w.pulls.Met(aboutUpdate(from, to, k))
		}
	}
}

func (w *witness) floodCame(node, from schemes.NodeID, message schemes.Message) {
	switch m := message.(type) {
	case *summary:
		for i, item := range m.Items {
			if k := stepTo(item, m.Versions[i]); item.Source() != node && w.audit.Holds(node, k) == 0 {
				w.pulls.Owe(aboutUpdate(node, from, k), 0)
			}
		}
	case *pull:
		for _, k := range slices.Concat(m.Needed, m.Spare) {
			if w.audit.Holds(node, k) != 0 {
				w.serves.Owe(aboutUpdate(node, from, k), 0)
			}
		}
	}
}

// carriedAnew makes due the news of an update, to all peers but the one that gave it.
func (w *witness) carriedAnew(node schemes.NodeID, c *conduct) {
	w.restartRepeats(node, c)
	for _, peer := range c.peers {
		if peer != c.giver {
			w.summarises.Owe(owed(node, peer, 0), 0)
		}
	}
}

// restartRepeats starts afresh the time for the repeats that are owed, as each new update does.
func (w *witness) restartRepeats(node schemes.NodeID, c *conduct) {
	for _, p := range c.places {
		for _, peer := range p.unrepeated {
			w.repeats.Owe(owed(node, peer, p.Item), 2*regreet)
		}
	}
}
