package ncl

import (
	"cmp"
	"math/rand/v2"
	"slices"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/cache"
	"github.com/dtnemu/dtnemu/schemes/internal/lists"
)

// side is one node of an exchange.
type side struct {
	id schemes.NodeID
	*inventory
}

func (s side) nearness(l location) float64 {
	if i := slices.Index(s.Locations, l); i >= 0 {
		return s.Nearness[i]
	}
	return 0
}

// pooled is an item of the selection pool.
type pooled struct {
	entry
	// held has the locations for which each side holds it now, and kept whether the side is to hold it.
	held [2][]location
	kept [2]bool
	// utility is that at the side which is choosing.
	utility float64
}

// shareOut is the heuristic of 5.4.2: the node nearer to the central node chooses from the pool first, and the
// other from what is left. Where locations overlap, each node goes first for those to which it is the nearer.
func shareOut(sides [2]side, demands *cache.Demands, p policy) (plan [2]orders) {
	pool, room := poolOf(sides, demands), [2]schemes.Size{sides[0].Room, sides[1].Room}
	nearer := func(l location) int {
		if sides[1].nearness(l) > sides[0].nearness(l) {
			return 1
		}
		return 0
	}
	candidates := make([]*pooled, 0, len(pool))
	for _, leftovers := range [...]bool{false, true} {
		for s, chooser := range sides {
			candidates = candidates[:0]
			for i := range pool {
				item, nearness := &pool[i], -1.0
				for _, l := range item.Locations {
					if leftovers || nearer(l) == s {
						nearness = max(nearness, chooser.nearness(l))
					}
				}
				if nearness >= 0 && item.Data.Item.Source() != chooser.id && (!leftovers || item.kept == [2]bool{}) {
					item.utility = item.Demand.Popularity(item.Data) * nearness
					candidates = append(candidates, item)
				}
			}
			for _, item := range p.choose(candidates, room[s]) {
				item.kept[s] = true
				room[s] -= item.Data.Size
			}
		}
	}
	for i := range pool {
		pool[i].order(&plan, nearer)
	}
	return plan
}

func poolOf(sides [2]side, demands *cache.Demands) []pooled {
	pool := make([]pooled, 0, len(sides[0].Items)+len(sides[1].Items))
	for s := range sides {
		for _, e := range sides[s].Items {
			i := slices.IndexFunc(pool, func(p pooled) bool { return p.Data.Item == e.Data.Item })
			if i < 0 {
				i, pool = len(pool), append(pool, pooled{entry: entry{Data: e.Data, Demand: demands.Of(e.Data.Item)}})
			}
			item := &pool[i]
			item.held[s], item.Credit = e.Locations, max(item.Credit, e.Credit)
			for _, l := range e.Locations {
				item.Locations = lists.With(item.Locations, l)
			}
		}
	}
	return pool
}

// order adds to the plan what each side must do for the item to end up where it was chosen.
func (item *pooled) order(plan *[2]orders, nearer func(location) int) {
	for s, held := range item.held {
		if len(held) == 0 {
			continue
		}
		if item.kept == [2]bool{} {
			plan[s].Drop = append(plan[s].Drop, item.Data.Item)
			plan[0].Inflation, plan[1].Inflation = max(plan[0].Inflation, item.Credit), max(plan[1].Inflation, item.Credit)
			continue
		}
		moving := item.entry
		moving.Locations = nil
		for _, l := range held {
			if !item.kept[s] || (item.kept[1-s] && nearer(l) != s) {
				moving.Locations = append(moving.Locations, l)
			}
		}
		if len(moving.Locations) > 0 {
			plan[s].Give, plan[1-s].Take = append(plan[s].Give, moving), append(plan[1-s].Take, moving)
		}
	}
}

// policy is how one node chooses from the pool.
type policy struct {
	replacement replacement
	random      *rand.Rand
}

// selectionRounds bounds Algorithm 1, which as printed never ends if all utilities are zero.
const selectionRounds = 3

// choose returns the candidates to cache in the given room. It reorders them.
func (p policy) choose(candidates []*pooled, room schemes.Size) (chosen []*pooled) {
	total := schemes.Size(0)
	for _, c := range candidates {
		total += c.Data.Size
	}
	if total <= room {
		return candidates
	}
	rounds := 0
	switch p.replacement {
	case byUtility:
		rounds = selectionRounds
	case byKnapsack:
		rounds = 1
	}
	for range rounds {
		for _, c := range knapsack(candidates, room) {
			if p.replacement == byKnapsack || p.random.Float64() < c.utility {
				chosen, candidates, room = append(chosen, c), lists.Without(candidates, c), room-c.Data.Size
			}
		}
	}
	slices.SortFunc(candidates, func(a, b *pooled) int {
		return cmp.Or(cmp.Compare(p.rank(b), p.rank(a)), cmp.Compare(a.Data.Item, b.Data.Item))
	})
	for _, c := range candidates {
		if c.Data.Size <= room {
			chosen, room = append(chosen, c), room-c.Data.Size
		}
	}
	return chosen
}

// rank is lowest for what the policy would evict first. A move is no arrival and no use, or each contact would reverse the last.
func (p policy) rank(c *pooled) float64 {
	switch p.replacement {
	case fifo:
		return c.Data.Created.Seconds()
	case lru:
		return max(c.Data.Created, c.Demand.Last).Seconds()
	case greedyDualSize:
		return c.Credit
	}
	return c.utility
}
