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

// varyAccess draws the keys that all five schemes share, for one seed of the stress test.
func varyAccess(p access.Params, setup *schemes.Setup, r *rand.Rand) access.Params {
	// The longest horizon makes many weights equal.
	p.Horizon = lists.Pick(r, setup.Length/100, setup.Length/10, setup.Length/10, setup.Length/10, 10*setup.Length)
	p.TableSize = lists.Pick(r, 1, 3, route.DefaultTableSize, route.DefaultTableSize, route.DefaultTableSize)
	p.Forwarding = lists.Pick(r, route.Handover, route.Handover, route.Replicate)
	return p
}

// vary draws the keys of ncl.
func vary(p model.Params, setup *schemes.Setup, r *rand.Rand) model.Params {
	p.Params = varyAccess(p.Params, setup, r)

	p.Centrals = lists.Pick(r, 1, 1, 2, 2, 3, 5)
	p.Selection = lists.Pick(r, model.Global, model.Distributed)
	p.SelectAt = units.Span{Percent: lists.Pick(r, 0, 5.0, 10, 20, 50)}
	p.BroadcastPeriod = units.Span{Percent: lists.Pick(r, 1.0, 5)}
	if p.Horizon < setup.Length && r.IntN(5) == 0 {
		p.BroadcastPeriod = units.Span{}
	}
	p.Correction = r.IntN(8) > 0

	p.Response = lists.Pick(r, model.ByPath, model.ByPath, model.BySigmoid, model.Always)
	p.ResponseMax = lists.Pick(r, 0.5, model.ResponseMax, 1)
	p.ResponseMin = p.ResponseMax * lists.Pick(r, 0.55, 0.9)
	if p.Response == model.ByPath && r.IntN(4) == 0 {
		p.ResponseMin = p.ResponseMax / 2 // no sigmoid has these ends
	}
	p.BroadcastLimit = lists.Pick(r, 1, 2, 4, 128)

	p.Replacement = lists.Pick(r, model.ByUtility, model.ByUtility, model.ByKnapsack, model.FIFO, model.LRU, model.GreedyDualSize)
	p.ReplaceOn = model.OnExchange
	if p.Replacement != model.ByUtility && p.Replacement != model.ByKnapsack {
		p.ReplaceOn = lists.Pick(r, model.OnExchange, model.OnArrival)
	}

	p.Failover = r.IntN(8) > 0
	p.SuspectAfter = units.Span{Percent: lists.Pick(r, 0, 1.0, 2, 4)}
	p.MigrateProbability = lists.Pick(r, 0, 0, 0, 0, 0.3, 0.9)
	p.MigratePeriod = units.Span{Percent: lists.Pick(r, 4.0, 10, 30)}
	p.Rest = r.IntN(3) == 0
	// This is a few megabytes of the stress test's batteries, so that busy nodes run low without a drain.
	const soon = 0.999999
	p.LowBattery = lists.Pick(r, 0, 0.2, 0.6, soon)
	if p.Rest && r.IntN(2) == 0 {
		p.LowBattery = soon
	}
	return p
}
