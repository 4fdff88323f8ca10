// Package ncl is intentional caching at network central locations (Gao, Cao,
// Iyengar and Srivatsa, IEEE TMC 2014), with the paper's baselines. Section
// and equation numbers in comments are that paper's.
package ncl

import (
	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/access"
)

const (
	roleCentral schemes.Role = "central"
	roleBackup  schemes.Role = "backup"
	roleCaching schemes.Role = "caching"
	roleResting schemes.Role = "resting"
)

// Schemes returns the paper's schemes.
func Schemes() []schemes.Definition {
	return []schemes.Definition{
		baseline("no-cache", "only the source answers a query", noCache),
		baseline("random-cache", "each requester caches what it receives, by LRU", randomCache),
		baseline("cache-data", "relays cache passing replies by the popularity they have seen", cacheData),
		baseline("bundle-cache", "relays cache passing replies by popularity and their own contact pattern", bundleCache),
		schemes.Define(schemes.Spec[params]{
			Name: "ncl", Summary: "pushes data to network central locations, and sends queries there",
			Workload: schemes.Queries, Defaults: defaults(),
			Messages: append(access.Messages(),
				&census{}, &announcement{}, &notice{},
				&presence{}, &broadcast{}, &inventory{}, &orders{},
				&status{}, &appointment{}, &dismissal{}, &probe{}, &sighting{},
			),
			Roles: []schemes.Role{roleCentral, roleBackup, roleCaching, roleResting},
			New:   newNode, Administrator: newAdministrator,
			Monitor: newMonitor, Watch: []schemes.Message{&appointment{}, &dismissal{}},
			Check: params.check, Derive: params.derive, Stress: params.vary,
		}),
	}
}
