package clock

import (
	"runtime"
	"slices"
	"sync"

	"github.com/asynkron/protoactor-go/actor"
)

// nodesPerCore is the least work that pays for waking another core.
const nodesPerCore = 64

// dispatch lends the instant's steps to the nodes of a direct stage. They share nothing, so the order cannot matter.
func (c *Clock) dispatch(sender *actor.RootContext) {
	slices.Sort(c.busy)
	share := len(c.busy)
	if raceDetector {
		share = 1 // it sees shared state only between nodes that really work side by side
	} else if cores := len(c.busy) / nodesPerCore; cores > 1 {
		cores = min(cores, runtime.GOMAXPROCS(0))
		share = (len(c.busy) + cores - 1) / cores
	}
	if share >= len(c.busy) {
		c.handOut(sender, c.busy)
		return
	}
	var working sync.WaitGroup
	for nodes := range slices.Chunk(c.busy[share:], share) {
		working.Go(func() { c.handOut(sender, nodes) })
	}
	c.handOut(sender, c.busy[:share])
	working.Wait()
}

func (c *Clock) handOut(sender *actor.RootContext, nodes []int32) {
	for _, i := range nodes {
		p := &c.ports[i]
		if p.mailbox != nil {
			p.mailbox.post(letter{message: c.ready(p)})
		} else {
			sender.Send(p.pid, c.ready(p))
		}
	}
}

func (c *Clock) ready(p *port) *Step {
	p.step.Now = c.now
	if c.batteries != nil {
		p.step.Drawn = p.cellular.sent + p.cellular.received + c.underway(p, c.now)
	}
	if c.Shuffle != 0 {
		shuffle(&p.step, c.Shuffle)
	}
	return &p.step
}

// request sends the instant's steps to the nodes of a standard stage, which all work at once.
func (a *clockActor) request(ctx actor.Context) {
	slices.Sort(a.busy)
	for _, i := range a.busy {
		p := &a.ports[i]
		if step := *a.ready(p); !a.failed[i] {
			step.Actions = nil
			ctx.Request(p.pid, &step)
			a.awaited++
		}
	}
}

// accept keeps a result for the merge, which does not depend on the order in which they come.
func (a *clockActor) accept(r *Result) {
	i := a.index(r.Node)
	step := &a.ports[i].step
	step.Actions = append(step.Actions, r.Actions...)
	step.Wake, step.Endurance = r.Wake, r.Endurance
	a.failed[i] = r.Failed
	a.awaited--
}
