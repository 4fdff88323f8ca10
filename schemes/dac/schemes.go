// Package dac is contact-duration-aware caching (Zhuo and others, MASS 2011) and its four baselines.
// Sections and equations in the comments are that paper's.
package dac

import (
	"math/rand/v2"
	"time"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/internal/community"
	"github.com/dtnemu/dtnemu/schemes/internal/lists"
	"github.com/dtnemu/dtnemu/schemes/route"
	"github.com/dtnemu/dtnemu/schemes/units"
)

// relayParams are the keys that all five schemes have.
type relayParams struct {
	Serve          string `key:"serve" oneof:"held addressed" doc:"what a node gives a requester: all that it holds, or its cache and what it relays for that requester"`
	FragmentChoice string `key:"fragment_choice" oneof:"least-given random" doc:"without coding: which of the packets that a peer may lack is offered next"`
	route.ProphetParams
}

type cachingParams struct {
	CachingCost float64 `key:"caching_cost" above:"0" doc:"copies of an item that a community may cache"`
	community.Params
	RecordLifetime units.Span `key:"record_lifetime" above:"0s" doc:"time without news after which a member's record no longer counts"`
	DurationMean   string     `key:"duration_mean" oneof:"pareto sample" doc:"how the caching bound estimates a pair's mean contact duration"`
	SkipFull       bool       `key:"skip_full" doc:"beyond the paper: whether reallocation sends nothing to a peer that is at its caching bound"`
	relayParams
}

// features tells the five schemes apart (section IV-C).
type features struct {
	coded, caches, bounded bool
}

// Schemes returns the schemes of the download workload.
func Schemes() []schemes.Definition {
	return []schemes.Definition{
		caching("dac", "communities cache coded packets, each node as many as its contacts can carry", features{coded: true, caches: true, bounded: true}),
		caching("naive-cache-nc", "dac without the caching bound: the most central nodes cache whole items", features{coded: true, caches: true}),
		caching("cache-frag", "dac with native packets in place of coded ones", features{caches: true, bounded: true}),
		relaying("no-cache-nc", "coded packets come from the access point by PRoPHET", features{coded: true}),
		relaying("no-cache-frag", "native packets come from the access point by PRoPHET", features{}),
	}
}

func defaultRelay() relayParams {
	return relayParams{Serve: "held", FragmentChoice: "least-given", ProphetParams: route.DefaultProphet(5 * time.Minute)}
}

func relaying(name, summary string, f features) schemes.Definition {
	return schemes.Define(schemes.Spec[relayParams]{
		Name: name, Summary: summary, Workload: schemes.Download,
		WholeTransfers: true, // the packet is the unit of transmission (section III-A)
		Defaults:       defaultRelay(), Messages: append(relayMessages(f), &resume{}), Stress: stressRelay,
		New: func(n schemes.Node, p relayParams) schemes.Scheme {
			return newAgent(n, cachingParams{relayParams: p}, f).audit()
		},
		Monitor: func(w schemes.World, _ relayParams) schemes.Monitor { return newCostMonitor(w) },
	})
}

func caching(name, summary string, f features) schemes.Definition {
	return schemes.Define(schemes.Spec[cachingParams]{
		Name: name, Summary: summary, Workload: schemes.Download, WholeTransfers: true,
		Defaults: cachingParams{
			CachingCost: 5, Params: community.Defaults(),
			RecordLifetime: units.Span{Percent: 25}, DurationMean: "pareto", relayParams: defaultRelay(),
		},
		Messages: append(relayMessages(f), &community.Enquiry{}, &community.Acquaintance{}, &table{}, &resume{}),
		Watch:    []schemes.Message{&table{}}, Stress: stressCaching,
		New:     func(n schemes.Node, p cachingParams) schemes.Scheme { return newAgent(n, p, f).audit() },
		Monitor: newMonitor,
	})
}

func relayMessages(f features) []schemes.Message {
	messages := append(route.Messages(), &requests{})
	if !f.coded {
		messages = append(messages, &holds{})
	}
	return messages
}

func stressRelay(p relayParams, setup *schemes.Setup, r *rand.Rand) relayParams {
	p.Serve = lists.Pick(r, "held", "addressed")
	p.FragmentChoice = lists.Pick(r, "least-given", "random")
	p.AgingUnit = max(time.Second, setup.Length/time.Duration(20+r.IntN(500)))
	return p
}

func stressCaching(p cachingParams, setup *schemes.Setup, r *rand.Rand) cachingParams {
	p.relayParams = stressRelay(p.relayParams, setup, r)
	p.CachingCost = float64(1+r.IntN(8)) / 2
	p.Params = p.Vary(setup, r)
	p.RecordLifetime = units.Span{Percent: float64(5 + r.IntN(30))}
	p.DurationMean = lists.Pick(r, "pareto", "sample")
	p.SkipFull = r.IntN(3) == 0
	return p
}
