package check

import (
	"slices"
	"time"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/holdings/internal/model"
	"github.com/dtnemu/dtnemu/schemes/internal/lists"
	"github.com/dtnemu/dtnemu/schemes/internal/witness"
)

// Rules check that summaries are true and bounded, and are sent, kept and asked for when they are due.
// Read gives the content of a summary, and false for a reminder.
func Rules(messages []schemes.Message, read func(schemes.Message) (Summary, bool)) schemes.Rules {
	return schemes.Rules{Name: "holdings", Watch: messages, New: func(a schemes.Audit) schemes.Witness {
		w := newSummaries(a)
		w.read = read
		return w
	}}
}

type summaries struct {
	schemes.BaseWitness
	audit schemes.Audit
	read  func(schemes.Message) (Summary, bool)
	nodes []conduct
	// age is that of the latest [Refreshing], and showing the latest of the node that is acting.
	age     time.Duration
	showing Showing

	truthful, newest, spares          schemes.Check
	tells, passes, reminds, refreshes schemes.Duty
}

type conduct struct {
	peers witness.Peers[exchange]
	// heard lists the peers in contact whose summaries have come, the first heard first.
	heard []*witness.Peer[exchange]
	board BoardAtRest
}

// exchange is a node's end of a contact. The versions are 0 until there has been a summary.
type exchange struct {
	sent, heard uint32
	heardAt     schemes.Time
	listed      []schemes.Key
}

func newSummaries(a schemes.Audit) *summaries {
	return &summaries{
		audit:     a,
		nodes:     make([]conduct, a.Setup().Nodes),
		truthful:  a.Check("holdings/truthful"),
		newest:    a.Check("holdings/newest"),
		spares:    a.Check("holdings/reminds"),
		tells:     a.Duty("holdings/tells", "send its summary"),
		passes:    a.Duty("holdings/newest", "give its scheme a new summary"),
		reminds:   a.Duty("holdings/reminds", "ask again for a summary"),
		refreshes: a.Duty("holdings/reminds", "ask for a summary in place of an old one"),
	}
}

// exchange returns a record that is kept nowhere if there is no contact, since another check reports that.
func (w *summaries) exchange(node, peer schemes.NodeID) *exchange {
	if p := w.nodes[node].peers.Present(peer); p != nil {
		return &p.Notes
	}
	return &exchange{}
}

func (w *summaries) Connected(node, peer schemes.NodeID) {
	w.nodes[node].peers.Connect(peer, w.audit.Now()).Notes = exchange{}
	w.tells.Owe(witness.ToPeer(node, peer), 0)
	w.reminds.Owe(witness.ToPeer(node, peer), model.Patience)
}

func (w *summaries) Disconnected(node, peer schemes.NodeID) {
	n := &w.nodes[node]
	gone := n.peers.Disconnect(peer, w.audit.Now())
	n.heard = lists.Without(n.heard, gone)
}

func (w *summaries) Crashed(node schemes.NodeID) { w.nodes[node] = conduct{} }

func (w *summaries) Stored(node schemes.NodeID, _ schemes.Data, before, _ schemes.Area) {
	if before != 0 || node == schemes.Administrator {
		return
	}
	for p := range w.nodes[node].peers.InContact() {
		w.tells.Owe(witness.ToPeer(node, p.ID), 0)
	}
}

func (w *summaries) Fact(node schemes.NodeID, fact schemes.Fact) {
	switch f := fact.(type) {
	case BoardAtRest:
		w.nodes[node].board = f
	case Showing:
		w.showing = f
	case Heard:
		w.passes.Met(witness.ToPeer(node, f.Peer))
	case Striking:
		x := w.exchange(node, f.Peer)
		x.listed = lists.Without(x.listed, f.Key)
	case Refreshing:
		w.age = f.Age
		for _, p := range w.nodes[node].heard {
			if w.audit.Steady(node) && w.audit.Now().Sub(p.Notes.heardAt) >= f.Age {
				w.refreshes.Owe(witness.ToPeer(node, p.ID), 0)
			}
		}
	}
}

func (w *summaries) Rested(node schemes.NodeID) {
	if node == schemes.Administrator {
		return
	}
	w.showing = nil
	n := &w.nodes[node]
	same := slices.EqualFunc(n.board, n.heard, func(k Kept, p *witness.Peer[exchange]) bool {
		return k == Kept{Peer: p.ID, Version: p.Notes.heard, Entries: len(p.Notes.listed)}
	})
	if !w.newest.Holds(same) {
		w.newest.Fail(node, "does not keep exactly the newest summary of each peer in contact")
	}
}

func (w *summaries) Sent(from, to schemes.NodeID, message schemes.Message, _ *schemes.Data) {
	m, isSummary := w.read(message)
	if !isSummary {
		w.reminded(from, to)
		return
	}
	w.tells.Met(witness.ToPeer(from, to))
	x := w.exchange(from, to)
	if !w.truthful.Holds(len(m.Entries) <= model.Limit && m.Version > x.sent) {
		w.truthful.Fail(from, "sent a summary of %d entries, with the version %d after %d", len(m.Entries), m.Version, x.sent)
	}
	x.sent = m.Version
	for _, e := range m.Entries {
		expired := !w.audit.Live(from, e.Expires) || e.Expires <= w.audit.Now()
		if !w.truthful.Holds(expired || w.audit.Holds(from, e.Key) != 0) {
			w.truthful.Fail(from, "lists %s in its summary, which it does not hold", w.audit.KeyName(e.Key))
		}
	}
	if !w.truthful.Holds(w.showing.isSummedUpBy(m.Entries)) {
		w.truthful.Fail(from, "leaves data out of its summary, describes it wrongly, or lists what it is to hide")
	}
}

func (s Showing) isSummedUpBy(entries []Entry) bool {
	listed := 0
	for i := range s {
		if slices.ContainsFunc(entries, func(e Entry) bool { return alike(&e, &s[i]) }) {
			listed++
		}
	}
	return listed == len(entries) && listed == min(len(s), model.Limit)
}

func alike(a, b *Entry) bool {
	sameLife := a.Created == b.Created && a.Expires == b.Expires
	return a.Key == b.Key && a.Size == b.Size && a.Tag == b.Tag && sameLife
}

func (w *summaries) reminded(from, to schemes.NodeID) {
	x := w.exchange(from, to)
	if x.heard == 0 {
		w.reminds.Owe(witness.ToPeer(from, to), model.Patience)
		return
	}
	w.refreshes.Met(witness.ToPeer(from, to))
	old := w.age > 0 && w.audit.Now().Sub(x.heardAt) >= w.age
	if !w.spares.Holds(old || !w.audit.Steady(from)) {
		w.spares.Fail(from, "asks %s for a summary, though it has a fresh one", w.audit.Name(to))
	}
}

func (w *summaries) Delivered(from, to schemes.NodeID, message schemes.Message, _ *schemes.Data) {
	o := witness.ToPeer(to, from)
	m, isSummary := w.read(message)
	if !isSummary {
		w.tells.Owe(o, 0)
		return
	}
	w.reminds.Met(o)
	n := &w.nodes[to]
	p := n.peers.Present(from)
	if p == nil || m.Version <= p.Notes.heard {
		return
	}
	w.passes.Owe(o, 0)
	n.heard = lists.With(n.heard, p)
	p.Notes = exchange{sent: p.Notes.sent, heard: m.Version, heardAt: w.audit.Now(), listed: p.Notes.listed[:0]}
	for _, e := range m.Entries {
		p.Notes.listed = append(p.Notes.listed, e.Key)
	}
}
