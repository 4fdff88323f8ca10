package automata

import (
	"math/rand/v2"
	"time"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/automata/internal/model"
	"github.com/dtnemu/dtnemu/schemes/internal/lists"
	"github.com/dtnemu/dtnemu/schemes/route"
	"github.com/dtnemu/dtnemu/schemes/units"
)

// The draws favour values at which a rule meets its boundary: halves and quarters, with which a probability can
// equal its threshold, and tables that fill.

func stressVoting(p model.Voting, setup *schemes.Setup, r *rand.Rand) model.Voting {
	p.Common = stressCommon(p.Common, setup, r)
	p.VoteK = 1 + r.IntN(5)
	p.AskSource = r.IntN(3) > 0
	if setup.Rate != units.UnlimitedRate && r.IntN(8) == 0 {
		// Updates so frequent that a role can change during a handover, with a memory that lasts as long.
		const haste = 40
		p.Interval = max(time.Second, (p.Interval / haste).Round(time.Second))
		p.Memory *= haste
	}
	return p
}

func stressAdaptive(p model.Adaptive, setup *schemes.Setup, r *rand.Rand) model.Adaptive {
	p.Common = stressCommon(p.Common, setup, r)
	p.LearningRate = lists.Pick(r, 0, 0.2, 0.25, 0.5, 0.5, 0.75, 0.9, 1)
	p.MinContacts = lists.Pick(r, 1, 1, 2, 3)
	return p
}

func stressCommon(p model.Common, setup *schemes.Setup, r *rand.Rand) model.Common {
	updates := 30 + r.IntN(20)
	p.Interval = max(time.Second, (setup.Length / time.Duration(updates)).Round(time.Second))
	p.Memory = lists.Pick(r, 1, 2, 3, 3)
	if p.Memory == 1 && r.IntN(2) == 0 {
		// News from one contact is then at its last instant when another starts, whole minutes later.
		p.Interval = max(time.Second, p.Interval.Round(time.Minute)-setup.Latency)
	}
	p.Aligned = r.IntN(4) == 0
	if r.IntN(3) == 0 {
		p.TableSize = 1 + r.IntN(setup.Nodes)
	}
	p.NewsSize = lists.Pick(r, 0, 1, 2, 3, p.NewsSize, p.NewsSize)
	p.Threshold = lists.Pick(r, 0.25, 0.5, 0.5, 0.6, 0.6, 0.75, 1)
	p.HopLimit = lists.Pick(r, 1, 2, 3, 4, 4)
	p.Forwarding = lists.Pick(r, route.Handover, route.Replicate)

	prophet := &p.ProphetParams
	prophet.Encounter = lists.Pick(r, 0.25, 0.5, 0.75, 0.75, 1)
	prophet.Transitivity = lists.Pick(r, 0, 0.25, 0.25, 1)
	prophet.Aging = lists.Pick(r, 0.5, 0.98, 0.98, 1)
	prophet.AgingUnit = lists.Pick(r, p.Interval, p.Interval/4)
	if r.IntN(4) == 0 {
		prophet.TableSize = 1 + r.IntN(setup.Nodes)
	}
	// Without ageing, one contact gives a predictability of just p_init.
	p.MinPredictability = lists.Pick(r, 0, 0.1, 0.1, prophet.Encounter)
	return p
}
