// Package model holds what ncl and its checks must both name: messages, parameters, roles and constants,
// and the search for path weights.
package model

import (
	"cmp"
	"time"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/access"
	"github.com/dtnemu/dtnemu/schemes/units"
)

type (
	// Selection says who selects the central nodes (4.3).
	Selection string
	// Response says how a caching node decides whether to answer (5.3).
	Response string
	// Replacement says which items a node keeps (5.4).
	Replacement string
	// Occasion says when it chooses them.
	Occasion string
)

// The values of those keys.
const (
	Global      Selection = "global"
	Distributed Selection = "distributed"

	ByPath    Response = "path"
	BySigmoid Response = "sigmoid"
	Always    Response = "always"

	ByUtility      Replacement = "utility"
	ByKnapsack     Replacement = "knapsack"
	FIFO           Replacement = "fifo"
	LRU            Replacement = "lru"
	GreedyDualSize Replacement = "greedy-dual-size"

	OnExchange Occasion = "exchange"
	OnArrival  Occasion = "arrival"
)

// Params are the keys of ncl.
type Params struct {
	access.Params
	Centrals        int        `key:"centrals" min:"1" max:"1000" doc:"number of central locations; at most the number of nodes is used"`
	Selection       Selection  `key:"selection" oneof:"global distributed" doc:"whether an administrator selects the central nodes, or the nodes themselves"`
	SelectAt        units.Span `key:"select_at" doc:"when selection begins; 0 means the warm-up's end, or 10% of the trace without a warm-up"`
	BroadcastPeriod units.Span `key:"broadcast_period" doc:"how long metrics are broadcast before each node selects; 0 means the horizon"`
	Correction      bool       `key:"correction" doc:"whether nodes correct a distributed selection on contact"`

	Response       Response    `key:"response" oneof:"path sigmoid always" doc:"how a caching node decides whether to answer"`
	ResponseMin    float64     `key:"response_min" above:"0" max:"1" doc:"the sigmoid's probability of an answer at the deadline"`
	ResponseMax    float64     `key:"response_max" above:"0" max:"1" doc:"the sigmoid's probability of an answer to a new query"`
	BroadcastLimit int         `key:"broadcast_limit" min:"1" doc:"most queries that a node spreads for one location; the oldest give way"`
	Replacement    Replacement `key:"replacement" oneof:"utility knapsack fifo lru greedy-dual-size" doc:"how two caching nodes share out their items"`
	ReplaceOn      Occasion    `key:"replace_on" oneof:"exchange arrival" doc:"whether fifo, lru or greedy-dual-size ranks the items of an exchange, or evicts for an arriving push"`

	Failover           bool       `key:"failover" doc:"whether a central node keeps a backup, and hands over when its battery is low"`
	SuspectAfter       units.Span `key:"suspect_after" doc:"silence after which a backup takes over, less the long gaps between its own contacts; 0 means three mean times between its meetings with the central node"`
	LowBattery         float64    `key:"low_battery" min:"0" max:"1" doc:"share of its battery at which a central node hands over"`
	Rest               bool       `key:"rest" doc:"beyond the paper: whether a node below low_battery stops working for others"`
	MigrateProbability float64    `key:"migrate_probability" min:"0" max:"1" doc:"chance that a central node hands over in each migrate_period"`
	MigratePeriod      units.Span `key:"migrate_period" doc:"time between two decisions whether to migrate"`
}

// SelectionStart is select_at, or its default.
func (p *Params) SelectionStart(setup *schemes.Setup) schemes.Time {
	return cmp.Or(schemes.Time(p.SelectAt.Of(setup.Length)), setup.Warmup, schemes.Time(setup.Length/10))
}

// BroadcastTime is broadcast_period, or its default.
func (p *Params) BroadcastTime(setup *schemes.Setup) time.Duration {
	return cmp.Or(p.BroadcastPeriod.Of(setup.Length), p.Horizon)
}

// HasSigmoid reports whether equation 10 has a solution.
func (p *Params) HasSigmoid() bool {
	return p.ResponseMin > p.ResponseMax/2 && p.ResponseMin < p.ResponseMax
}
