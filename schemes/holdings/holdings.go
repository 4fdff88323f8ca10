// Package holdings tells a node what its peers hold. Each end of a contact sends a summary of
// bounded length when the contact starts, and again when its store has changed.
//
// It is for users: begin at [Board], or at package fetch, which has one. Only [Refreshing] serves the protocol checks alone.
//
// There are three ways to know what another node has, for three questions:
//
//   - A [Summary] says what can be pulled from a peer now. It gives each item's size and lifetime, so that a node can
//     rate what it has never seen, and may leave items out to stay short.
//   - A [Filter] remembers what a node held after it has gone. It is made from a summary and never sent, and may claim too much.
//   - The summary of the messaging schemes says what not to offer. So it has ids alone, those of delivered messages too,
//     and must be complete.
package holdings

import (
	"slices"
	"time"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/holdings/internal/check"
	"github.com/dtnemu/dtnemu/schemes/holdings/internal/model"
	"github.com/dtnemu/dtnemu/schemes/internal/instant"
	"github.com/dtnemu/dtnemu/schemes/internal/reminders"
)

// Limit is the most entries that a summary has.
const Limit = model.Limit

// Hooks are where schemes differ. Each is optional.
type Hooks struct {
	// Shows reports whether stored data is listed, and with which tag. By default all is, with 0.
	Shows func(d schemes.Data) (tag uint32, shown bool)
	// Urgent picks what is listed first when there is more than [Limit]. The rest is drawn at random.
	Urgent func(d schemes.Data) bool
	// Heard is told of a peer's new summary.
	Heard func(peer schemes.NodeID, held []Entry)
}

// Summary is what a peer in contact last said that it holds.
type Summary struct {
	Peer    schemes.NodeID
	Entries []Entry
	version uint32
	heard   schemes.Time
}

// Board keeps one node's view of its peers' stores. The scheme passes it contacts and messages.
type Board struct {
	node      schemes.Node
	hooks     Hooks
	summaries []Summary
	own       holdings
	telling   *instant.Call
	reminders reminders.Sender
}

// New returns a node's board.
func New(node schemes.Node, hooks Hooks) *Board {
	b := &Board{node: node, hooks: hooks}
	b.startChecks()
	b.reminders = reminders.Sender{
		Node: node, Patience: model.Patience, Reminder: &holdingsReminder{},
		Heard: func(peer schemes.NodeID) bool { return b.find(peer) >= 0 },
	}
	b.telling = instant.NewCall(node, func() { b.tell(node.Peers()...) })
	return b
}

// Summaries lists the summaries of the peers in contact, the first heard first. The caller may not change or keep it.
func (b *Board) Summaries() []Summary { return b.summaries }

// Changed sends all peers a new summary at the end of this instant. Call it when the store has gained data.
func (b *Board) Changed() {
	if len(b.node.Peers()) > 0 {
		b.telling.Schedule()
	}
}

// Refresh asks again for the summaries that have reached an age, since news of a change can be lost.
func (b *Board) Refresh(age time.Duration) {
	b.probeRefresh(age)
	for i := range b.summaries {
		if s := &b.summaries[i]; b.node.Now().Sub(s.heard).Abs() >= age {
			b.node.Send(s.Peer, &holdingsReminder{})
		}
	}
}

// Shows reports whether the node's summary would list some stored data now, and with which tag.
func (b *Board) Shows(d schemes.Data) (tag uint32, shown bool) {
	if b.hooks.Shows == nil {
		return 0, true
	}
	return b.hooks.Shows(d)
}

// Strike takes data off a peer's summary, when the peer turns out not to have it.
func (b *Board) Strike(peer schemes.NodeID, k schemes.Key) {
	schemes.Tell(b.node, check.Striking{Peer: peer, Key: k})
	if i := b.find(peer); i >= 0 {
		s := &b.summaries[i]
		s.Entries = slices.DeleteFunc(s.Entries, func(e Entry) bool { return e.Key == k })
	}
}

// ContactStart sends the peer a summary.
func (b *Board) ContactStart(peer schemes.NodeID) {
	b.tell(peer)
	b.reminders.Update(len(b.summaries))
}

// ContactEnd forgets the peer's summary.
func (b *Board) ContactEnd(peer schemes.NodeID) {
	if i := b.find(peer); i >= 0 {
		b.summaries = slices.Delete(b.summaries, i, i+1)
	}
	b.reminders.Update(len(b.summaries))
}

// Receive handles a message, and reports whether it was one of the board's.
func (b *Board) Receive(from schemes.NodeID, m schemes.Message) bool {
	switch m := m.(type) {
	case *holdingsReminder:
		b.tell(from)
	case *holdings:
		b.hear(from, m)
	default:
		return false
	}
	return true
}

func (b *Board) hear(from schemes.NodeID, m *holdings) {
	summary := Summary{Peer: from, Entries: m.Entries, version: m.Version, heard: b.node.Now()}
	switch i := b.find(from); {
	case i < 0:
		b.summaries = append(b.summaries, summary)
		b.reminders.Update(len(b.summaries))
	case m.Version > b.summaries[i].version:
		b.summaries[i] = summary
	default:
		return
	}
	schemes.Tell(b.node, check.Heard{Peer: from})
	if b.hooks.Heard != nil {
		b.hooks.Heard(from, m.Entries)
	}
}

func (b *Board) find(peer schemes.NodeID) int {
	return slices.IndexFunc(b.summaries, func(s Summary) bool { return s.Peer == peer })
}

func (b *Board) tell(peers ...schemes.NodeID) {
	list := b.own.Entries[:0]
	for d := range b.node.Store().All(schemes.Own | schemes.Cache | schemes.Transit) {
		if tag, shown := b.Shows(d); shown {
			d.Body = nil
			list = append(list, Entry{Data: d, Tag: tag})
		}
	}
	if len(list) > Limit {
		list = b.sample(list)
	}
	b.own = holdings{Version: b.own.Version + 1, Entries: list}
	b.probeStore()
	for _, peer := range peers {
		b.node.Send(peer, &b.own)
	}
}

// sample draws [Limit] of the entries, the urgent ones first.
func (b *Board) sample(list []Entry) []Entry {
	b.node.Rand().Shuffle(len(list), func(i, j int) { list[i], list[j] = list[j], list[i] })
	if b.hooks.Urgent == nil {
		return list[:Limit]
	}
	urgent := 0
	for i := range list {
		if b.hooks.Urgent(list[i].Data) {
			list[i], list[urgent] = list[urgent], list[i]
			urgent++
		}
	}
	return list[:Limit]
}
