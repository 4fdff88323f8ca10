package ncl

import (
	"cmp"
	"fmt"
	"math/rand/v2"
	"time"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/access"
	"github.com/dtnemu/dtnemu/schemes/internal/lists"
	"github.com/dtnemu/dtnemu/schemes/units"
)

type (
	selection   string
	response    string
	replacement string
	occasion    string
)

const (
	global      selection = "global"
	distributed selection = "distributed"

	byPath    response = "path"
	bySigmoid response = "sigmoid"
	always    response = "always"

	byUtility      replacement = "utility"
	byKnapsack     replacement = "knapsack"
	fifo           replacement = "fifo"
	lru            replacement = "lru"
	greedyDualSize replacement = "greedy-dual-size"

	onExchange occasion = "exchange"
	onArrival  occasion = "arrival"
)

type params struct {
	access.Params
	Centrals        int        `key:"centrals" min:"1" max:"1000" doc:"number of central locations; at most the number of nodes is used"`
	Selection       selection  `key:"selection" oneof:"global distributed" doc:"whether an administrator selects the central nodes, or the nodes themselves"`
	SelectAt        units.Span `key:"select_at" doc:"when selection begins; 0 means the warm-up's end, or 10% of the trace without a warm-up"`
	BroadcastPeriod units.Span `key:"broadcast_period" doc:"how long metrics are broadcast before each node selects; 0 means the horizon"`
	Correction      bool       `key:"correction" doc:"whether nodes correct a distributed selection on contact"`

	Response       response    `key:"response" oneof:"path sigmoid always" doc:"how a caching node decides whether to answer"`
	ResponseMin    float64     `key:"response_min" above:"0" max:"1" doc:"the sigmoid's probability of an answer at the deadline"`
	ResponseMax    float64     `key:"response_max" above:"0" max:"1" doc:"the sigmoid's probability of an answer to a new query"`
	BroadcastLimit int         `key:"broadcast_limit" min:"1" doc:"most queries that a node spreads for one location; the oldest give way"`
	Replacement    replacement `key:"replacement" oneof:"utility knapsack fifo lru greedy-dual-size" doc:"how two caching nodes share out their items"`
	ReplaceOn      occasion    `key:"replace_on" oneof:"exchange arrival" doc:"whether fifo, lru or greedy-dual-size ranks the items of an exchange, or evicts for an arriving push"`

	Failover           bool       `key:"failover" doc:"whether a central node keeps a backup, and hands over when its battery is low"`
	SuspectAfter       units.Span `key:"suspect_after" doc:"silence after which a backup takes over, less the long gaps between its own contacts; 0 means three mean times between its meetings with the central node"`
	LowBattery         float64    `key:"low_battery" min:"0" max:"1" doc:"share of its battery at which a central node hands over"`
	Rest               bool       `key:"rest" doc:"beyond the paper: whether a node below low_battery stops working for others"`
	MigrateProbability float64    `key:"migrate_probability" min:"0" max:"1" doc:"chance that a central node hands over in each migrate_period"`
	MigratePeriod      units.Span `key:"migrate_period" doc:"time between two decisions whether to migrate"`
}

func defaults() params {
	return params{
		Params: access.Defaults(), Centrals: 5, Selection: global, Correction: true,
		Response: byPath, ResponseMin: 0.45, ResponseMax: 0.8, BroadcastLimit: 128, Replacement: byUtility, ReplaceOn: onExchange,
		Failover: true, LowBattery: 0.2, MigratePeriod: units.Span{Percent: 10},
	}
}

func (p params) selectAt(setup *schemes.Setup) schemes.Time {
	return cmp.Or(schemes.Time(p.SelectAt.Of(setup.Length)), setup.Warmup, schemes.Time(setup.Length/10))
}

func (p params) broadcastPeriod(setup *schemes.Setup) time.Duration {
	return cmp.Or(p.BroadcastPeriod.Of(setup.Length), p.Horizon)
}

// hasSigmoid reports whether equation 10 has a solution.
func (p params) hasSigmoid() bool {
	return p.ResponseMin > p.ResponseMax/2 && p.ResponseMin < p.ResponseMax
}

// derive fills in the periods that are 0. A selection that the trace does not reach stays 0, or check would refuse it.
// So does suspect_after, which each backup then works out for itself.
func (p params) derive(setup *schemes.Setup) params {
	fill := func(span *units.Span, used time.Duration) {
		if span.IsZero() {
			span.Duration = used
		}
	}
	if at := time.Duration(p.selectAt(setup)); at < setup.Length {
		fill(&p.SelectAt, at)
	}
	fill(&p.BroadcastPeriod, p.broadcastPeriod(setup))
	return p
}

func (p params) check(setup *schemes.Setup) error {
	const mostMigrations = 10_000
	start, length := p.selectAt(setup), units.FormatDuration(setup.Length)
	switch {
	case !p.SelectAt.IsZero() && start >= schemes.Time(setup.Length):
		return fmt.Errorf("select_at: %v lies outside the trace, which lasts %s", p.SelectAt, length)
	case p.Selection == distributed && start.Add(p.broadcastPeriod(setup)) >= schemes.Time(setup.Length):
		return fmt.Errorf("broadcast_period: %s from %v on outlasts the trace, which lasts %s",
			units.FormatDuration(p.broadcastPeriod(setup)), start, length)
	case p.Response == bySigmoid && !p.hasSigmoid():
		return fmt.Errorf("response_min: %v must lie between half of response_max and response_max, which is %v", p.ResponseMin, p.ResponseMax)
	case p.ReplaceOn == onArrival && (p.Replacement == byUtility || p.Replacement == byKnapsack):
		return fmt.Errorf("replace_on: arrival needs replacement: fifo, lru or greedy-dual-size, since %s works only in an exchange", p.Replacement)
	case p.MigrateProbability > 0 && p.MigratePeriod.Of(setup.Length) <= setup.Length/mostMigrations:
		return fmt.Errorf("migrate_period: %v must be more than 0.01%% of the trace, which lasts %s", p.MigratePeriod, length)
	}
	return nil
}

// vary draws the parameters for one seed of the stress test.
func (p params) vary(setup *schemes.Setup, r *rand.Rand) params {
	p.Params = varyAccess(p.Params, setup, r)
	p.Centrals = 1 + r.IntN(3)
	p.Selection = lists.Pick(r, global, distributed)
	p.SelectAt = units.Span{Percent: lists.Pick(r, 5.0, 10, 20)}
	p.BroadcastPeriod = units.Span{Percent: lists.Pick(r, 1.0, 5)}
	p.Response = lists.Pick(r, byPath, bySigmoid, always)
	p.Replacement = lists.Pick(r, byUtility, byUtility, byKnapsack, fifo, lru, greedyDualSize)
	p.Failover = r.IntN(8) > 0
	p.SuspectAfter = units.Span{Percent: lists.Pick(r, 1.0, 2, 4)}
	p.MigrateProbability = lists.Pick(r, 0, 0, 0.3)
	p.Correction = r.IntN(8) > 0
	p.Rest = r.IntN(3) == 0
	if p.Rest && r.IntN(3) > 0 {
		p.LowBattery = 0.999999 // a few megabytes of the stress test's batteries, so that busy nodes rest without a drain
	}
	p.ReplaceOn = onExchange
	if p.Replacement != byUtility && p.Replacement != byKnapsack {
		p.ReplaceOn = lists.Pick(r, onExchange, onArrival)
	}
	if r.IntN(5) == 0 {
		p.SuspectAfter = units.Span{}
	}
	return p
}
