package clock

import (
	"math/bits"
	"slices"
	"time"

	"github.com/dtnemu/dtnemu/schemes/units"
)

// Shared radios are worked out at the receiving end: all that a node does takes effect one latency
// later, and a byte arrives as it is sent. So a link that closes has nothing in the air to take back.
//
// A radio sends control frames one at a time, in order, and its bulk frames pause meanwhile.
// The first bulk frame of each lane is a flow, which moves at its share of the rate.

// radio is a node's one rate for all its links.
type radio struct {
	rate units.Rate
	// quietAt is when its last control frame has passed.
	quietAt units.Time
	// out holds the flows that it sends, by turn and then by age, and in those that it receives in half duplex.
	out, in []*flow

	// The rest belongs to [sharing.reshare].
	changed bool
	left    share
	takers  int
	next    int
}

// flow is the progress of a lane on shared radios.
type flow struct {
	lane *lane
	// radios holds the sender's and, in half duplex, the receiver's.
	radios  []*radio
	quietAt units.Time

	share share
	// since is when the flow was last brought up to date, or when its pause ends.
	since units.Time
	// fraction is what has arrived of the next byte, out of perByte.
	fraction uint64

	both [2]*radio
}

// share is a rate in units that any number of flows up to 16 divides evenly. Others lose under 2 millionths of a bit a second.
type share int64

const (
	sharesPerBit = 720_720
	// perByte is the product of a share and nanoseconds that moves a byte.
	perByte = 8 * uint64(time.Second) * sharesPerBit
	// maxSharedRate keeps a share within its type. Bulk data on a shared radio is never faster.
	maxSharedRate units.Rate = 1e13
)

func shareOf(r units.Rate) share { return share(min(r, maxSharedRate)) * sharesPerBit }

// deferred is a node's action on its way to the receiving end.
type deferred struct {
	at     units.Time
	lane   *lane
	action Action
}

// sharing holds the shared radios of a run.
type sharing struct {
	radios     []radio
	halfDuplex bool
	// deferred is in order of time from first on, since the latency is constant.
	deferred []deferred
	first    int
	// changed holds the radios whose flows have changed at this instant.
	changed []*radio
	round   []*flow
}

func newSharing(links *Links) *sharing {
	s := &sharing{radios: make([]radio, len(links.Radios)), halfDuplex: links.HalfDuplex}
	for i, rate := range links.Radios {
		s.radios[i].rate = rate
	}
	return s
}

func (s *sharing) next() units.Time {
	if s == nil || s.first == len(s.deferred) {
		return units.Never
	}
	return s.deferred[s.first].at
}

func (s *sharing) flowOf(l *lane) *flow {
	if l.flow == nil {
		f := &flow{lane: l, both: [2]*radio{&s.radios[l.from], &s.radios[l.to]}}
		f.radios = f.both[:1]
		if s.halfDuplex {
			f.radios = f.both[:]
		}
		l.flow = f
	}
	return l.flow
}

// applyDeferred carries out what the nodes did one latency ago.
func (c *Clock) applyDeferred() {
	s := c.sharing
	for ; s.next() == c.now; s.first++ {
		switch d := &s.deferred[s.first]; {
		case d.lane.link.closed:
		case d.action.Kind == Cancel:
			c.cancelShared(d.lane, d.action.Ticket)
		case !d.action.Frame.Bulk:
			c.sendControl(s.flowOf(d.lane), &d.action.Frame)
		case d.lane.find(d.action.Ticket) < 0:
			d.lane.enqueue(&d.action)
			if len(d.lane.bulk) == 1 {
				s.begin(s.flowOf(d.lane))
			}
		}
	}
	if 2*s.first >= len(s.deferred) {
		s.deferred, s.first = slices.Delete(s.deferred, 0, s.first), 0
	}
}

// resumesAt returns when no control frame holds up the flow any more.
func (f *flow) resumesAt(now units.Time) units.Time {
	at := max(now, f.quietAt)
	for _, r := range f.radios {
		at = max(at, r.quietAt)
	}
	return at
}

func (c *Clock) sendControl(f *flow, frame *Frame) {
	link := f.lane.link
	start := f.resumesAt(c.now)
	if start >= link.end {
		return
	}
	f.quietAt = start.Add(link.rate.Airtime(frame.Size()))
	if f.quietAt <= link.end {
		c.launch(f.quietAt, flight{lane: f.lane, frame: *frame})
	}
	f.pause(c.now, f.quietAt)
	for _, r := range f.radios {
		if r.rate > link.rate {
			// A radio that is faster than the link does not wait for it, and spends only its own airtime.
			bytes := min(frame.Size(), link.rate.Carries(link.end.Sub(start)))
			r.occupy(c.now, max(c.now, r.quietAt).Add(r.rate.Airtime(bytes)))
		} else {
			r.occupy(c.now, min(link.end, start.Add(r.rate.Airtime(frame.Size()))))
		}
	}
}

// occupy gives the radio to a control frame.
func (r *radio) occupy(now, until units.Time) {
	r.quietAt = until
	for _, f := range r.out {
		f.pause(now, until)
	}
	for _, f := range r.in {
		f.pause(now, until)
	}
}

// pause can only put off the flow's end, so its poll may stay.
func (f *flow) pause(now, until units.Time) {
	if f.share > 0 {
		f.advance(now)
		f.since = max(f.since, until)
	}
}

// movedBy returns the bytes, and the fraction of the next, that arrive from since until t.
func (f *flow) movedBy(t units.Time) (units.Size, uint64) {
	if f.share == 0 || t <= f.since {
		return 0, f.fraction
	}
	hi, lo := bits.Mul64(uint64(f.share), uint64(t-f.since))
	lo, carry := bits.Add64(lo, f.fraction, 0)
	if hi+carry >= perByte/16 {
		return units.Unlimited, 0 // far more than any frame
	}
	bytes, fraction := bits.Div64(hi+carry, lo, perByte)
	return units.Size(bytes), fraction
}

// advance adds what has arrived until now.
func (f *flow) advance(now units.Time) {
	if f.share == 0 || now <= f.since {
		return
	}
	l := f.lane
	bytes, fraction := f.movedBy(now)
	l.progress, f.fraction, f.since = min(l.progress+bytes, l.bulk[0].Size()), fraction, now
}

// due returns the first nanosecond at which the frame is whole, if the share stays.
func (f *flow) due() units.Time {
	hi, lo := bits.Mul64(uint64(f.lane.bulk[0].Size()-f.lane.progress), perByte)
	lo, borrow := bits.Sub64(lo, f.fraction+1, 0)
	hi -= borrow
	if hi >= uint64(f.share) {
		return units.Never
	}
	wait, _ := bits.Div64(hi, lo, uint64(f.share))
	return f.since.Add(time.Duration(min(wait, 1<<62) + 1))
}

// pollShared delivers the lane's first frame if it is whole.
func (c *Clock) pollShared(l *lane) {
	if len(l.bulk) == 0 {
		return
	}
	l.flow.advance(c.now)
	if l.progress < l.bulk[0].Size() {
		c.expect(l.flow)
		return
	}
	whole := l.bulk[0].Frame
	c.sharing.finish(l.flow)
	c.arrive(&flight{lane: l, frame: whole})
}

func (c *Clock) expect(f *flow) {
	if f.share > 0 {
		c.pollAt(f.lane, f.due())
	}
}

func (c *Clock) cancelShared(l *lane, ticket uint32) {
	switch i := l.find(ticket); {
	case i > 0:
		l.bulk = slices.Delete(l.bulk, i, i+1)
	case i == 0:
		l.flow.advance(c.now)
		part, begun := l.bulk[0].upTo(l.progress)
		c.sharing.finish(l.flow)
		if begun {
			c.arrive(&flight{lane: l, frame: part})
		}
	}
}

// begin has the lane's first frame compete for the radios.
func (s *sharing) begin(f *flow) {
	sender, turn := f.radios[0], f.turn()
	i := len(sender.out)
	for i > 0 && sender.out[i-1].turn() > turn {
		i--
	}
	sender.out = slices.Insert(sender.out, i, f)
	for _, receiver := range f.radios[1:] {
		receiver.in = append(receiver.in, f)
	}
	s.touch(f)
}

func (f *flow) turn() uint8 { return f.lane.bulk[0].turn }

// end takes the flow off its radios.
func (s *sharing) end(f *flow) {
	without := func(flows []*flow) []*flow {
		i := slices.Index(flows, f)
		return slices.Delete(flows, i, i+1)
	}
	f.radios[0].out = without(f.radios[0].out)
	for _, receiver := range f.radios[1:] {
		receiver.in = without(receiver.in)
	}
	f.share, f.fraction = 0, 0
	s.touch(f)
}

// finish goes on to the lane's next frame.
func (s *sharing) finish(f *flow) {
	s.end(f)
	f.lane.dropFirst()
	if len(f.lane.bulk) > 0 {
		s.begin(f)
	}
}

func (s *sharing) touch(f *flow) {
	for _, r := range f.radios {
		if !r.changed {
			r.changed, s.changed = true, append(s.changed, r)
		}
	}
}
