package engine

import (
	"github.com/dtnemu/dtnemu/clock"
	"github.com/dtnemu/dtnemu/schemes"
)

// Gauges reads some nodes' meters during a run, which does not change it.
type Gauges struct {
	Times []schemes.Time
	Nodes []schemes.NodeID
	// Read is called for each of the nodes at each of the times.
	Read func(schemes.NodeID, Reading)
}

// Reading is the state of a node that no entry of a run tells.
type Reading struct {
	Sent, Received, Buffer schemes.Size
	// Battery is the share that is left.
	Battery float64
}

func (e *Engine) scheduleGauges() {
	for _, at := range e.Gauges.Times {
		e.clock.At(at, clock.Late, func() {
			for _, node := range e.Gauges.Nodes {
				sent, received := e.clock.Traffic(node)
				e.Gauges.Read(node, Reading{sent, received, e.plan.Network.Nodes[node].Cache, e.charge(node)})
			}
		})
	}
}
