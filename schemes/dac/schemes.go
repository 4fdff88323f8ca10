package dac

import (
	"math/rand/v2"
	"time"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/dac/internal/check"
	"github.com/dtnemu/dtnemu/schemes/dac/internal/model"
	"github.com/dtnemu/dtnemu/schemes/internal/community"
	"github.com/dtnemu/dtnemu/schemes/internal/lists"
	"github.com/dtnemu/dtnemu/schemes/route"
	"github.com/dtnemu/dtnemu/schemes/units"
)

// Schemes returns the schemes of the download workload.
func Schemes() []schemes.Definition {
	return []schemes.Definition{
		caching("dac", "communities cache coded packets, each node as many as its contacts can carry", model.Features{Coded: true, Caches: true, Bounded: true}),
		caching("naive-cache-nc", "dac without the caching bound: the most central nodes cache whole items", model.Features{Coded: true, Caches: true}),
		caching("cache-frag", "dac with native packets in place of coded ones", model.Features{Caches: true, Bounded: true}),
		relaying("no-cache-nc", "coded packets come from the access point by PRoPHET", model.Features{Coded: true}),
		relaying("no-cache-frag", "native packets come from the access point by PRoPHET", model.Features{}),
	}
}

func defaultRelay() model.RelayParams {
	return model.RelayParams{Serve: "held", FragmentChoice: "least-given", ProphetParams: route.DefaultProphet(5 * time.Minute)}
}

func relaying(name, summary string, f model.Features) schemes.Definition {
	return schemes.Define(schemes.Spec[model.RelayParams]{
		Name: name, Summary: summary, Workload: schemes.Download,
		WholeTransfers: true, // the packet is the unit of transmission (section III-A)
		Defaults:       defaultRelay(), Messages: append(relayMessages(f), &model.Resume{}), Stress: stressRelay,
		New: func(n schemes.Node, p model.RelayParams) schemes.Scheme {
			return newAgent(n, model.Params{RelayParams: p}, f)
		},
		Monitor: func(w schemes.World, _ model.RelayParams) schemes.Monitor { return check.NewCostMonitor(w) },
	})
}

func caching(name, summary string, f model.Features) schemes.Definition {
	return schemes.Define(schemes.Spec[model.Params]{
		Name: name, Summary: summary, Workload: schemes.Download, WholeTransfers: true,
		Defaults: model.Params{
			CachingCost: 5, Params: community.Defaults(),
			RecordLifetime: units.Span{Percent: 25}, DurationMean: "pareto", RelayParams: defaultRelay(),
		},
		Messages: append(relayMessages(f), &community.Enquiry{}, &community.Acquaintance{}, &model.Table{}, &model.Resume{}),
		Watch:    []schemes.Message{&model.Table{}}, Stress: stressCaching,
		New:     func(n schemes.Node, p model.Params) schemes.Scheme { return newAgent(n, p, f) },
		Monitor: check.NewMonitor,
	})
}

func relayMessages(f model.Features) []schemes.Message {
	messages := append(route.Messages(), &model.Requests{})
	if !f.Coded {
		messages = append(messages, &model.Holds{})
	}
	return messages
}

func stressRelay(p model.RelayParams, setup *schemes.Setup, r *rand.Rand) model.RelayParams {
	p.Serve = lists.Pick(r, "held", "addressed")
	p.FragmentChoice = lists.Pick(r, "least-given", "random")
	p.AgingUnit = max(time.Second, setup.Length/time.Duration(20+r.IntN(500)))
	// With 1 for p_init and gamma, predictabilities tie.
	p.Encounter = lists.Pick(r, 0.1, 0.5, 0.75, 1)
	p.Transitivity = lists.Pick(r, 0, 0.25, 0.25, 1)
	p.Aging = lists.Pick(r, 0.5, 0.98, 0.98, 1)
	p.TableSize = lists.Pick(r, 2, route.DefaultTableSize, route.DefaultTableSize, route.DefaultTableSize)
	return p
}

func stressCaching(p model.Params, setup *schemes.Setup, r *rand.Rand) model.Params {
	p.RelayParams = stressRelay(p.RelayParams, setup, r)
	p.CachingCost = lists.Pick(r, 0.25, 0.5, 0.5, 1, 1, 1.5, 2, 4) // mostly low, so that small communities reach it
	p.Params = p.Vary(setup, r)
	// In whole minutes, so that a record can end just as it is needed.
	lifetime := units.Span{Percent: float64(1 + r.IntN(34))}.Of(setup.Length)
	p.RecordLifetime = units.Span{Duration: max(time.Minute, lifetime.Truncate(time.Minute))}
	p.DurationMean = lists.Pick(r, "pareto", "sample")
	p.SkipFull = r.IntN(3) == 0
	return p
}
