package actors

import (
	"github.com/dtnemu/dtnemu/clock"
	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/units"
)

// maxCallsPerInstant stops timers that set each other off without letting time pass.
const maxCallsPerInstant = 1_000_000

// timers stay in the node, and the clock hears only of the next one, so a stopped timer costs no wake-up.
type timers struct {
	queue clock.Queue[*timer]
	// atRest holds what is called after the timers of each step, in an audited run.
	atRest []func()
}

type timer struct{ call func() }

func (t *timer) Stop() { t.call = nil }

func (ts *timers) add(at schemes.Time, call func()) *timer {
	t := &timer{call}
	if at != units.Never {
		ts.queue.Push(at, t)
	}
	return t
}

func (ts *timers) fire(now schemes.Time) {
	for calls := 0; ts.queue.Next() <= now; calls++ {
		if calls == maxCallsPerInstant {
			panic("timers keep firing without letting time pass")
		}
		if t := ts.queue.Pop(); t.call != nil {
			t.call()
		}
	}
	for _, f := range ts.atRest {
		f()
	}
}

// AtRest implements [schemes.Host].
func (n *node) AtRest(f func()) { n.timers.atRest = append(n.timers.atRest, f) }

func (ts *timers) next() schemes.Time {
	for ts.queue.Next() != units.Never && ts.queue.Peek().call == nil {
		ts.queue.Pop()
	}
	return ts.queue.Next()
}
