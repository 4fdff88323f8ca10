package clock

import "github.com/dtnemu/dtnemu/schemes/units"

// A battery pays for a payload byte by byte as it arrives, at both ends, and for a control frame or a header when
// that is whole. The clock works out when the transfers under way will empty it, and has the node taken down then.
// A frame that it can pay for only in part is cut short, so that no battery is ever overdrawn.

// Batteries describes the nodes' batteries.
type Batteries struct {
	// Capacities holds the traffic that each lasts for. A node can lower its own: see [Step.Endurance].
	Capacities []units.Size
	// Exhausted is called once for each node whose battery is empty. It must take the node down for good.
	Exhausted func(units.NodeID)
}

// batteries holds a battery for each port.
type batteries struct {
	cells []battery
	// changed lists the ports whose battery may now empty at another time than was worked out.
	changed []int32
	// empties has the times that were worked out. A port's last one counts.
	empties Queue[int32]
}

type battery struct {
	// endurance is [Step.Endurance].
	endurance      units.Size
	emptyAt        units.Time
	changed, empty bool
}

// newBatteries takes the nodes' capacities. The administrator's has no limit.
func newBatteries(capacities []units.Size) *batteries {
	b := &batteries{}
	for i, capacity := range capacities {
		b.cells = append(b.cells, battery{endurance: capacity, emptyAt: units.Never})
		b.touch(int32(i))
	}
	b.cells = append(b.cells, battery{endurance: units.Unlimited, emptyAt: units.Never})
	return b
}

// touch has a port's battery looked at again. Like next, it may be called in a run without batteries.
func (b *batteries) touch(i int32) {
	if b != nil && !b.cells[i].changed && !b.cells[i].empty {
		b.cells[i].changed = true
		b.changed = append(b.changed, i)
	}
}

// next returns when the next battery will be empty.
func (b *batteries) next() units.Time {
	if b == nil {
		return units.Never
	}
	for b.empties.Next() != units.Never && b.cells[b.empties.Peek()].emptyAt != b.empties.Next() {
		b.empties.Pop()
	}
	return b.empties.Next()
}

// touchEnds follows every change to what a lane carries.
func (c *Clock) touchEnds(l *lane) {
	if c.batteries != nil {
		c.batteries.touch(c.index(l.from))
		c.batteries.touch(c.index(l.to))
	}
}

// Underway returns what a node's battery has paid for transfers that are not yet part of its [Clock.Traffic].
func (c *Clock) Underway(node units.NodeID) units.Size {
	if c.batteries == nil {
		return 0
	}
	return c.underway(c.port(node), c.now)
}

// underway returns the bytes of a port's unfinished transfers that have arrived by t, if nothing changes until then.
func (c *Clock) underway(p *port, t units.Time) (bytes units.Size) {
	for _, k := range p.contacts {
		if k.link == nil {
			continue
		}
		for i := range k.link.lanes {
			if part, ok := c.arrivedPart(&k.link.lanes[i], t); ok {
				bytes += part.Size()
			}
		}
	}
	return bytes
}

// chargeAt returns what is left of a port's battery at t.
func (c *Clock) chargeAt(i int32, t units.Time) units.Size {
	p := &c.ports[i]
	sent, received := p.traffic()
	return max(0, c.batteries.cells[i].endurance-sent-received-c.underway(p, t))
}

// affordable returns the bytes that both ends of a lane can pay for, beside the transfers under way.
func (c *Clock) affordable(l *lane) units.Size {
	charge := c.chargeAt(c.index(l.from), c.now)
	if c.unheard(l) {
		return charge
	}
	return min(charge, c.chargeAt(c.index(l.to), c.now))
}

// exhaust has the nodes taken down whose battery is empty now.
func (c *Clock) exhaust() {
	b := c.batteries
	for b.next() == c.now {
		b.touch(b.empties.Pop())
	}
	for n := 0; n < len(b.changed); n++ {
		if i := b.changed[n]; !b.cells[i].empty && c.chargeAt(i, c.now) == 0 {
			b.cells[i].empty = true
			c.Batteries.Exhausted(units.NodeID(i))
		}
	}
}

// noteEndurance takes over a change that a node has made to its battery.
func (b *batteries) noteEndurance(i int32, s *Step) {
	if b != nil && s.Endurance < b.cells[i].endurance {
		b.cells[i].endurance = s.Endurance
		b.touch(i)
	}
}

// forecast works out, at the end of an instant, when the batteries that it has touched will be empty.
func (c *Clock) forecast() {
	b := c.batteries
	for _, i := range b.changed {
		cell, at := &b.cells[i], units.Never
		if end := units.Time(c.Trace.Length); !cell.empty && c.now < end && c.chargeAt(i, end) == 0 {
			at = firstTime(c.now+1, end, func(t units.Time) bool { return c.chargeAt(i, t) == 0 })
			b.empties.Push(at, i)
		}
		cell.emptyAt, cell.changed = at, false
	}
	b.changed = b.changed[:0]
}

// firstTime returns the first time from one to another from which on a condition holds. It must hold at the last.
func firstTime(from, to units.Time, holds func(units.Time) bool) units.Time {
	for from < to {
		if middle := from + (to-from)/2; holds(middle) {
			to = middle
		} else {
			from = middle + 1
		}
	}
	return to
}
