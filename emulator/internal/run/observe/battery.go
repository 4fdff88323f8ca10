package observe

import (
	"github.com/dtnemu/dtnemu/clock"
	"github.com/dtnemu/dtnemu/schemes"
)

// batteries is the observer's own account of the nodes' batteries, from the frames that were aired.
type batteries struct {
	// used and limits have an entry for each node, in a run where a battery can run out.
	used, limits []schemes.Size
	// emptied holds the nodes whose battery the present instant has emptied.
	emptied []schemes.NodeID
}

func (o *Observer) initBatteries() {
	if !o.config.Batteries {
		return
	}
	o.checks.battery = o.check("battery")
	for _, node := range o.config.Network.Nodes {
		o.batteries.limits = append(o.batteries.limits, node.Battery)
	}
	o.batteries.used = make([]schemes.Size, len(o.batteries.limits))
}

// drawBattery charges one end of a frame.
func (o *Observer) drawBattery(node schemes.NodeID, f *clock.Frame) {
	if node == schemes.Administrator {
		return
	}
	b := &o.batteries
	left := b.limits[node] - b.used[node]
	if c := o.checks.battery; !c.Holds(f.Size() <= left) {
		c.Fail(node, "moved %d bytes on a battery that had %d left", f.Size(), left)
	}
	b.used[node] += f.Size()
	if f.Size() == left {
		b.emptied = append(b.emptied, node)
	}
}

// drainBattery follows a fault, which leaves so much beyond what the battery has paid for until the step.
func (o *Observer) drainBattery(s *clock.Step, level float64) {
	left := schemes.Size(level * float64(o.config.Network.Nodes[s.Node].Battery))
	o.batteries.limits[s.Node] = min(o.batteries.limits[s.Node], s.Sent+s.Received+s.Drawn+left)
}

// checkEmptied is called when an instant is over.
func (o *Observer) checkEmptied() {
	for _, node := range o.batteries.emptied {
		if c := o.checks.battery; !c.Holds(!o.Running(node)) {
			c.Fail(node, "went on running on an empty battery")
		}
	}
	o.batteries.emptied = o.batteries.emptied[:0]
}
