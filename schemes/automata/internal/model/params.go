// Package model has what the protocol of package automata and its checks must both name.
package model

import (
	"math"
	"time"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/route"
)

// CachingRole is held by the members of the caching node set.
const CachingRole schemes.Role = "caching"

// Common holds the keys of both schemes.
type Common struct {
	Interval          time.Duration `key:"interval" above:"0s" doc:"time between a node's updates of its automaton"`
	Aligned           bool          `key:"aligned" doc:"all nodes update together, instead of each on a random phase"`
	Memory            int           `key:"memory" min:"1" max:"1000" doc:"number of intervals for which votes and neighbours are remembered"`
	TableSize         int           `key:"table_size" min:"1" doc:"most neighbours that a node remembers"`
	NewsSize          int           `key:"news_size" min:"0" max:"1000" doc:"most caching nodes that a node passes on news of; with 0, items spread only to neighbours"`
	Threshold         float64       `key:"threshold" above:"0" max:"1" doc:"action probability from which a node caches"`
	HopLimit          int           `key:"hop_limit" min:"1" doc:"most hops of a query, a reply or a pushed item"`
	MinPredictability float64       `key:"min_predictability" min:"0" max:"1" doc:"predictability for the target that a relay needs"`
	Forwarding        route.Mode    `key:"forwarding" oneof:"handover replicate" doc:"whether a node keeps its copy when a better relay has taken one"`
	route.ProphetParams
}

// Voting holds the keys of automata.
type Voting struct {
	VoteK     int  `key:"vote_k" min:"1" max:"1000" doc:"length of the list of most frequent neighbours, and weight of a vote at its top"`
	AskSource bool `key:"ask_source" doc:"whether a requester asks the item's source when it meets it"`
	Common
}

// Adaptive holds the keys of adaptive-cache.
type Adaptive struct {
	LearningRate float64 `key:"learning_rate" min:"0" max:"1" doc:"step of a reward or a penalty"`
	MinContacts  int     `key:"min_contacts" min:"1" doc:"contacts in the warm-up that link two nodes in the graph to be dominated"`
	Common
}

// WarmupEnd is when the baseline chooses its first set, and measuring begins. It leaves at least one interval.
func (p Common) WarmupEnd(setup *schemes.Setup) schemes.Time {
	return max(setup.Warmup, schemes.Time(p.Interval))
}

// NewsLife is the greatest age of news: as many intervals as are remembered, or the longest duration that there is.
func (p Common) NewsLife() time.Duration {
	memory := time.Duration(p.Memory)
	return min(p.Interval, math.MaxInt64/memory) * memory
}
