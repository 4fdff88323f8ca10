// Package ncl is intentional caching at network central locations (Gao, Cao,
// Iyengar and Srivatsa, IEEE TMC 2014), with the paper's baselines.
package ncl

import (
	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/access"
	"github.com/dtnemu/dtnemu/schemes/cache"
)

// Schemes returns the paper's schemes.
func Schemes() []schemes.Definition {
	return []schemes.Definition{
		baseline("no-cache", "only the source answers a query", func(schemes.Node) access.Hooks { return access.Hooks{} }),
		baseline("random-cache", "each requester caches what it receives, by LRU", randomCache),
	}
}

func baseline(name, summary string, hooks func(schemes.Node) access.Hooks) schemes.Definition {
	return schemes.Define(schemes.Spec[access.Params]{
		Name: name, Summary: summary, Workload: schemes.Queries, Defaults: access.Defaults(), Messages: access.Messages(),
		New: func(node schemes.Node, p access.Params) schemes.Scheme { return access.New(node, p, hooks(node)) },
	})
}

func randomCache(node schemes.Node) access.Hooks {
	lru := cache.NewClassic(node, cache.LRU)
	return access.Hooks{Hit: lru.Hit, Passing: func(d schemes.Data, requested bool) {
		if requested {
			lru.Admit(d)
		}
	}}
}
