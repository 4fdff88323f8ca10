package messaging

import (
	"iter"
	"slices"
	"testing"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/messaging/internal/model"
)

// shelf is a node whose buffer is full.
type shelf struct {
	schemes.Node
	store shelfStore
}

type shelfStore struct {
	schemes.Store
	held []schemes.Data
}

func (s *shelf) Store() schemes.Store                         { return &s.store }
func (s *shelfStore) All(schemes.Area) iter.Seq[schemes.Data] { return slices.Values(s.held) }
func (s *shelfStore) Free(schemes.Area) schemes.Size          { return 0 }
func (s *shelfStore) Capacity(schemes.Area) schemes.Size      { return 9 }

func TestDropOrder(t *testing.T) {
	node := &shelf{}
	r := &router{node: node}
	for i, m := range []struct {
		size    schemes.Size
		expires schemes.Time
		offers  int32
	}{{1, 20, 0}, {2, 10, 1}, {4, 30, 0}, {2, 40, 5}} {
		d := schemes.Data{Key: schemes.ItemID('a' + i).Key(), Size: m.size, Expires: m.expires}
		node.store.held = append(node.store.held, d)
		r.known.add(&message{data: d, offers: m.offers})
	}
	for policy, want := range map[model.DropPolicy]string{
		model.FirstIn: "abcd", model.LastIn: "dcba", model.Oldest: "bacd", model.Youngest: "dcab", model.Largest: "cbda", model.MostOffered: "dbac",
	} {
		got := ""
		r.drop = policy
		for _, d := range r.dropOrder() {
			got += string(rune(d.Item))
		}
		if got != want || !r.fits(schemes.Data{Size: 9}) || r.fits(schemes.Data{Size: 10}) {
			t.Errorf("%s drops %s, want %s; or it misjudges what fits", policy, got, want)
		}
	}
	r.drop = model.DropNone
	if r.fits(schemes.Data{Size: 1}) {
		t.Error("with none, a full buffer takes a message")
	}
}
