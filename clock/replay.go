package clock

import (
	"context"
	"fmt"

	"github.com/asynkron/protoactor-go/actor"

	"github.com/dtnemu/dtnemu/schemes/units"
)

// Run replays the trace on the stage, to its end or until the observer stops it.
// The channel may be nil, for a network without faults.
func (c *Clock) Run(ctx context.Context, stage *Stage, observer Observer, channel Channel) error {
	c.observer, c.channel = observer, channel
	for i := range c.ports {
		c.ports[i].mailbox = stage.mailboxOf(c.ports[i].pid)
	}
	a := &clockActor{Clock: c, run: ctx, done: make(chan error, 1)}
	if stage.standard {
		a.failed = make([]bool, len(c.ports))
	} else if c.Islands != nil && channel == nil && c.sharing == nil && c.batteries == nil {
		c.ahead = newLookahead(c)
	}
	stage.system.Root.Send(stage.Spawn(a), replay{})
	return <-a.done
}

// PanicError is a panic on the clock's goroutine, such as one in a scheme's monitor.
type PanicError struct{ Reason, Stack string }

func (e *PanicError) Error() string { return "panic: " + e.Reason }

// replay tells the clock to begin.
type replay struct{}

// clockActor plays the instants. On a standard stage it never waits for a node: it returns
// to its mailbox, and the last [Result] of an instant moves it on to the next.
type clockActor struct {
	*Clock
	run      context.Context
	done     chan error
	instants int

	// failed marks the nodes that take no more steps. It is nil on a direct stage.
	failed []bool
	// awaited counts the results that the present instant lacks.
	awaited int
}

func (a *clockActor) Receive(ctx actor.Context) {
	switch m := ctx.Message().(type) {
	case replay:
		a.play(ctx)
	case *Result:
		a.accept(m)
		if a.awaited == 0 {
			a.merge()
			a.play(ctx)
		}
	}
}

func (a *clockActor) Panicked(reason any, stack []byte) {
	a.done <- &PanicError{Reason: fmt.Sprint(reason), Stack: string(stack)}
}

// play goes on until the run ends or results are awaited.
func (a *clockActor) play(ctx actor.Context) {
	const instantsPerPoll = 256
	for root := ctx.ActorSystem().Root; !a.observer.Stopped(); {
		if a.instants%instantsPerPoll == 0 && a.run.Err() != nil {
			a.done <- a.run.Err()
			return
		}
		a.instants++
		next := a.next()
		if next > units.Time(a.Trace.Length) {
			break
		}
		if a.ahead != nil && next >= a.ahead.until && len(a.busy) == 0 {
			a.playAhead(next, root)
		}
		a.begin(next)
		if a.ahead != nil {
			a.ahead.byClock += len(a.busy)
		}
		if a.failed == nil {
			a.dispatch(root)
		} else {
			a.request(ctx)
		}
		if a.awaited > 0 {
			return
		}
		a.merge()
		if a.overtaken {
			a.done <- ErrOvertaken
			return
		}
	}
	a.done <- nil
}
