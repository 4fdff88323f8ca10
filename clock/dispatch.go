package clock

import (
	"runtime"
	"slices"
	"sync"

	"github.com/asynkron/protoactor-go/actor"
)

// nodesPerCore is the least work that pays for waking another core.
const nodesPerCore = 16

// dispatch has the instant's nodes take their steps. They share nothing, so the order cannot matter.
func (c *Clock) dispatch(sender *actor.RootContext) {
	slices.Sort(c.busy)
	share := len(c.busy)
	if raceDetector {
		share = 1 // it sees shared state only between nodes that really work side by side
	} else if cores := len(c.busy) / nodesPerCore; cores > 1 {
		cores = min(cores, runtime.GOMAXPROCS(0))
		share = (len(c.busy) + cores - 1) / cores
	}
	if share == len(c.busy) {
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
		p.step.Now = c.now
		if c.Shuffle != 0 {
			shuffle(&p.step, c.Shuffle)
		}
		sender.Send(p.pid, &p.step)
	}
}
