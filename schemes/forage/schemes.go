// Package forage is dtnemu's own caching scheme, with its baseline prefetch. It comes
// from no paper; docs/schemes/forage.md explains the design.
package forage

import (
	"math/rand/v2"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/fetch"
)

// part names something that the scheme can do without, to show what it adds.
type part string

const (
	nothing    part = "nothing"
	fillAhead  part = "filling"
	popularity part = "popularity"
	copyCounts part = "copies"
	errands    part = "errands"
	hearsay    part = "gossip"
	evictSlack part = "margin"
)

type params struct {
	Price   float64 `key:"price" min:"0" doc:"further answers that a transfer must promise, as a share of the queries that a node makes in one query's time; more means less traffic"`
	Without part    `key:"without" oneof:"nothing filling popularity copies errands gossip margin" doc:"a part to leave out, to see what it adds"`
}

// Schemes returns forage and its baseline.
func Schemes() []schemes.Definition {
	return []schemes.Definition{
		schemes.Define(schemes.Spec[struct{}]{
			Name: "prefetch", Summary: "every node pulls whatever fits its cache from the peers that it meets",
			Workload: schemes.Queries, Messages: fetch.Messages(), New: newPrefetcher,
		}),
		schemes.Define(schemes.Spec[params]{
			Name: "forage", Summary: "every node pulls, keeps and carries what it expects to bring the most further answers",
			Workload: schemes.Queries, Messages: append(fetch.Messages(), &news{}),
			Defaults: params{Price: 0.08, Without: nothing}, New: newForager,
			Rarities: []schemes.Rarity{relayed, gaveWay, rested}, Monitor: newMonitor, Stress: vary,
		}),
	}
}

func vary(p params, _ *schemes.Setup, r *rand.Rand) params {
	p.Price = [...]float64{p.Price, p.Price, 0, 0.3}[r.IntN(4)]
	if parts := [...]part{fillAhead, popularity, copyCounts, errands, hearsay, evictSlack}; r.IntN(4) == 0 {
		p.Without = parts[r.IntN(len(parts))]
	}
	return p
}
