package model

import (
	"math"
	"time"

	"github.com/dtnemu/dtnemu/schemes/history"
	"github.com/dtnemu/dtnemu/schemes/portable"
	"github.com/dtnemu/dtnemu/schemes/units"
)

// fewestForFit is the number of durations below which a Pareto shape is mostly noise.
const fewestForFit = 5

// meanDuration returns the mean length of a pair's contacts in seconds: that of the Pareto distribution
// fitted by maximum likelihood (section II-B), or the sample's where the fit has none.
func meanDuration(r history.Record, fit bool) float64 {
	scale := r.Shortest.Seconds()
	inverseShape := r.LogSum/float64(r.Timed) - portable.Log(scale)
	if !fit || r.Timed < fewestForFit || inverseShape >= 1 {
		return r.Together.Seconds() / float64(r.Timed)
	}
	return scale / (1 - inverseShape) // x·τ ÷ (τ − 1)
}

// Outlook is what a node's contact history promises its community within an item's time constraint.
type Outlook struct {
	// Watched is the length of the history.
	Watched time.Duration
	Rate    units.Rate
	// Fit is whether durations are taken from a Pareto fit.
	Fit bool
	Description
}

// Estimate returns the centrality (definition 3) and the caching bound (equation 9)
// of a node that has these records with the other members of its community.
func (o Outlook) Estimate(members int, with func(member int) history.Record) (centrality float64, bound int) {
	// A history that is shorter than the time constraint would promise more contacts than it has seen.
	share := o.Patience.Seconds() / max(o.Watched, o.Patience).Seconds()
	var together, timedChance float64
	for i := range members {
		r := with(i)
		contacts := float64(r.Count) * share
		chance := -portable.Expm1(-contacts)
		centrality += chance / float64(members)
		if r.Timed > 0 {
			together += float64(contacts * meanDuration(r, o.Fit))
			timedChance += chance
		}
	}
	if timedChance == 0 {
		return centrality, 0
	}
	packets := together / timedChance * float64(o.Rate) / 8 / float64(o.PacketSize)
	return centrality, int(min(math.Ceil(packets), float64(o.Packets)))
}
