package clock

import (
	"errors"
	"sort"
	"sync"
	"sync/atomic"
	"time"

	"github.com/asynkron/protoactor-go/actor"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/units"
)

// For a stretch of time a large network falls apart into islands: groups of nodes that have no contact with any
// others. Crews play the islands ahead of the clock, side by side, each with a clock of its own that writes a journal.
// The clock then goes through the stretch. It tells the observer the journals in the order in which it would have
// played them, and plays what the crews have left.

// Islands lets a run use several cores, with the same result. It has no effect
// on a standard stage, on shared radios, with [Batteries] or with a [Channel].
type Islands struct {
	Cores int
	// Stretch is how many contacts begin in one stretch of time.
	Stretch int
	// Appointments says, in the order of time, which nodes the [Late] calls will command or ask for their traffic.
	Appointments []Appointment
	// Keep returns a fact that stays as it is while its node works on. If it cannot, the node waits for the observer.
	Keep func(Fact) (kept Fact, ok bool)
}

// Appointment is a time at which a node must not be ahead of the clock. [schemes.Nobody] stands for every node.
type Appointment struct {
	At   units.Time
	Node units.NodeID
}

// ErrOvertaken ends a run in which a call or the administrator needed a node
// that had been played ahead. The run must be made again, without [Islands].
var ErrOvertaken = errors.New("a node was needed that is ahead of the clock")

// lookahead is the clock's side of [Islands].
type lookahead struct {
	Islands
	chart chart
	crews []*crew
	// until is the end of the present stretch.
	until units.Time
	// size is how many contacts a stretch has now.
	size int
	// byCrews and byClock count the steps of the present one.
	byCrews, byClock int
}

func newLookahead(c *Clock) *lookahead {
	l := &lookahead{Islands: *c.Islands, size: c.Islands.Stretch, chart: newChart(len(c.ports))}
	for range max(1, l.Cores) {
		w := &crew{journal: journal{keep: l.Keep}}
		w.clock = Clock{Config: c.Config, ports: c.ports, observer: &w.journal, chart: &l.chart}
		l.crews = append(l.crews, w)
	}
	return l
}

// isAhead reports whether a node's island has been played to the present instant, or beyond.
func (c *Clock) isAhead(node units.NodeID) bool {
	return c.ahead != nil && node != schemes.Administrator && c.ahead.chart.playedTo(node) >= c.now
}

// needs reports whether a node can be acted on from outside its island. If not, the run ends with [ErrOvertaken].
func (c *Clock) needs(node units.NodeID) (ok bool) {
	c.overtaken = c.overtaken || c.isAhead(node)
	return !c.overtaken
}

// stretchEnd returns when the contacts of a stretch have begun, or the first time before that at which any node may be needed.
func (c *Clock) stretchEnd() units.Time {
	end := units.Time(c.Trace.Length) + 1
	if i := c.nextContact + c.ahead.size; i < len(c.Trace.Contacts) {
		end = min(end, units.Time(c.Trace.Contacts[i].Start))
	}
	end = min(end, c.calls[Early].Next(), c.port(schemes.Administrator).wake, c.nextCellular())
	for _, a := range c.ahead.Appointments {
		if a.At >= end || a.Node == schemes.Nobody {
			return min(end, a.At)
		}
	}
	return end
}

// playAhead begins the stretch from the given instant on.
func (c *Clock) playAhead(from units.Time, sender *actor.RootContext) {
	l := c.ahead
	for len(l.Appointments) > 0 && l.Appointments[0].At < from {
		l.Appointments = l.Appointments[1:]
	}
	l.resize()
	end := c.stretchEnd()
	l.until = max(end, from+1)
	contacts := c.Trace.Contacts[c.nextContact:]
	contacts = contacts[:sort.Search(len(contacts), func(i int) bool { return contacts[i].Start >= time.Duration(end) })]
	if end <= from || len(contacts) < l.shortest()/2 {
		return
	}
	islands := l.chart.draw(c, contacts, end)

	var taken atomic.Int32
	var working sync.WaitGroup
	for _, w := range l.crews[1:] {
		working.Go(func() { w.work(islands, &taken, sender) })
	}
	l.crews[0].work(islands, &taken, sender)
	working.Wait()
	for _, w := range l.crews {
		w.left.moveTo(&c.agenda)
		l.byCrews += len(w.journal.steps)
	}
}

// shortest returns the least size of a stretch. Finding the islands takes a look at every node, which less would not repay.
func (l *lookahead) shortest() int { return max(1, l.Stretch/8) }

// resize shortens the stretches while the clock has to play much itself. Short ones have smaller islands, but
// in long ones a contact's end finds its nodes still in the processor's cache.
func (l *lookahead) resize() {
	switch steps := l.byCrews + l.byClock; {
	case l.byClock > steps/10:
		l.size = max(l.size*2/3, l.shortest())
	case l.byClock < steps/30:
		l.size = min(l.size*3/2+1, l.Stretch)
	}
	l.byCrews, l.byClock = 0, 0
}
