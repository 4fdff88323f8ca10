package clock

import (
	"slices"
	"time"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/units"
)

// Channel is where faults act on links and frames. The administrator's channel has none.
type Channel interface {
	// End returns when a contact that starts now really ends.
	End(a, b units.NodeID, planned units.Time) units.Time
	// Blocked reports whether two nodes in range cannot hear each other.
	Blocked(a, b units.NodeID) bool
	// Fate decides what becomes of a frame that is due now.
	Fate(from, to units.NodeID, f *Frame) Fate
}

// Fate is what becomes of a frame. The zero value delivers it.
type Fate struct {
	Lost, Duplicated bool
	// Damage, unless 0, picks a bit to flip.
	Damage uint32
	// Delay puts off the frame, or only the copy of a duplicated one. A frame delayed past its contact is lost.
	Delay time.Duration
}

// flight is a frame in the air, or with poll set a reminder to look at a lane.
type flight struct {
	lane  *lane
	frame Frame
	poll  bool
	// fated is set on a frame that has been charged and has met its fate already.
	fated, injected, damaged bool
}

// launch queues a flight on a link.
func (c *Clock) launch(due units.Time, f flight) {
	f.lane.link.lastDue = max(f.lane.link.lastDue, due)
	c.flights.Push(due, f)
}

// perform carries out what a node did. The observer has seen it, and objects to a frame outside a contact.
func (c *Clock) perform(p *port) {
	chain := nextChain(p.step.Events)
	for i := range p.step.Actions {
		a := &p.step.Actions[i]
		if a.Kind == Report {
			continue
		}
		if isCellular(&p.step, a) {
			// Frames to the administrator come from all islands, so only the run's own clock knows their order.
			if c.chart == nil {
				c.sendCellular(&p.step, a, chain)
			}
			continue
		}
		a.Frame.Chain, a.Frame.Queued = chain, c.now
		switch l := p.laneTo(a.Peer); {
		case l == nil: // the contact ended at this instant
		case c.sharing != nil && l.link.rate != units.UnlimitedRate:
			c.sharing.deferred = append(c.sharing.deferred, deferred{c.now.Add(c.Latency), l, *a})
		case a.Kind == Send:
			c.send(l, a)
		default:
			c.cancel(l, a.Ticket)
		}
	}
}

func nextChain(causes []Event) Chain {
	var chain Chain
	payload := false
	for i := range causes {
		f := &causes[i].Frame
		chain = Chain{max(chain.Frames, f.Chain.Frames), max(chain.Idle, f.Chain.Idle)}
		payload = payload || f.Payload > 0
	}
	if payload {
		chain.Idle = 0
	}
	return Chain{chain.Frames + 1, chain.Idle + 1}
}

func isCellular(s *Step, a *Action) bool {
	return a.Peer == schemes.Administrator || s.Node == schemes.Administrator
}

func (c *Clock) sendCellular(s *Step, a *Action, chain Chain) {
	a.Frame.Chain, a.Frame.Queued = chain, c.now
	known := a.Peer == schemes.Administrator || (a.Peer >= 0 && int(a.Peer) < len(c.Trace.Names))
	if a.Kind == Send && known && c.port(a.Peer).pid != nil && c.needs(a.Peer) {
		c.flights.Push(c.now.Add(c.Latency), flight{lane: &lane{from: s.Node, to: a.Peer}, frame: a.Frame})
	}
}

func (c *Clock) land(f *flight) {
	l := f.lane
	switch {
	case l.link == nil:
		down := c.port(l.to).down
		c.observer.Aired(l.from, l.to, &f.frame, down)
		if down {
			return
		}
	case l.link.closed:
		return
	case f.poll && l.pollAt != c.now:
		return
	case f.poll:
		if l.pollAt = 0; l.flow != nil {
			c.pollShared(l)
		} else {
			c.catchUp(l)
			c.poll(l)
		}
		return
	case f.fated:
	case c.channel == nil:
		c.account(l, &f.frame, false)
	default:
		c.landByFate(f)
		return
	}
	c.post(l.to, Event{Kind: FrameArrived, Peer: l.from, Frame: f.frame, Injected: f.injected, Damaged: f.damaged})
}

func (c *Clock) landByFate(f *flight) {
	fate := c.channel.Fate(f.lane.from, f.lane.to, &f.frame)
	late := c.now.Add(fate.Delay)
	fate.Lost = fate.Lost || (late > f.lane.link.end && !fate.Duplicated)
	c.account(f.lane, &f.frame, fate.Lost)
	if fate.Lost {
		return
	}
	f.fated = true
	if fate.Damage != 0 {
		f.frame.Bytes, f.damaged = slices.Clone(f.frame.Bytes), true
		f.frame.Bytes[int(fate.Damage/8)%len(f.frame.Bytes)] ^= 1 << (fate.Damage % 8)
	}
	if fate.Duplicated {
		c.land(f)
		f.injected = true
	}
	if fate.Delay == 0 {
		c.land(f)
	} else {
		c.launch(late, *f)
	}
}

func (c *Clock) account(l *lane, f *Frame, lost bool) {
	l.used += f.Size()
	c.ports[l.from].step.Sent += f.Size()
	if !lost {
		c.ports[l.to].step.Received += f.Size()
	}
	c.observer.Aired(l.from, l.to, f, lost)
}
