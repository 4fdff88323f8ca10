package holdings

import (
	"slices"
	"time"

	"github.com/dtnemu/dtnemu/schemes"
)

// Refreshing is the fact that a node asks again for the summaries that have reached an age.
type Refreshing struct{ Age time.Duration }

// boardAtRest is the version of each summary that a node has, when that has changed.
type (
	boardAtRest []versionOf
	versionOf   struct {
		peer    schemes.NodeID
		version uint32
	}
)

// audit has an audited run check the node.
func (b *Board) audit() {
	if !schemes.Audited(b.node) {
		return
	}
	schemes.Follow(b.node, schemes.Rules{Name: "holdings", Watch: Messages(), New: newWitness})
	var told, now boardAtRest
	schemes.Always(b.node, "holdings/newest", func() string {
		now = now[:0]
		for _, s := range b.summaries {
			now = append(now, versionOf{s.Peer, s.version})
		}
		if !slices.Equal(told, now) {
			told = slices.Clone(now)
			schemes.Tell(b.node, told)
		}
		return ""
	})
}

// witnessSummary checks that a summary is whole. It sits in the node, since no frame says what the scheme hides.
func (b *Board) witnessSummary() {
	if !schemes.Audited(b.node) {
		return
	}
	for d := range b.node.Store().All(schemes.Own | schemes.Cache | schemes.Transit) {
		tag, shown := b.Shows(d)
		listed := slices.ContainsFunc(b.own.Entries, func(e Entry) bool { return e.Key == d.Key && e.Tag == tag })
		if listed != shown && (listed || len(b.own.Entries) < Limit) {
			schemes.Tell(b.node, schemes.Complaint{Check: "holdings/truthful", Text: "leaves data out of its summary, or lists what it is to hide"})
		}
	}
}

// witness checks that summaries are true and bounded, and are sent, kept and asked for when they are due.
type witness struct {
	schemes.BaseWitness
	audit schemes.Audit
	nodes []conduct
	// age is that of the latest [Refreshing].
	age time.Duration

	truthful, newest, spares  schemes.Check
	tells, reminds, refreshes schemes.Duty
}

type conduct struct {
	peers []*contact
	board boardAtRest
}

// contact is a node's end of one. The versions are 0 until there has been a summary.
type contact struct {
	peer        schemes.NodeID
	sent, heard uint32
	heardAt     schemes.Time
}

func newWitness(a schemes.Audit) schemes.Witness {
	return &witness{
		audit: a, nodes: make([]conduct, a.Setup().Nodes),
		truthful: a.Check("holdings/truthful"), newest: a.Check("holdings/newest"), spares: a.Check("holdings/reminds"),
		tells: a.Duty("holdings/tells", "send its summary"), reminds: a.Duty("holdings/reminds", "ask again for a summary"),
		refreshes: a.Duty("holdings/reminds", "ask for a summary in place of an old one"),
	}
}

// contact returns a record that is kept nowhere if there is none, since another check reports that.
func (w *witness) contact(node, peer schemes.NodeID) *contact {
	for _, c := range w.nodes[node].peers {
		if c.peer == peer {
			return c
		}
	}
	return &contact{}
}

func (w *witness) Connected(node, peer schemes.NodeID) {
	o := schemes.Obligation{Node: node, Peer: peer}
	w.nodes[node].peers = append(w.nodes[node].peers, &contact{peer: peer})
	w.tells.Owe(o, 0)
	w.reminds.Owe(o, patience)
}

func (w *witness) Disconnected(node, peer schemes.NodeID) {
	w.nodes[node].peers = slices.DeleteFunc(w.nodes[node].peers, func(c *contact) bool { return c.peer == peer })
}

func (w *witness) Crashed(node schemes.NodeID) { w.nodes[node] = conduct{} }

func (w *witness) Stored(node schemes.NodeID, _ schemes.Data, before, _ schemes.Area) {
	if before != 0 || node == schemes.Administrator {
		return
	}
	for _, c := range w.nodes[node].peers {
		w.tells.Owe(schemes.Obligation{Node: node, Peer: c.peer}, 0)
	}
}

func (w *witness) Fact(node schemes.NodeID, fact schemes.Fact) {
	switch f := fact.(type) {
	case boardAtRest:
		w.nodes[node].board = f
	case Refreshing:
		w.age = f.Age
		for _, c := range w.nodes[node].peers {
			if c.heard > 0 && w.audit.Steady(node) && w.audit.Now().Sub(c.heardAt) >= f.Age {
				w.refreshes.Owe(schemes.Obligation{Node: node, Peer: c.peer}, 0)
			}
		}
	}
}

func (w *witness) Rested(node schemes.NodeID) {
	if node == schemes.Administrator {
		return
	}
	n, heard, kept := &w.nodes[node], 0, true
	for _, c := range n.peers {
		if c.heard > 0 {
			heard, kept = heard+1, kept && slices.Contains(n.board, versionOf{c.peer, c.heard})
		}
	}
	if !w.newest.Holds(kept && heard == len(n.board)) {
		w.newest.Fail(node, "does not keep exactly the newest summary of each peer in contact")
	}
}

func (w *witness) Sent(from, to schemes.NodeID, message schemes.Message, _ *schemes.Data) {
	o, c := schemes.Obligation{Node: from, Peer: to}, w.contact(from, to)
	m, isSummary := message.(*holdings)
	if !isSummary {
		w.reminded(o, c)
		return
	}
	w.tells.Met(o)
	if !w.truthful.Holds(len(m.Entries) <= Limit && m.Version > c.sent) {
		w.truthful.Fail(from, "sent a summary of %d entries, with the version %d after %d", len(m.Entries), m.Version, c.sent)
	}
	c.sent = m.Version
	for _, e := range m.Entries {
		if !w.truthful.Holds(w.audit.Holds(from, e.Key) != 0 || !w.audit.Live(from, e.Expires) || e.Expires <= w.audit.Now()) {
			w.truthful.Fail(from, "lists %s in its summary, which it does not hold", w.audit.KeyName(e.Key))
		}
	}
}

func (w *witness) reminded(o schemes.Obligation, c *contact) {
	if c.heard == 0 {
		w.reminds.Owe(o, patience)
		return
	}
	w.refreshes.Met(o)
	if !w.spares.Holds(!w.audit.Steady(o.Node) || (w.age > 0 && w.audit.Now().Sub(c.heardAt) >= w.age)) {
		w.spares.Fail(o.Node, "asks %s for a summary, though it has a fresh one", w.audit.Name(o.Peer))
	}
}

func (w *witness) Delivered(from, to schemes.NodeID, message schemes.Message, _ *schemes.Data) {
	o := schemes.Obligation{Node: to, Peer: from}
	m, isSummary := message.(*holdings)
	if !isSummary {
		w.tells.Owe(o, 0)
		return
	}
	w.reminds.Met(o)
	if c := w.contact(to, from); m.Version > c.heard {
		c.heard, c.heardAt = m.Version, w.audit.Now()
	}
}
