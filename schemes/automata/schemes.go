package automata

import (
	"fmt"
	"time"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/access"
	"github.com/dtnemu/dtnemu/schemes/automata/internal/check"
	"github.com/dtnemu/dtnemu/schemes/automata/internal/model"
	"github.com/dtnemu/dtnemu/schemes/route"
	"github.com/dtnemu/dtnemu/schemes/units"
)

// maxUpdates bounds the work of a run whose interval is far too short for its trace.
const maxUpdates = 50_000_000

// Schemes returns the paper's scheme and its baseline.
func Schemes() []schemes.Definition {
	defaults := model.Common{
		Interval: 3 * time.Hour, Memory: 3, TableSize: route.DefaultTableSize, NewsSize: 16, Threshold: 0.6,
		HopLimit: 4, MinPredictability: 0.1, Forwarding: route.Handover, ProphetParams: route.DefaultProphet(5 * time.Minute),
	}
	return []schemes.Definition{
		schemes.Define(schemes.Spec[model.Voting]{
			Name: "automata", Summary: "nodes vote at each contact, and an automaton on each decides whether it caches",
			Workload: schemes.Queries, Roles: []schemes.Role{model.CachingRole},
			Defaults: model.Voting{VoteK: 5, AskSource: true, Common: defaults},
			Messages: append(access.Messages(), &model.Ballot{}, &model.CarriedVotes{}), Watch: []schemes.Message{&model.Ballot{}, &model.CarriedVotes{}},
			New: newVoter, Monitor: check.NewVoteMonitor, Stress: stressVoting,
			Check: func(p model.Voting, setup *schemes.Setup) error { return checkInterval(p.Interval, setup) },
		}),
		schemes.Define(schemes.Spec[model.Adaptive]{
			Name: "adaptive-cache", Summary: "a connected dominating set caches by LRU, and automata refine it by forwarding ratio",
			Workload: schemes.Queries, Roles: []schemes.Role{model.CachingRole},
			Defaults: model.Adaptive{LearningRate: 0.2, MinContacts: 2, Common: defaults},
			Messages: append(access.Messages(), &model.Beacon{}, &model.NeighbourList{}), Watch: []schemes.Message{&model.Beacon{}},
			New: newAdaptive, Monitor: check.NewAdaptiveMonitor, Stress: stressAdaptive,
			Check: func(p model.Adaptive, setup *schemes.Setup) error { return checkInterval(p.Interval, setup) },
		}),
	}
}

func checkInterval(interval time.Duration, setup *schemes.Setup) error {
	if float64(setup.Length)/float64(interval)*float64(setup.Nodes) > maxUpdates {
		return fmt.Errorf("interval: %s is so short for this trace that there would be over %d updates", units.FormatDuration(interval), maxUpdates)
	}
	return nil
}
