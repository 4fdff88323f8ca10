package cache

import (
	"cmp"
	"iter"
	"math"
	"reflect"
	"slices"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/proptest"
)

// bareNode is a node with a cache of 10 bytes.
type bareNode struct {
	schemes.Node
	store shelfStore
}

type shelfStore struct {
	schemes.Store
	held []schemes.Data
}

func (s *bareNode) Now() schemes.Time    { return 0 }
func (s *bareNode) Store() schemes.Store { return &s.store }

func (s *shelfStore) All(schemes.Area) iter.Seq[schemes.Data] { return slices.Values(s.held) }
func (s *shelfStore) Cache(d schemes.Data)                    { s.held = append(s.held, d) }

func (s *shelfStore) Evict(k schemes.Key) {
	s.held = slices.DeleteFunc(s.held, func(d schemes.Data) bool { return d.Key == k })
}

func (s *shelfStore) Areas(k schemes.Key) schemes.Area {
	if slices.ContainsFunc(s.held, func(d schemes.Data) bool { return d.Key == k }) {
		return schemes.Cache
	}
	return 0
}

func (s *shelfStore) Free(schemes.Area) schemes.Size {
	free := schemes.Size(10)
	for _, d := range s.held {
		free -= d.Size
	}
	return free
}

func (s *shelfStore) String() string {
	var names []rune
	for _, d := range s.held {
		names = append(names, rune(d.Item))
	}
	return string(names)
}

func item(name rune) schemes.Data {
	sizes := map[rune]schemes.Size{'a': 2, 'b': 3, 'c': 5, 'd': 2, 'e': 5, 'x': 11}
	return schemes.Data{Key: schemes.ItemID(name).Key(), Size: sizes[name], Expires: 1}
}

func TestClassicPolicies(t *testing.T) {
	for _, c := range []struct {
		policy     Policy
		uses, want string
	}{
		{FIFO, "abcad", "bcd"},
		{LRU, "abcad", "acd"},
		{LRU, "abcx", "abc"},
		// Credits 1/2, 1/3 and 1/5: c goes for d, and b (1/3) for e, whose 1/3 + 1/5 then outlasts the old a.
		{GreedyDualSize, "abcd", "abd"},
		{GreedyDualSize, "abcdeb", "deb"},
	} {
		node := &bareNode{}
		cache := NewClassic(node, c.policy)
		for _, name := range c.uses {
			cache.Admit(item(name))
		}
		if got := node.store.String(); got != c.want {
			t.Errorf("%s after %s holds %s, want %s", c.policy, c.uses, got, c.want)
		}
	}
}

func TestAdmitEvictsOnlyWhatIsWorthLessAndOnlyIfThatHelps(t *testing.T) {
	for worthOfE, want := range map[float64]string{1.5: "abc", 2: "abc", 2.5: "ce"} {
		store := &shelfStore{held: []schemes.Data{item('a'), item('b'), item('c')}}
		worth := map[schemes.ItemID]float64{'a': 1, 'b': 2, 'c': 3, 'e': worthOfE}
		Admit(store, item('e'), func(d schemes.Data) float64 { return worth[d.Item] })
		if got := store.String(); got != want {
			t.Errorf("with e worth %v the cache holds %s, want %s", worthOfE, got, want)
		}
	}
}

// The slow way takes out the oldest of the least worth, one at a time. Few worths and sizes make ties and exact fits common.
func TestVictimsMatchASlowSearch(t *testing.T) {
	proptest.Check(t, func(t *rapid.T) {
		worths := map[schemes.ItemID]float64{}
		worth := func(d schemes.Data) float64 { return worths[d.Item] }
		draw := func(largest schemes.Size) schemes.Data {
			id := schemes.ItemID(len(worths))
			worths[id] = float64(rapid.IntRange(0, 3).Draw(t, "worth"))
			return schemes.Data{Key: id.Key(), Size: schemes.Size(rapid.IntRange(1, int(largest)).Draw(t, "size"))}
		}
		store := &shelfStore{}
		for store.Free(schemes.Cache) > 2 {
			store.Cache(draw(3))
		}
		arriving := draw(8)
		got, fits := Victims(store, arriving, worth)

		var want []schemes.Data
		for store.Free(schemes.Cache) < arriving.Size {
			least := slices.MinFunc(store.held, func(a, b schemes.Data) int { return cmp.Compare(worth(a), worth(b)) })
			if worth(least) >= worth(arriving) {
				want = nil
				break
			}
			want = append(want, least)
			store.Evict(least.Key)
		}
		if !reflect.DeepEqual(got, want) || fits != (store.Free(schemes.Cache) >= arriving.Size) {
			t.Fatalf("got %v and %t, want %v", got, fits, want)
		}
	})
}

func TestDemandsKeepTheCountAndSpanOfTheFullerRecord(t *testing.T) {
	var ds Demands
	expect := func(after string, want Demand) {
		t.Helper()
		if got := ds.Of('a'); got != want {
			t.Errorf("after %s: %+v, want %+v", after, got, want)
		}
	}
	ds.Add('a', 20)
	ds.Add('b', 99)
	expect("one request", Demand{1, 20, 20})
	ds.Add('a', 30)
	ds.Add('a', 10)
	expect("a clock that was set back", Demand{3, 10, 30})
	ds.Learn('a', Demand{3, 1, 50})
	expect("a peer's record of as many", Demand{3, 10, 30})
	ds.Learn('a', Demand{4, 15, 25})
	expect("a fuller record", Demand{4, 15, 25})
	ds.Add('a', 40)
	expect("a further request", Demand{5, 15, 40})

	d := schemes.Data{Key: schemes.ItemID('a').Key(), Expires: schemes.Time(time.Second / 10)}
	if got, want := ds.Popularity(d), (Demand{5, 15, 40}).Popularity(d); got != want {
		t.Errorf("popularity %v, want %v", got, want)
	}
}

func TestPopularityByHand(t *testing.T) {
	hours := func(h time.Duration) schemes.Time { return schemes.Time(h * time.Hour) }
	d := schemes.Data{Created: hours(10), Expires: hours(20)}
	one := Demand{}.Add(hours(18))
	for _, c := range []struct {
		demand   Demand
		requests float64 // expected before the item expires
	}{{Demand{}, 0.1}, {one, 1.0 / 8 * 2}, {one.Add(hours(12)), 2.0 / 6 * 2}, {one.Add(hours(12)).Add(hours(19)), 3.0 / 7 * 1}} {
		if got, want := c.demand.Popularity(d), 1-math.Exp(-c.requests); math.Abs(got-want) > 1e-12 {
			t.Errorf("%+v has popularity %v, want %v", c.demand, got, want)
		}
	}
}
