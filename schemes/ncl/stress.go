package ncl

import (
	"math/rand/v2"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/access"
	"github.com/dtnemu/dtnemu/schemes/internal/lists"
	"github.com/dtnemu/dtnemu/schemes/ncl/internal/model"
	"github.com/dtnemu/dtnemu/schemes/route"
	"github.com/dtnemu/dtnemu/schemes/units"
)

func varyAccess(p access.Params, setup *schemes.Setup, r *rand.Rand) access.Params {
	p.Horizon = setup.Length / 10
	p.Forwarding = lists.Pick(r, route.Handover, route.Handover, route.Replicate)
	return p
}

// vary draws the parameters for one seed of the stress test.
func vary(p model.Params, setup *schemes.Setup, r *rand.Rand) model.Params {
	p.Params = varyAccess(p.Params, setup, r)
	p.Centrals = 1 + r.IntN(3)
	p.Selection = lists.Pick(r, model.Global, model.Distributed)
	p.SelectAt = units.Span{Percent: lists.Pick(r, 5.0, 10, 20)}
	p.BroadcastPeriod = units.Span{Percent: lists.Pick(r, 1.0, 5)}
	p.Response = lists.Pick(r, model.ByPath, model.BySigmoid, model.Always)
	p.Replacement = lists.Pick(r, model.ByUtility, model.ByUtility, model.ByKnapsack, model.FIFO, model.LRU, model.GreedyDualSize)
	p.Failover = r.IntN(8) > 0
	p.SuspectAfter = units.Span{Percent: lists.Pick(r, 1.0, 2, 4)}
	p.MigrateProbability = lists.Pick(r, 0, 0, 0.3)
	p.Correction = r.IntN(8) > 0
	p.Rest = r.IntN(3) == 0
	if p.Rest && r.IntN(3) > 0 {
		p.LowBattery = 0.999999 // a few megabytes of the stress test's batteries, so that busy nodes rest without a drain
	}
	p.ReplaceOn = model.OnExchange
	if p.Replacement != model.ByUtility && p.Replacement != model.ByKnapsack {
		p.ReplaceOn = lists.Pick(r, model.OnExchange, model.OnArrival)
	}
	if r.IntN(5) == 0 {
		p.SuspectAfter = units.Span{}
	}
	return p
}
