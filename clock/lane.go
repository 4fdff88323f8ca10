package clock

import (
	"slices"

	"github.com/dtnemu/dtnemu/schemes/units"
)

// lane is one direction of a link. Control frames go out in order, and bulk
// frames fill the airtime that they leave.
//
// Airtime is counted in bytes from the start of a busy period, not in time from
// frame to frame, so that rounding does not add up and a budget holds to the byte.
type lane struct {
	link     *link
	from, to units.NodeID
	// origin is when the busy period began, and taken is how much of it is given away.
	origin units.Time
	taken  units.Size
	// bulk is the queue of bulk frames. The first has got as far as progress,
	// and its last byte so far was the busy period's byte number reached.
	bulk              []bulkFrame
	progress, reached units.Size
	// airborne holds the bulk frames whose last byte has been sent, and has not arrived.
	airborne []airborne
	// pollAt is when the flight queue next looks at the lane, or 0.
	pollAt units.Time
	used   units.Size
	// flow takes the place of the busy period on shared radios.
	flow *flow
}

type bulkFrame struct {
	Frame
	ticket uint32
	turn   uint8
	until  units.Time
}

type airborne struct {
	Frame
	due units.Time
}

// arrival returns when the given byte of the busy period reaches the peer.
func (c *Clock) arrival(l *lane, position units.Size) units.Time {
	return l.origin.Add(l.link.rate.Airtime(position)).Add(c.Latency)
}

// room returns the bytes of the busy period that arrive no later than t.
func (c *Clock) room(l *lane, t units.Time) units.Size {
	return l.link.rate.Carries(t.Sub(l.origin) - c.Latency)
}

// catchUp gives the airtime until now to the bulk frames. It precedes every change to the lane.
func (c *Clock) catchUp(l *lane) {
	if len(l.bulk) > 0 {
		c.airBulk(l, min(l.link.rate.Begins(c.now.Sub(l.origin)), c.room(l, l.link.end)))
	}
	if len(l.bulk) == 0 && (l.taken == 0 || l.origin.Add(l.link.rate.Airtime(l.taken)) <= c.now) {
		l.origin, l.taken, l.reached = c.now, 0, 0
	}
}

func (c *Clock) airBulk(l *lane, position units.Size) {
	for c.dropExpired(l); len(l.bulk) > 0 && l.taken < position; c.dropExpired(l) {
		first := &l.bulk[0]
		n := min(position-l.taken, first.Size()-l.progress)
		l.taken += n
		l.progress += n
		l.reached = l.taken
		if l.progress == first.Size() {
			c.launchBulk(l, first.Frame, max(c.now, c.arrival(l, l.taken)))
			l.dropFirst()
		}
	}
}

func (c *Clock) launchBulk(l *lane, f Frame, due units.Time) {
	l.airborne = append(l.airborne, airborne{f, due})
	c.launch(due, flight{lane: l, frame: f})
}

func (l *lane) dropFirst() {
	l.bulk, l.progress = l.bulk[1:], 0
}

// dropExpired drops the bulk frames that would begin too late.
func (c *Clock) dropExpired(l *lane) {
	for len(l.bulk) > 0 && l.progress == 0 && l.origin.Add(l.link.rate.Airtime(l.taken)) >= l.bulk[0].until {
		l.dropFirst()
	}
}

// poll makes sure that the lane is looked at when its first bulk frame is due.
// Control frames can only put that off, and then the lane is polled again.
func (c *Clock) poll(l *lane) {
	c.dropExpired(l)
	if len(l.bulk) == 0 {
		return
	}
	c.pollAt(l, c.arrival(l, l.taken+l.bulk[0].Size()-l.progress))
}

func (c *Clock) pollAt(l *lane, due units.Time) {
	c.touchEnds(l)
	if due <= l.link.end && (l.pollAt == 0 || due < l.pollAt) {
		l.pollAt = due
		c.launch(due, flight{lane: l, poll: true})
	}
}

func (c *Clock) send(l *lane, a *Action) {
	if l.link.rate == units.UnlimitedRate {
		c.launch(c.now.Add(c.Latency), flight{lane: l, frame: a.Frame})
		return
	}
	c.catchUp(l)
	if !a.Frame.Bulk {
		l.taken += a.Frame.Size()
		if due := c.arrival(l, l.taken); due <= l.link.end {
			c.launch(due, flight{lane: l, frame: a.Frame})
		}
	} else if l.find(a.Ticket) < 0 {
		l.enqueue(a)
	}
	c.poll(l)
}

func (l *lane) enqueue(a *Action) {
	l.bulk = append(l.bulk, bulkFrame{a.Frame, a.Ticket, a.Turn, a.Until})
}

func (l *lane) find(ticket uint32) int {
	return slices.IndexFunc(l.bulk, func(b bulkFrame) bool { return b.ticket == ticket })
}

func (c *Clock) cancel(l *lane, ticket uint32) {
	c.catchUp(l)
	switch i := l.find(ticket); {
	case i > 0:
		l.bulk = slices.Delete(l.bulk, i, i+1)
	case i == 0:
		if part, ok := l.bulk[0].upTo(l.progress); ok {
			c.launchBulk(l, part, max(c.now+1, c.arrival(l, l.reached)))
		}
		l.dropFirst()
	}
	c.poll(l)
}

// upTo returns a bulk frame cut down to so many bytes, if those include any payload.
func (f Frame) upTo(bytes units.Size) (Frame, bool) {
	f.Payload = min(f.Payload, bytes-units.Size(len(f.Bytes)))
	return f, f.Payload > 0
}

// arrivedPart returns what has reached the peer by t of the next bulk frame to arrive, if that includes any payload.
// It takes the lane to stay as it is until then.
func (c *Clock) arrivedPart(l *lane, t units.Time) (Frame, bool) {
	switch {
	case len(l.airborne) > 0:
		first := &l.airborne[0]
		return first.upTo(first.Size() - l.link.rate.Begins(first.due.Sub(t)))
	case len(l.bulk) == 0:
		return Frame{}, false
	case l.flow != nil:
		bytes, _ := l.flow.movedBy(t)
		return l.bulk[0].upTo(l.progress + bytes)
	}
	room := c.room(l, t)
	stillInAir, sentSince := max(0, l.reached-room), max(0, room-l.taken)
	return l.bulk[0].upTo(l.progress - stillInAir + sentSince)
}

// interrupt tells both ends of a closing link how far the transfer under way has got.
func (c *Clock) interrupt(l *lane) {
	part, begun := c.arrivedPart(l, c.now)
	if l.flow != nil && len(l.bulk) > 0 {
		c.sharing.end(l.flow)
	}
	l.bulk, l.airborne = nil, nil
	if begun {
		c.breakOff(l, part)
	}
}
