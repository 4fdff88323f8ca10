package main

import (
	"iter"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/holdings"
	"github.com/dtnemu/dtnemu/schemes/units"
)

// fakeStore holds only data of the node's own.
type fakeStore struct {
	schemes.Store
	own []schemes.Data
}

func (s *fakeStore) All(a schemes.Area) iter.Seq[schemes.Data] {
	if a&schemes.Own == 0 {
		return slices.Values([]schemes.Data{})
	}
	return slices.Values(s.own)
}

func (s *fakeStore) Areas(k schemes.Key) schemes.Area {
	if slices.ContainsFunc(s.own, func(d schemes.Data) bool { return d.Key == k }) {
		return schemes.Own
	}
	return 0
}

func (s *fakeStore) OnExpiry(func(schemes.Data)) {}

// fakeNode keeps what is sent and reported, and has timers that never fire.
type fakeNode struct {
	schemes.Node
	id       schemes.NodeID
	audited  bool
	store    fakeStore
	sent     []schemes.Message
	reported []schemes.Fact
}

type idleTimer struct{}

func (idleTimer) Stop() {}

func (n *fakeNode) ID() schemes.NodeID      { return n.id }
func (n *fakeNode) Now() schemes.Time       { return 0 }
func (n *fakeNode) Rand() *rand.Rand        { return rand.New(rand.NewPCG(1, 2)) }
func (n *fakeNode) Store() schemes.Store    { return &n.store }
func (n *fakeNode) Peers() []schemes.NodeID { return []schemes.NodeID{1 - n.id} }
func (n *fakeNode) Setup() *schemes.Setup {
	return &schemes.Setup{Nodes: 2, Rate: 1e6, Audited: n.audited}
}
func (n *fakeNode) Send(_ schemes.NodeID, m schemes.Message)  { n.sent = append(n.sent, m) }
func (n *fakeNode) Report(f schemes.Fact)                     { n.reported = append(n.reported, f) }
func (n *fakeNode) After(time.Duration, func()) schemes.Timer { return idleTimer{} }

func TestBoardsOnStandIns(t *testing.T) {
	d := schemes.Data{Key: schemes.NewItemID(0, 1).Key(), Size: 40, Expires: units.Never}
	holder := &fakeNode{store: fakeStore{own: []schemes.Data{d}}}
	holdings.New(holder, holdings.Hooks{Shows: func(schemes.Data) (uint32, bool) { return 7, true }}).ContactStart(1)
	board := holdings.New(&fakeNode{id: 1}, holdings.Hooks{})
	board.ContactStart(0)
	for _, m := range holder.sent {
		board.Receive(0, m)
	}
	if s := board.Summaries(); len(s) != 1 || len(s[0].Entries) != 1 || s[0].Entries[0].Key != d.Key || s[0].Entries[0].Tag != 7 {
		t.Errorf("got %+v", s)
	}
}

func TestHoarderOnAStandIn(t *testing.T) {
	node, item := &fakeNode{}, schemes.NewItemID(1, 1)
	h := hoard.New(node, hoard.Defaults)
	h.Handle(schemes.Query{ID: schemes.NewRequestID(0, 1), Item: item, Deadline: schemes.Time(time.Hour)})
	h.ContactStart(1)
	if m, ok := node.sent[len(node.sent)-1].(*news); !ok || !slices.Equal(m.Rumours, []rumour{{item, 1}}) {
		t.Errorf("sent %v", node.sent)
	}
}

func TestEvidenceOnAStandIn(t *testing.T) {
	for audited, want := range map[bool][]schemes.Fact{true: {schemes.Evidence{Fact: hoarded}}, false: nil} {
		node := &fakeNode{audited: audited}
		schemes.Sometimes(node, hoarded)
		if !slices.Equal(node.reported, want) {
			t.Errorf("audited %v: reported %v", audited, node.reported)
		}
	}
}

func TestFilterAndTable(t *testing.T) {
	var f holdings.Filter
	f.Add(holdings.ProbeOf(5))
	if !f.Has(holdings.ProbeOf(5)) || f.Len() <= 0 {
		t.Errorf("got %v", f)
	}
	table := newRumours(2)
	table.Merge([]rumour{{1, 1}, {2, 1}, {3, 1}})
	mark := table.Mark()
	table.Merge([]rumour{{2, 1}, {3, 4}})
	if table.Len() != 2 || table.IsNews(0, mark) || !table.IsNews(1, mark) || *table.At(1) != (rumour{3, 4}) {
		t.Errorf("got %+v", table)
	}
}
