package automata

import (
	"fmt"
	"math/rand/v2"
	"time"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/access"
	"github.com/dtnemu/dtnemu/schemes/automata/internal/check"
	"github.com/dtnemu/dtnemu/schemes/automata/internal/model"
	"github.com/dtnemu/dtnemu/schemes/internal/lists"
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
			New: newVoter, Monitor: check.NewVoteMonitor,
			Check: func(p model.Voting, setup *schemes.Setup) error { return checkInterval(p.Interval, setup) },
			Stress: func(p model.Voting, setup *schemes.Setup, r *rand.Rand) model.Voting {
				p.VoteK, p.Common = 1+r.IntN(5), stressCommon(p.Common, setup, r)
				p.AskSource = r.IntN(3) > 0
				return p
			},
		}),
		schemes.Define(schemes.Spec[model.Adaptive]{
			Name: "adaptive-cache", Summary: "a connected dominating set caches by LRU, and automata refine it by forwarding ratio",
			Workload: schemes.Queries, Roles: []schemes.Role{model.CachingRole},
			Defaults: model.Adaptive{LearningRate: 0.2, MinContacts: 2, Common: defaults},
			Messages: append(access.Messages(), &model.Beacon{}, &model.NeighbourList{}), Watch: []schemes.Message{&model.Beacon{}},
			New: newAdaptive, Monitor: check.NewAdaptiveMonitor,
			Check: func(p model.Adaptive, setup *schemes.Setup) error { return checkInterval(p.Interval, setup) },
			Stress: func(p model.Adaptive, setup *schemes.Setup, r *rand.Rand) model.Adaptive {
				p.LearningRate, p.MinContacts, p.Common = 0.1*float64(1+r.IntN(9)), 1+r.IntN(2), stressCommon(p.Common, setup, r)
				return p
			},
		}),
	}
}

func checkInterval(interval time.Duration, setup *schemes.Setup) error {
	if float64(setup.Length)/float64(interval)*float64(setup.Nodes) > maxUpdates {
		return fmt.Errorf("interval: %s is so short for this trace that there would be over %d updates", units.FormatDuration(interval), maxUpdates)
	}
	return nil
}

func stressCommon(p model.Common, setup *schemes.Setup, r *rand.Rand) model.Common {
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
