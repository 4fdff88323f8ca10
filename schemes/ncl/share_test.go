package ncl

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/cache"
	"github.com/dtnemu/dtnemu/schemes/proptest"
)

func testItem(seq int, size schemes.Size) schemes.Data {
	return schemes.Data{Key: schemes.NewItemID(9, seq).Key(), Size: size, Expires: schemes.Time(time.Hour)}
}

func totals(items []*pooled) (size schemes.Size, utility float64) {
	for _, item := range items {
		size, utility = size+item.Data.Size, utility+item.utility
	}
	return size, utility
}

func TestKnapsackMatchesExhaustiveSearch(t *testing.T) {
	proptest.Check(t, func(t *rapid.T) {
		items := make([]*pooled, rapid.IntRange(0, 12).Draw(t, "items"))
		for i := range items {
			data := testItem(i+1, schemes.Size(rapid.IntRange(1, 20e6).Draw(t, "size")))
			items[i] = &pooled{entry: entry{Data: data}, utility: float64(rapid.IntRange(0, 20).Draw(t, "utility")) / 20}
		}
		room, best := schemes.Size(rapid.IntRange(0, 75e6).Draw(t, "room")), 0.0
		for subset := range 1 << len(items) {
			size, utility := schemes.Size(0), 0.0
			for i, item := range items {
				if subset>>i&1 == 1 {
					size, utility = size+item.Data.Size, utility+item.utility
				}
			}
			if size <= room {
				best = max(best, utility)
			}
		}
		if size, utility := totals(knapsack(items, room)); size > room || math.Abs(utility-best) > 1e-9 {
			t.Fatalf("chose %d bytes of %d worth %v; the best is worth %v", size, room, utility, best)
		}
	})
}

func TestEachPolicyKeepsItsOwnFavourite(t *testing.T) {
	items := []*pooled{
		{entry: entry{Data: testItem(1, 10)}, utility: 1},
		{entry: entry{Data: testItem(2, 10)}},
		{entry: entry{Data: testItem(3, 10), Demand: cache.Demand{Count: 1, Last: 20}}},
		{entry: entry{Data: testItem(4, 10), Credit: 1}},
	}
	items[1].Data.Created = 10
	for r, want := range map[replacement]int{byUtility: 1, byKnapsack: 1, fifo: 2, lru: 3, greedyDualSize: 4} {
		got := policy{r, rand.New(rand.NewPCG(1, 2))}.choose(slices.Clone(items), 15)
		if len(got) != 1 || got[0].Data.Item.Seq() != want {
			t.Errorf("%s chose %v, want item %d", r, got, want)
		}
	}
}

// The knapsack prefers the two small items. The large one gets in only if both fail all three rounds: 0.7⁶ of the time.
func TestProbabilisticSelectionGivesOthersAChance(t *testing.T) {
	large := &pooled{entry: entry{Data: testItem(1, 10)}, utility: 0.5}
	items := []*pooled{large, {entry: entry{Data: testItem(2, 5)}, utility: 0.3}, {entry: entry{Data: testItem(3, 5)}, utility: 0.3}}
	const trials = 10_000
	for r, want := range map[replacement]float64{byUtility: math.Pow(0.7, 6), byKnapsack: 0} {
		p, kept := policy{r, rand.New(rand.NewPCG(1, 2))}, 0.0
		for range trials {
			if slices.Contains(p.choose(slices.Clone(items), 10), large) {
				kept++
			}
		}
		if math.Abs(kept/trials-want) > 0.01 {
			t.Errorf("%s kept the large item %v of the time, want %v", r, kept/trials, want)
		}
	}
}

// Carrying out both sides' orders must fit, and lose only what neither side has room for.
func TestOrdersFitAndKeepEveryLocation(t *testing.T) {
	type copyOf struct {
		item schemes.ItemID
		at   location
	}
	proptest.Check(t, func(t *rapid.T) {
		var demands cache.Demands
		var sides [2]side
		copies, sizes := [2]map[copyOf]bool{{}, {}}, map[schemes.ItemID]schemes.Size{}
		for s := range sides {
			sides[s] = side{schemes.NodeID(s), &inventory{
				Room:      schemes.Size(rapid.IntRange(0, 30).Draw(t, "room")),
				Locations: []location{5, 6}, Nearness: rapid.SliceOfN(rapid.Float64Range(0, 1), 2, 2).Draw(t, "nearness"),
			}}
		}
		for seq := 1; seq <= 8; seq++ {
			d := testItem(seq, schemes.Size(rapid.IntRange(1, 10).Draw(t, "size")))
			sizes[d.Item] = d.Size
			demands.Learn(d.Item, cache.Demand{Count: rapid.IntRange(0, 3).Draw(t, "requests"), Last: d.Expires / 2})
			for s := range sides {
				locations := rapid.SampledFrom([][]location{nil, {5}, {6}, {5, 6}}).Draw(t, "locations")
				for _, l := range locations {
					copies[s][copyOf{d.Item, l}] = true
				}
				if locations != nil {
					sides[s].Items = append(sides[s].Items, entry{Data: d, Locations: locations})
				}
			}
		}
		r := rapid.SampledFrom([]replacement{byUtility, byKnapsack, fifo, lru, greedyDualSize}).Draw(t, "policy")
		plan := shareOut(sides, &demands, policy{r, rand.New(rand.NewPCG(1, 2))})
		for s := range plan {
			for _, e := range plan[s].Give {
				for _, l := range e.Locations {
					c := copyOf{e.Data.Item, l}
					if !copies[s][c] || slices.Contains(plan[1-s].Drop, c.item) {
						t.Fatalf("side %d cannot give %v", s, c)
					}
					copies[s][c], copies[1-s][c] = false, true
				}
			}
		}
		for s := range plan {
			free, kept := sides[s].Room, map[schemes.ItemID]bool{}
			for c, held := range copies[s] {
				if held && copies[1-s][c] && !slices.Contains(plan[s].Drop, c.item) {
					t.Fatalf("both keep %v", c)
				}
				if held && !kept[c.item] && !slices.Contains(plan[s].Drop, c.item) {
					free, kept[c.item] = free-sizes[c.item], true
				}
			}
			if free < 0 {
				t.Fatalf("side %d is overfilled by %d", s, -free)
			}
			for _, item := range slices.Concat(plan[0].Drop, plan[1].Drop) {
				if sizes[item] <= free {
					t.Fatalf("item %d is dropped, though side %d has room", item.Seq(), s)
				}
			}
		}
	})
}
