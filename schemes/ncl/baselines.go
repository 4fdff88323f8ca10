package ncl

import (
	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/access"
	"github.com/dtnemu/dtnemu/schemes/cache"
	"github.com/dtnemu/dtnemu/schemes/ncl/internal/model"
	"github.com/dtnemu/dtnemu/schemes/route"
)

func noCache(schemes.Node, *route.Paths) access.Hooks { return access.Hooks{} }

func randomCache(node schemes.Node, _ *route.Paths) access.Hooks {
	lru := cache.NewClassic(node, cache.LRU)
	probeRanks(node, lru)
	return access.Hooks{Hit: lru.Hit, Passing: func(d schemes.Data, requested bool) {
		if requested {
			lru.Admit(d)
		}
	}}
}

// cacheData caches a passing item if the node has itself seen a query for it.
func cacheData(node schemes.Node, _ *route.Paths) access.Hooks {
	var demands cache.Demands
	return access.Hooks{
		Heard: func(q schemes.Query) { demands.Add(q.Item, node.Now()) },
		Passing: func(d schemes.Data, _ bool) {
			if demands.Of(d.Item).Count > 0 {
				cache.Admit(node.Store(), d, demands.Popularity)
			}
		},
	}
}

// bundleCache caches any passing item. A copy saves most delay if it is popular and its source is hard to reach from here.
func bundleCache(node schemes.Node, paths *route.Paths) access.Hooks {
	var demands cache.Demands
	worth := func(d schemes.Data) float64 {
		return demands.Popularity(d) * max(model.LeastSaving, 1-paths.Weight(d.Item.Source()))
	}
	return access.Hooks{
		Heard:   func(q schemes.Query) { demands.Add(q.Item, node.Now()) },
		Passing: func(d schemes.Data, _ bool) { cache.Admit(node.Store(), d, worth) },
	}
}
