package main

import (
	"iter"
	"slices"
	"testing"
	"time"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/cache"
	"github.com/dtnemu/dtnemu/schemes/route"
	"github.com/dtnemu/dtnemu/schemes/units"
)

// fakeStore is a cache of 100 bytes.
type fakeStore struct {
	schemes.Store
	held []schemes.Data
}

func (s *fakeStore) Get(k schemes.Key) (schemes.Data, bool) {
	if i := slices.IndexFunc(s.held, func(d schemes.Data) bool { return d.Key == k }); i >= 0 {
		return s.held[i], true
	}
	return schemes.Data{}, false
}

func (s *fakeStore) Areas(k schemes.Key) schemes.Area {
	if _, ok := s.Get(k); ok {
		return schemes.Cache
	}
	return 0
}

func (s *fakeStore) All(a schemes.Area) iter.Seq[schemes.Data] {
	if a&schemes.Cache == 0 {
		return slices.Values([]schemes.Data{})
	}
	return slices.Values(s.held)
}

func (s *fakeStore) Capacity(schemes.Area) schemes.Size { return 100 }

func (s *fakeStore) Free(a schemes.Area) schemes.Size {
	free := s.Capacity(a)
	for d := range s.All(a) {
		free -= d.Size
	}
	return free
}

func (s *fakeStore) Cache(d schemes.Data) { s.held = append(s.held, d) }

func (s *fakeStore) Evict(k schemes.Key) {
	s.held = slices.DeleteFunc(s.held, func(d schemes.Data) bool { return d.Key == k })
}

func (s *fakeStore) OnExpiry(func(schemes.Data)) {}

// fakeNode keeps what is sent, and has timers that never fire.
type fakeNode struct {
	schemes.Node
	id    schemes.NodeID
	now   schemes.Time
	store fakeStore
	sent  []schemes.Message
}

type idleTimer struct{}

func (idleTimer) Stop() {}

func (n *fakeNode) ID() schemes.NodeID                        { return n.id }
func (n *fakeNode) Now() schemes.Time                         { return n.now }
func (n *fakeNode) Store() schemes.Store                      { return &n.store }
func (n *fakeNode) Setup() *schemes.Setup                     { return &schemes.Setup{Nodes: 3, Rate: 1e6} }
func (n *fakeNode) Send(_ schemes.NodeID, m schemes.Message)  { n.sent = append(n.sent, m) }
func (n *fakeNode) After(time.Duration, func()) schemes.Timer { return idleTimer{} }

func item(seq int) schemes.Data {
	return schemes.Data{Key: schemes.NewItemID(0, seq).Key(), Size: 40, Expires: units.Never}
}

func TestLRUOnAStandIn(t *testing.T) {
	node := &fakeNode{}
	lru := cache.NewClassic(node, cache.LRU)
	for _, seq := range []int{1, 2, 1, 3} {
		node.now++
		lru.Admit(item(seq))
	}
	if node.store.Areas(item(1).Key) == 0 || node.store.Areas(item(2).Key) != 0 || node.store.Areas(item(3).Key) == 0 {
		t.Errorf("holds %v", node.store.held)
	}
}

func TestAdmitOnAStandIn(t *testing.T) {
	store := &fakeStore{held: []schemes.Data{item(2), item(3)}}
	worth := func(d schemes.Data) float64 { return float64(d.Item.Seq()) }
	if cache.Admit(store, item(1), worth) || !cache.Admit(store, item(4), worth) || store.Areas(item(2).Key) != 0 {
		t.Errorf("holds %v", store.held)
	}
}

func TestMetricsOnAStandIn(t *testing.T) {
	for _, m := range []route.Metric{
		route.NewProphet(&fakeNode{}, route.DefaultProphet(time.Minute)),
		route.NewPaths(&fakeNode{now: schemes.Time(time.Hour)}, route.DefaultPaths()),
	} {
		m.ContactStart(1)
		m.ContactEnd(1)
		if m.Weight(1) <= 0 || m.Weight(2) != 0 {
			t.Errorf("%T has the weights %v and %v", m, m.Weight(1), m.Weight(2))
		}
	}
}

func TestPostmanOnAStandIn(t *testing.T) {
	node := &fakeNode{id: 2}
	letter := item(1)
	letter.Body = schemes.Address(1)
	node.store.Cache(letter)
	postman := post.New(node, post.Defaults)
	postman.ContactStart(1)
	if list, ok := node.sent[len(node.sent)-1].(*payload); !ok || !slices.Contains(list.Items, letter.Item) {
		t.Fatalf("sent %v", node.sent)
	}
	postman.Receive(1, &receipt{letter.Item}, nil)
	if len(node.store.held) != 0 {
		t.Errorf("holds %v", node.store.held)
	}
}
