package model

import (
	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/cache"
	"github.com/dtnemu/dtnemu/schemes/portable"
)

// Utility is the chance that an item is requested between now and its expiry, if requests
// are a Poisson process (4.2). It starts from [cache.Demand.Popularity], which stands still
// between requests, and decays. The paper's formula is lost, and this one follows its prose.
func Utility(demand cache.Demand, item schemes.Data, now schemes.Time) float64 {
	since := max(item.Created, demand.Last)
	if now >= item.Expires || since >= item.Expires {
		return 0
	}
	left := min(1, float64(item.Expires-now)/float64(item.Expires-since))
	return 1 - portable.Pow(1-demand.Popularity(item), left)
}
