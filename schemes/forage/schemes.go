package forage

import (
	"math/rand/v2"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/fetch"
	"github.com/dtnemu/dtnemu/schemes/forage/internal/check"
	"github.com/dtnemu/dtnemu/schemes/forage/internal/model"
	"github.com/dtnemu/dtnemu/schemes/internal/lists"
)

// Schemes returns forage and its baseline.
func Schemes() []schemes.Definition {
	return []schemes.Definition{
		schemes.Define(schemes.Spec[struct{}]{
			Name: "prefetch", Summary: "every node pulls whatever fits its cache from the peers that it meets",
			Workload: schemes.Queries, Messages: fetch.Messages(), New: newPrefetcher,
		}),
		schemes.Define(schemes.Spec[model.Params]{
			Name: "forage", Summary: "every node pulls, keeps and carries what it expects to bring the most further answers",
			Workload: schemes.Queries, Messages: append(fetch.Messages(), &model.News{}),
			Defaults: model.Params{Price: 0.08, Without: model.Nothing}, New: newForager,
			Rarities: []schemes.Rarity{check.Relayed, check.GaveWay, check.Rested}, Monitor: check.NewMonitor, Stress: vary,
		}),
	}
}

// vary favours low prices, at which the few queries of a seed are worth errands.
func vary(p model.Params, _ *schemes.Setup, r *rand.Rand) model.Params {
	p.Price = lists.Pick(r, p.Price, p.Price, 0, 0.01, 0.3, 1.1)
	if r.IntN(3) == 0 {
		p.Without = lists.Pick(r, model.Filling, model.Popularity, model.Copies, model.Errands, model.Gossip, model.Margin)
	}
	return p
}
