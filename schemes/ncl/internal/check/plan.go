package check

import (
	"cmp"
	"slices"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/internal/lists"
	"github.com/dtnemu/dtnemu/schemes/ncl/internal/model"
)

// exactUpTo is the number of items up to which the knapsack's solution must be the best.
const exactUpTo = 12

// side is one node of an exchange.
type side struct {
	id schemes.NodeID
	*model.Inventory
}

func (s side) nearness(l model.Location) float64 {
	if i := slices.Index(s.Locations, l); i >= 0 {
		return s.Nearness[i]
	}
	return 0
}

// lot is an item of either side's. Side 0 is the planner.
type lot struct {
	model.Entry
	held    [2][]model.Location
	kept    [2]bool
	utility float64
}

// plan works out the orders of section 5.4.2, with the planner's solutions and draws.
func (c *conduct) plan(planner, peer side) (own, theirs model.Orders) {
	sides := [2]side{planner, peer}
	isFirst := func(s int, l model.Location) bool { return (s == 1) == (peer.nearness(l) > planner.nearness(l)) }
	lots := c.lotsOf(sides)
	room := [2]schemes.Size{planner.Room, peer.Room}
	// Each side has a turn at the locations to which it is the nearer, and then one at what nobody has chosen.
	for turn := range 4 {
		s, leftovers := turn%2, turn >= 2
		var candidates []*lot
		for _, item := range lots {
			var weights []float64
			for _, l := range item.Locations {
				if leftovers || isFirst(s, l) {
					weights = append(weights, sides[s].nearness(l))
				}
			}
			gone := leftovers && item.kept != [2]bool{}
			if len(weights) > 0 && !gone && item.Data.Item.Source() != sides[s].id {
				item.utility = item.Demand.Popularity(item.Data) * slices.Max(weights)
				candidates = append(candidates, item)
			}
		}
		for _, item := range c.choose(candidates, room[s]) {
			item.kept[s] = true
			room[s] -= item.Data.Size
		}
	}
	if !c.exchanges.Holds(len(c.solutions)+len(c.draws) == 0) {
		c.exchanges.Fail(c.id, "solves the knapsack or draws more often than its policy says")
	}
	return ordersFor(0, lots, isFirst), ordersFor(1, lots, isFirst)
}

func (c *conduct) lotsOf(sides [2]side) (lots []*lot) {
	byItem := map[schemes.ItemID]*lot{}
	for s := range sides {
		for _, e := range sides[s].Items {
			item := byItem[e.Data.Item]
			if item == nil {
				item = &lot{Entry: model.Entry{Data: e.Data, Demand: c.demands.Of(e.Data.Item)}}
				byItem[e.Data.Item] = item
				lots = append(lots, item)
			}
			item.held[s] = e.Locations
			item.Credit = max(item.Credit, e.Credit)
			for _, l := range e.Locations {
				item.Locations = lists.With(item.Locations, l)
			}
		}
	}
	return lots
}

// ordersFor has each copy end up at the side that has chosen its item, or if both have, at the nearer.
func ordersFor(s int, lots []*lot, isFirst func(int, model.Location) bool) (m model.Orders) {
	for _, item := range lots {
		if item.kept == [2]bool{} {
			m.Inflation = max(m.Inflation, item.Credit)
			if len(item.held[s]) > 0 {
				m.Drop = append(m.Drop, item.Data.Item)
			}
			continue
		}
		leaving := func(from int) []model.Entry {
			e := item.Entry
			e.Locations = slices.DeleteFunc(slices.Clone(item.held[from]), func(l model.Location) bool {
				return item.kept[from] && (!item.kept[1-from] || isFirst(from, l))
			})
			if len(e.Locations) == 0 {
				return nil
			}
			return []model.Entry{e}
		}
		m.Give = append(m.Give, leaving(s)...)
		m.Take = append(m.Take, leaving(1-s)...)
	}
	return m
}

func totals(lots []*lot) (size schemes.Size, utility float64) {
	for _, item := range lots {
		size += item.Data.Size
		utility += item.utility
	}
	return size, utility
}

// choose is Algorithm 1, or the ranking of a traditional policy.
func (c *conduct) choose(left []*lot, room schemes.Size) (chosen []*lot) {
	if size, _ := totals(left); size <= room {
		return left
	}
	keep := func(item *lot) {
		chosen = append(chosen, item)
		left = lists.Without(left, item)
		room -= item.Data.Size
	}
	switch c.params.Replacement {
	case model.ByKnapsack:
		for _, item := range c.takeSolution(left, room) {
			keep(item)
		}
	case model.ByUtility:
		for range model.SelectionRounds {
			for _, item := range c.takeSolution(left, room) {
				won := c.takeDraw(c.exchanges, item.utility)
				if won {
					keep(item)
				}
			}
		}
	}
	for _, item := range slices.SortedFunc(slices.Values(left), c.byPolicy) {
		if item.Data.Size <= room {
			keep(item)
		}
	}
	return chosen
}

// byPolicy puts first what the policy would evict last. Of equals, that is the lowest id.
func (c *conduct) byPolicy(a, b *lot) int {
	rank := func(item *lot) float64 {
		switch c.params.Replacement {
		case model.FIFO:
			return item.Data.Created.Seconds()
		case model.LRU:
			return max(item.Data.Created, item.Demand.Last).Seconds()
		case model.GreedyDualSize:
			return item.Credit
		}
		return item.utility
	}
	return cmp.Or(cmp.Compare(rank(b), rank(a)), cmp.Compare(a.Data.Item, b.Data.Item))
}

// takeSolution checks that the node's next solution of the knapsack is one of the best, and returns it.
func (c *conduct) takeSolution(lots []*lot, room schemes.Size) (solution []*lot) {
	if !c.exchanges.Holds(len(c.solutions) > 0) {
		c.exchanges.Fail(c.id, "solves the knapsack less often than its policy says")
		return nil
	}
	ids := c.solutions[0]
	c.solutions = c.solutions[1:]
	for _, id := range ids {
		if i := slices.IndexFunc(lots, func(item *lot) bool { return item.Data.Item == id && item.utility > 0 }); i >= 0 {
			solution = lists.With(solution, lots[i])
		}
	}
	size, utility := totals(solution)
	fits := len(solution) == len(ids) && size <= max(0, room)
	if !c.exchanges.Holds(fits && (len(lots) > exactUpTo || utility >= bestUtility(lots, room)*(1-1e-9))) {
		c.exchanges.Fail(c.id, "chooses items that are not the best solution of the knapsack")
	}
	return solution
}

// bestUtility tries every choice that fits.
func bestUtility(lots []*lot, room schemes.Size) (best float64) {
	for i, item := range lots {
		if item.Data.Size <= room {
			best = max(best, item.utility+bestUtility(lots[i+1:], room-item.Data.Size))
		}
	}
	return best
}
