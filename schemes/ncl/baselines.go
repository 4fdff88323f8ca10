package ncl

import (
	"math/rand/v2"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/access"
	"github.com/dtnemu/dtnemu/schemes/cache"
	"github.com/dtnemu/dtnemu/schemes/internal/lists"
	"github.com/dtnemu/dtnemu/schemes/route"
)

func baseline(name, summary string, hooks func(schemes.Node, *route.Paths) access.Hooks) schemes.Definition {
	return schemes.Define(schemes.Spec[access.Params]{
		Name: name, Summary: summary, Workload: schemes.Queries, Defaults: access.Defaults(), Messages: access.Messages(),
		New: func(node schemes.Node, p access.Params) schemes.Scheme {
			paths := route.NewPaths(node, p.PathParams)
			return access.NewOver(node, paths, p.Forwarding, hooks(node, paths))
		},
		Monitor: func(world schemes.World, _ access.Params) schemes.Monitor { return &turnover{world: world} },
		Stress:  varyAccess,
	})
}

func varyAccess(p access.Params, setup *schemes.Setup, r *rand.Rand) access.Params {
	p.Horizon = setup.Length / 10
	p.Forwarding = lists.Pick(r, route.Handover, route.Handover, route.Replicate)
	return p
}

func noCache(schemes.Node, *route.Paths) access.Hooks { return access.Hooks{} }

func randomCache(node schemes.Node, _ *route.Paths) access.Hooks {
	lru := cache.NewClassic(node, cache.LRU)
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
	// Popularity still ranks the items whose sources are certain to be reached.
	const leastSaving = 0.01
	var demands cache.Demands
	worth := func(d schemes.Data) float64 {
		return demands.Popularity(d) * max(leastSaving, 1-paths.Weight(d.Item.Source()))
	}
	return access.Hooks{
		Heard:   func(q schemes.Query) { demands.Add(q.Item, node.Now()) },
		Passing: func(d schemes.Data, _ bool) { cache.Admit(node.Store(), d, worth) },
	}
}
