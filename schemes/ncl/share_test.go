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
	"github.com/dtnemu/dtnemu/schemes/ncl/internal/model"
	"github.com/dtnemu/dtnemu/schemes/proptest"
)

func testItem(seq int, size schemes.Size) schemes.Data {
	return schemes.Data{Key: schemes.NewItemID(9, seq).Key(), Size: size, Expires: schemes.Time(time.Hour)}
}

// dice is a node that can only draw.
type dice struct {
	schemes.Node
	random *rand.Rand
}

func (d dice) Rand() *rand.Rand    { return d.random }
func (dice) Setup() *schemes.Setup { return nil }

func testPolicy(r model.Replacement) policy {
	return policy{r, dice{random: rand.New(rand.NewPCG(1, 2))}}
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
			items[i] = &pooled{Entry: model.Entry{Data: data}, utility: float64(rapid.IntRange(0, 20).Draw(t, "utility")) / 20}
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
		{Entry: model.Entry{Data: testItem(1, 10)}, utility: 1},
		{Entry: model.Entry{Data: testItem(2, 10)}},
		{Entry: model.Entry{Data: testItem(3, 10), Demand: cache.Demand{Count: 1, Last: 20}}},
		{Entry: model.Entry{Data: testItem(4, 10), Credit: 1}},
	}
	items[1].Data.Created = 10
	for r, want := range map[model.Replacement]int{model.ByUtility: 1, model.ByKnapsack: 1, model.FIFO: 2, model.LRU: 3, model.GreedyDualSize: 4} {
		got := testPolicy(r).choose(slices.Clone(items), 15)
		if len(got) != 1 || got[0].Data.Item.Seq() != want {
			t.Errorf("%s chose %v, want item %d", r, got, want)
		}
	}
}

// The knapsack prefers the two small items. The large one gets in only if both fail all three rounds: 0.7⁶ of the time.
func TestProbabilisticSelectionGivesOthersAChance(t *testing.T) {
	large := &pooled{Entry: model.Entry{Data: testItem(1, 10)}, utility: 0.5}
	items := []*pooled{large, {Entry: model.Entry{Data: testItem(2, 5)}, utility: 0.3}, {Entry: model.Entry{Data: testItem(3, 5)}, utility: 0.3}}
	const trials = 10_000
	for r, want := range map[model.Replacement]float64{model.ByUtility: math.Pow(0.7, 6), model.ByKnapsack: 0} {
		p, kept := testPolicy(r), 0.0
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
		at   model.Location
	}
	proptest.Check(t, func(t *rapid.T) {
		var demands cache.Demands
		var sides [2]side
		copies, sizes := [2]map[copyOf]bool{{}, {}}, map[schemes.ItemID]schemes.Size{}
		for s := range sides {
			sides[s] = side{schemes.NodeID(s), &model.Inventory{
				Room:      schemes.Size(rapid.IntRange(0, 30).Draw(t, "room")),
				Locations: []model.Location{5, 6}, Nearness: rapid.SliceOfN(rapid.Float64Range(0, 1), 2, 2).Draw(t, "nearness"),
			}}
		}
		for seq := 1; seq <= 8; seq++ {
			d := testItem(seq, schemes.Size(rapid.IntRange(1, 10).Draw(t, "size")))
			sizes[d.Item] = d.Size
			demands.Learn(d.Item, cache.Demand{Count: rapid.IntRange(0, 3).Draw(t, "requests"), Last: d.Expires / 2})
			for s := range sides {
				locations := rapid.SampledFrom([][]model.Location{nil, {5}, {6}, {5, 6}}).Draw(t, "locations")
				for _, l := range locations {
					copies[s][copyOf{d.Item, l}] = true
				}
				if locations != nil {
					sides[s].Items = append(sides[s].Items, model.Entry{Data: d, Locations: locations})
				}
			}
		}
		r := rapid.SampledFrom([]model.Replacement{model.ByUtility, model.ByKnapsack, model.FIFO, model.LRU, model.GreedyDualSize}).Draw(t, "policy")
		plan := shareOut(sides, &demands, testPolicy(r))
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
