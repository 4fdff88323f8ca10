package refresh

import (
	"slices"

	"github.com/dtnemu/dtnemu/schemes"
)

// floodRules are those of the active baseline.
type floodRules struct {
	summarises, pulls, serves schemes.Duty
	ordered                   schemes.Check
}

func newFloodRules(a schemes.Audit) floodRules {
	return floodRules{
		summarises: a.Duty("refresh/floods", "list the updates that it carries"), pulls: a.Duty("refresh/floods", "ask for an update that it lacks"),
		serves: a.Duty("refresh/floods", "offer an update that was asked for"), ordered: a.Check("refresh/flood-order"),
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
		w.checkPull(from, &w.nodes[from], m)
	}
}

// checkPull checks that a node asks only for what it lacks: first what its own copies need, and then the rest, newest first.
func (w *witness) checkPull(node schemes.NodeID, c *conduct, m *pull) {
	var want pull
	for i, item := range c.listed.Items {
		switch k, p := stepTo(item, c.listed.Versions[i]), c.place(item); {
		case item.Source() == node || w.audit.Holds(node, k) != 0:
		case p != nil && p.held && c.listed.Versions[i] > p.version:
			want.Needed = append(want.Needed, k)
		default:
			want.Spare = slices.Insert(want.Spare, 0, k)
		}
	}
	if !w.ordered.Holds(len(m.Needed)+len(m.Spare) > 0 && slices.Equal(m.Needed, want.Needed) && slices.Equal(m.Spare, want.Spare)) {
		w.ordered.Fail(node, "asks for other updates than it lacks, or in the wrong order")
	}
}

func (w *witness) droppedUpdate(node schemes.NodeID, c *conduct, d schemes.Data) {
	older := slices.ContainsFunc(c.carried, func(other schemes.Data) bool { return other.Created < d.Created })
	if w.audit.Running(node) && w.audit.Live(node, d.Expires) && !w.ordered.Holds(!older) {
		w.ordered.Fail(node, "dropped %s, and keeps an older update", w.audit.KeyName(d.Key))
	}
}

func (w *witness) floodCame(node, from schemes.NodeID, message schemes.Message) {
	switch m := message.(type) {
	case *summary:
		w.nodes[node].listed = m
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
