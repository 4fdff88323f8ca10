// Package automata is learning-automata caching (Ma and others, Wireless
// Communications and Mobile Computing, 2018), with the paper's adaptive baseline.
// Section numbers are that paper's.
package automata

import (
	"fmt"
	"math/rand/v2"
	"time"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/access"
	"github.com/dtnemu/dtnemu/schemes/internal/lists"
	"github.com/dtnemu/dtnemu/schemes/route"
	"github.com/dtnemu/dtnemu/schemes/units"
)

// cachingRole is held by the members of the caching node set.
const cachingRole schemes.Role = "caching"

// maxUpdates bounds the work of a run whose interval is far too short for its trace.
const maxUpdates = 50_000_000

// common holds the keys of both schemes.
type common struct {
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

type votingParams struct {
	VoteK     int  `key:"vote_k" min:"1" max:"1000" doc:"length of the list of most frequent neighbours, and weight of a vote at its top"`
	AskSource bool `key:"ask_source" doc:"whether a requester asks the item's source when it meets it"`
	common
}

type adaptiveParams struct {
	LearningRate float64 `key:"learning_rate" min:"0" max:"1" doc:"step of a reward or a penalty"`
	MinContacts  int     `key:"min_contacts" min:"1" doc:"contacts in the warm-up that link two nodes in the graph to be dominated"`
	common
}

// Schemes returns the paper's scheme and its baseline.
func Schemes() []schemes.Definition {
	defaults := common{
		Interval: 3 * time.Hour, Memory: 3, TableSize: route.DefaultTableSize, NewsSize: 16, Threshold: 0.6,
		HopLimit: 4, MinPredictability: 0.1, Forwarding: route.Handover, ProphetParams: route.DefaultProphet(5 * time.Minute),
	}
	return []schemes.Definition{
		schemes.Define(schemes.Spec[votingParams]{
			Name: "automata", Summary: "nodes vote at each contact, and an automaton on each decides whether it caches",
			Workload: schemes.Queries, Roles: []schemes.Role{cachingRole},
			Defaults: votingParams{VoteK: 5, AskSource: true, common: defaults},
			Messages: append(access.Messages(), &ballot{}, &carriedVotes{}), Watch: []schemes.Message{&ballot{}, &carriedVotes{}},
			New: newVoter, Monitor: newVoteMonitor, Check: votingParams.check,
			Stress: func(p votingParams, setup *schemes.Setup, r *rand.Rand) votingParams {
				p.VoteK, p.common = 1+r.IntN(5), p.stressed(setup, r)
				p.AskSource = r.IntN(3) > 0
				return p
			},
		}),
		schemes.Define(schemes.Spec[adaptiveParams]{
			Name: "adaptive-cache", Summary: "a connected dominating set caches by LRU, and automata refine it by forwarding ratio",
			Workload: schemes.Queries, Roles: []schemes.Role{cachingRole},
			Defaults: adaptiveParams{LearningRate: 0.2, MinContacts: 2, common: defaults},
			Messages: append(access.Messages(), &beacon{}, &neighbourList{}), Watch: []schemes.Message{&beacon{}},
			New: newAdaptive, Check: adaptiveParams.check,
			Monitor: func(w schemes.World, p adaptiveParams) schemes.Monitor {
				return newSetMonitor(w, "adaptive-cache", p.common)
			},
			Stress: func(p adaptiveParams, setup *schemes.Setup, r *rand.Rand) adaptiveParams {
				p.LearningRate, p.MinContacts, p.common = 0.1*float64(1+r.IntN(9)), 1+r.IntN(2), p.stressed(setup, r)
				return p
			},
		}),
	}
}

func (p common) check(setup *schemes.Setup) error {
	if float64(setup.Length)/float64(p.Interval)*float64(setup.Nodes) > maxUpdates {
		return fmt.Errorf("interval: %s is so short for this trace that there would be over %d updates", units.FormatDuration(p.Interval), maxUpdates)
	}
	return nil
}

func (p common) stressed(setup *schemes.Setup, r *rand.Rand) common {
	p.Interval = max(time.Second, (setup.Length / time.Duration(30+r.IntN(20))).Round(time.Second))
	p.AgingUnit = p.Interval
	p.Aligned, p.Memory, p.HopLimit = r.IntN(4) == 0, 2+r.IntN(2), 1+r.IntN(4)
	if r.IntN(3) == 0 {
		p.TableSize = 2 + r.IntN(setup.Nodes)
	}
	if r.IntN(2) == 0 {
		p.Forwarding = route.Replicate
	}
	p.NewsSize = lists.Pick(r, 0, 2, p.NewsSize, p.NewsSize)
	return p
}

// everyInterval calls update at each of a node's updates from now on.
func (p *common) everyInterval(node schemes.Node, update func()) {
	var tick func()
	tick = func() {
		update()
		node.After(p.Interval, tick)
	}
	first := p.Interval
	if !p.Aligned {
		first -= time.Duration(node.Rand().Int64N(int64(p.Interval)))
	}
	node.After(first, tick)
}
