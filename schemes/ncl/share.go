package ncl

import (
	"cmp"
	"slices"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/cache"
	"github.com/dtnemu/dtnemu/schemes/internal/lists"
	"github.com/dtnemu/dtnemu/schemes/ncl/internal/model"
)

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

// pool is the selection pool of two nodes (5.4.2).
type pool struct {
	sides [2]side
	items []pooled
}

// pooled is an item of the pool.
type pooled struct {
	model.Entry
	// held has the locations for which each side holds it now, and kept whether the side is to hold it.
	held [2][]model.Location
	kept [2]bool
	// utility is that at the side which is choosing.
	utility float64
}

func (item *pooled) isKept() bool { return item.kept[0] || item.kept[1] }

// shareOut is the heuristic of 5.4.2: the node nearer to the central node chooses from the pool first, and the
// other from what is left. Where locations overlap, each node goes first for those to which it is the nearer.
func shareOut(sides [2]side, demands *cache.Demands, by policy) (plan [2]model.Orders) {
	p := poolOf(sides, demands)
	room := [2]schemes.Size{sides[0].Room, sides[1].Room}
	for _, leftovers := range [...]bool{false, true} {
		for s := range sides {
			for _, item := range by.choose(p.candidates(s, leftovers), room[s]) {
				item.kept[s] = true
				room[s] -= item.Data.Size
			}
		}
	}
	for i := range p.items {
		p.order(&p.items[i], &plan)
	}
	return plan
}

func poolOf(sides [2]side, demands *cache.Demands) pool {
	items := make([]pooled, 0, len(sides[0].Items)+len(sides[1].Items))
	for s := range sides {
		for _, e := range sides[s].Items {
			i := slices.IndexFunc(items, func(p pooled) bool { return p.Data.Item == e.Data.Item })
			if i < 0 {
				i = len(items)
				items = append(items, pooled{Entry: model.Entry{Data: e.Data, Demand: demands.Of(e.Data.Item)}})
			}
			item := &items[i]
			item.held[s] = e.Locations
			item.Credit = max(item.Credit, e.Credit)
			for _, l := range e.Locations {
				item.Locations = lists.With(item.Locations, l)
			}
		}
	}
	return pool{sides, items}
}

// nearer returns the side that chooses first for a location.
func (p *pool) nearer(l model.Location) int {
	if p.sides[1].nearness(l) > p.sides[0].nearness(l) {
		return 1
	}
	return 0
}

// candidates returns what a side may choose from, each with its utility there.
func (p *pool) candidates(s int, leftovers bool) []*pooled {
	chooser := p.sides[s]
	candidates := make([]*pooled, 0, len(p.items))
	for i := range p.items {
		item := &p.items[i]
		if item.Data.Item.Source() == chooser.id || (leftovers && item.isKept()) {
			continue
		}
		nearness := -1.0
		for _, l := range item.Locations {
			if leftovers || p.nearer(l) == s {
				nearness = max(nearness, chooser.nearness(l))
			}
		}
		if nearness >= 0 {
			item.utility = item.Demand.Popularity(item.Data) * nearness
			candidates = append(candidates, item)
		}
	}
	return candidates
}

// order adds to the plan what each side must do for an item to end up where it was chosen.
func (p *pool) order(item *pooled, plan *[2]model.Orders) {
	for s, held := range item.held {
		if len(held) == 0 {
			continue
		}
		own, other := &plan[s], &plan[1-s]
		if !item.isKept() {
			own.Drop = append(own.Drop, item.Data.Item)
			own.Inflation = max(own.Inflation, item.Credit)
			other.Inflation = max(other.Inflation, item.Credit)
			continue
		}
		moving := item.Entry
		moving.Locations = nil
		for _, l := range held {
			if !item.kept[s] || (item.kept[1-s] && p.nearer(l) != s) {
				moving.Locations = append(moving.Locations, l)
			}
		}
		if len(moving.Locations) > 0 {
			own.Give = append(own.Give, moving)
			other.Take = append(other.Take, moving)
		}
	}
}

// policy is how one node chooses from the pool.
type policy struct {
	replacement model.Replacement
	host        schemes.Node
}

// choose returns the candidates to cache in the given room (Algorithm 1). It reorders them.
func (p policy) choose(candidates []*pooled, room schemes.Size) (chosen []*pooled) {
	var total schemes.Size
	for _, c := range candidates {
		total += c.Data.Size
	}
	if total <= room {
		return candidates
	}
	for range p.rounds() {
		solution := knapsack(candidates, room)
		tellSolved(p.host, solution)
		for _, c := range solution {
			if p.keeps(c) {
				chosen = append(chosen, c)
				candidates = lists.Without(candidates, c)
				room -= c.Data.Size
			}
		}
	}
	slices.SortFunc(candidates, func(a, b *pooled) int {
		return cmp.Or(cmp.Compare(p.rank(b), p.rank(a)), cmp.Compare(a.Data.Item, b.Data.Item))
	})
	for _, c := range candidates {
		if c.Data.Size <= room {
			chosen = append(chosen, c)
			room -= c.Data.Size
		}
	}
	return chosen
}

// rounds is how often the policy solves the knapsack.
func (p policy) rounds() int {
	switch p.replacement {
	case model.ByUtility:
		return model.SelectionRounds
	case model.ByKnapsack:
		return 1
	}
	return 0
}

// keeps decides on an item of the knapsack's solution.
func (p policy) keeps(c *pooled) bool {
	if p.replacement == model.ByKnapsack {
		return true
	}
	return draw(p.host, c.utility)
}

// rank is lowest for what the policy would evict first. A move is no arrival and no use, or each contact would reverse the last.
func (p policy) rank(c *pooled) float64 {
	switch p.replacement {
	case model.FIFO:
		return c.Data.Created.Seconds()
	case model.LRU:
		return max(c.Data.Created, c.Demand.Last).Seconds()
	case model.GreedyDualSize:
		return c.Credit
	}
	return c.utility
}
