package ncl

import (
	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/access"
	"github.com/dtnemu/dtnemu/schemes/ncl/internal/check"
	"github.com/dtnemu/dtnemu/schemes/ncl/internal/model"
	"github.com/dtnemu/dtnemu/schemes/route"
)

// Schemes returns the paper's schemes.
func Schemes() []schemes.Definition {
	return []schemes.Definition{
		baseline("no-cache", "only the source answers a query", noCache, check.NoCache),
		baseline("random-cache", "each requester caches what it receives, by LRU", randomCache, check.RandomCache),
		baseline("cache-data", "relays cache passing replies by the popularity they have seen", cacheData, check.CacheData),
		baseline("bundle-cache", "relays cache passing replies by popularity and their own contact pattern", bundleCache, check.BundleCache),
		schemes.Define(schemes.Spec[model.Params]{
			Name: "ncl", Summary: "pushes data to network central locations, and sends queries there",
			Workload: schemes.Queries, Defaults: defaults(),
			Messages: append(access.Messages(), model.Messages()...),
			Roles:    []schemes.Role{model.RoleCentral, model.RoleBackup, model.RoleCaching, model.RoleResting},
			New:      newNode, Administrator: newAdministrator,
			Monitor: check.NewMonitor, Watch: []schemes.Message{&model.Appointment{}, &model.Dismissal{}},
			Check: validate, Derive: derive, Stress: vary,
		}),
	}
}

func baseline(name, summary string, hooks func(schemes.Node, *route.Paths) access.Hooks, rule check.Caching) schemes.Definition {
	return schemes.Define(schemes.Spec[access.Params]{
		Name: name, Summary: summary, Workload: schemes.Queries, Defaults: access.Defaults(), Messages: access.Messages(),
		New: func(host schemes.Node, p access.Params) schemes.Scheme {
			paths := route.NewPaths(host, p.PathParams)
			return access.NewOver(host, paths, p.Forwarding, probeHooks(host, paths, rule, hooks(host, paths)))
		},
		Monitor: check.NewBaselineMonitor,
		Stress:  varyAccess,
	})
}
