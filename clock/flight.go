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

// land takes a flight that is due.
func (c *Clock) land(f *flight) {
	switch l := f.lane; {
	case l.link != nil && l.link.closed:
	case f.poll:
		c.look(l)
	case f.fated:
		c.deliver(f)
	case f.frame.Bulk && len(l.airborne) > 0:
		l.airborne = slices.Delete(l.airborne, 0, 1)
		c.arrive(f)
	default:
		c.arrive(f)
	}
}

// look moves a lane on, if its poll is still due now.
func (c *Clock) look(l *lane) {
	if l.pollAt != c.now {
		return
	}
	l.pollAt = 0
	if l.flow != nil {
		c.pollShared(l)
	} else {
		c.catchUp(l)
		c.poll(l)
	}
}

// arrive charges a frame that has been sent to its end, and delivers it unless a fault or a battery prevents that.
func (c *Clock) arrive(f *flight) {
	l := f.lane
	switch {
	case c.batteries != nil && c.affordable(l) < f.frame.Size():
		c.breakOff(l, f.frame)
	case c.unheard(l):
		c.account(l, &f.frame, true)
	case l.link != nil && c.channel != nil:
		c.landByFate(f)
	default:
		c.account(l, &f.frame, false)
		c.deliver(f)
	}
}

// unheard reports whether a lane is the administrator's channel to a node that is down.
func (c *Clock) unheard(l *lane) bool { return l.link == nil && c.port(l.to).down }

func (c *Clock) deliver(f *flight) {
	c.post(f.lane.to, Event{Kind: FrameArrived, Peer: f.lane.from, Frame: f.frame, Injected: f.injected, Damaged: f.damaged})
}

// breakOff ends a frame with the part that has got across, as far as the batteries pay for it. Both ends learn how far its payload got.
func (c *Clock) breakOff(l *lane, part Frame) {
	if c.batteries != nil {
		paid := min(part.Size(), c.affordable(l))
		part.Bytes = part.Bytes[:min(paid, units.Size(len(part.Bytes)))]
		part.Payload = paid - units.Size(len(part.Bytes))
	}
	if part.Size() == 0 {
		return
	}
	if part.Payload == 0 {
		part.Bytes = make([]byte, len(part.Bytes)) // noise, which fails the receiver's checksum
	}
	c.account(l, &part, false)
	c.post(l.to, Event{Kind: FrameArrived, Peer: l.from, Frame: part, Damaged: part.Payload == 0})
	if part.Payload > 0 {
		c.post(l.from, Event{Kind: TransferCut, Peer: l.to, Frame: part})
	}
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
		c.deliver(f)
		f.injected = true
	}
	if fate.Delay == 0 {
		c.deliver(f)
	} else {
		c.launch(late, *f)
	}
}

// account adds a frame to the traffic of both ends. One that is lost costs its receiver nothing.
func (c *Clock) account(l *lane, f *Frame, lost bool) {
	from, to := c.port(l.from), c.port(l.to)
	sent, received := &from.step.Sent, &to.step.Received
	if l.link == nil {
		sent, received = &from.cellular.sent, &to.cellular.received
	}
	l.used += f.Size()
	*sent += f.Size()
	if !lost {
		*received += f.Size()
	}
	c.touchEnds(l)
	c.observer.Aired(l.from, l.to, f, lost)
}
