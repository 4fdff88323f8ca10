package check

import (
	"math"
	"time"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/automata/internal/model"
	"github.com/dtnemu/dtnemu/schemes/internal/witness"
	"github.com/dtnemu/dtnemu/schemes/wire"
)

// automaton is what the witness needs to follow a node's updates (3.4).
type automaton struct {
	probability float64
	// notBefore is the earliest true time of the next update, or of the warm-up's end.
	notBefore schemes.Time
	// ownVote is what a voter has just given itself.
	ownVote model.Weight

	// The baseline's. Taken and passed count the parcels relayed since the last update.
	warmingUp     bool
	ratio         float64
	taken, passed int
}

func (w *judge) start(c *conduct) {
	warmup := w.params.WarmupEnd(w.audit.Setup()).Sub(w.audit.Clock(c.id))
	switch {
	case w.votes:
		c.probability = 0.5
		w.awaitFirstUpdate(c)
	case warmup > 0:
		c.warmingUp = true
		w.await(c, warmup)
	default:
		w.awaitFirstUpdate(c)
	}
}

// await has the automaton's next step come after just that time.
func (w *judge) await(c *conduct, wait time.Duration) {
	c.notBefore = w.audit.Now().Add(wait)
	w.updates.Owe(witness.Own(c.id), wait)
}

func (w *judge) awaitFirstUpdate(c *conduct) {
	w.await(c, w.params.Interval)
	if !w.params.Aligned {
		c.notBefore = w.audit.Now()
	}
}

func (w *judge) checkNotEarly(c *conduct) {
	if !w.timing.Holds(w.audit.Now() >= c.notBefore) {
		w.timing.Fail(c.id, "updates its automaton before %v", c.notBefore)
	}
}

// checkUpdate holds an update against the recurrences on the scheme's page.
func (w *judge) checkUpdate(c *conduct, f Updated) {
	w.checkNotEarly(c)
	w.await(c, w.params.Interval)
	c.forget(w.params.Memory)
	if !w.role.Holds(f.Neighbours == len(c.neighbours)) {
		w.role.Fail(c.id, "remembers %d neighbours, but should remember %d", f.Neighbours, len(c.neighbours))
	}
	var due float64
	var rewarded bool
	if w.votes {
		due, rewarded = c.learnFromScores(f.Score)
	} else {
		due, rewarded = w.learnFromRelaying(c)
		w.checkRatio(c, f.Ratio)
	}
	if !w.learns.Holds(!c.warmingUp) {
		w.learns.Fail(c.id, "updates its automaton during its warm-up")
	}
	if !w.learns.Holds(f.Rewarded == rewarded) {
		w.learns.Fail(c.id, "has a reward or penalty that a comparison with its neighbours does not give")
	}
	if !w.learns.Holds(math.Abs(f.Probability-due) < 1e-9) {
		w.learns.Fail(c.id, "went from an action probability of %.4g to %.4g, and not to %.4g", c.probability, f.Probability, due)
	}
	c.probability = f.Probability
}

func (c *conduct) learnFromScores(score model.Weight) (probability float64, rewarded bool) {
	var caching, others model.Mean
	best := score
	for _, n := range c.neighbours {
		best = max(best, n.Score)
		if n.caching {
			caching.Add(float64(n.Score))
		} else if n.reported {
			others.Add(float64(n.Score))
		}
	}
	step := float64(score) / float64(max(1, best))
	reachesMidpoint := caching.Count == 0 || 2*float64(score) >= caching.Value()+others.Value()
	if score > 0 && others.Count > 0 && reachesMidpoint {
		return c.probability + float64(step*(1-c.probability)), true
	}
	return step * c.probability, false
}

// learnFromRelaying also renews the forwarding ratio, and starts the next interval's counts.
func (w *judge) learnFromRelaying(c *conduct) (probability float64, rewarded bool) {
	taken, passed := c.taken, c.passed
	c.taken, c.passed = 0, 0
	if taken == 0 {
		return c.probability, false
	}
	c.ratio = wire.Round(float64(min(passed, taken)) / float64(taken+1))
	var rivals model.Mean
	for _, n := range c.neighbours {
		if n.caching {
			rivals.Add(n.ratio)
		}
	}
	if rivals.Count == 0 || c.ratio >= rivals.Value() {
		return c.probability + float64(w.rate*(1-c.probability)), true
	}
	return c.probability * (1 - w.rate), false
}

func (w *judge) checkRatio(c *conduct, claimed float64) {
	if !w.learns.Holds(claimed == c.ratio) {
		w.learns.Fail(c.id, "has a forwarding ratio of %.4g, but what it has relayed gives %.4g", claimed, c.ratio)
	}
}

func (w *judge) checkRole(c *conduct) {
	if !w.role.Holds(c.caching == (c.probability >= w.params.Threshold)) {
		w.role.Fail(c.id, "has a role that does not follow from its action probability of %.3g", c.probability)
	}
}
