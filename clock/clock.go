// Package clock is the actor that owns virtual time. It replays a trace, gives
// each contact a byte budget, and carries frames between the node actors.
//
// The clock takes the events of one instant, hands each node its share, lets
// those nodes work, concurrently if they are many, and merges what they did in the order of their
// ids. Latency is above zero, so nothing sent at an instant arrives in it.
// In a large network it can also have groups of nodes played ahead: see [Islands].
//
// It is the engine's: users need none of it, and no scheme imports it.
package clock

import (
	"time"

	"github.com/asynkron/protoactor-go/actor"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/units"
	"github.com/dtnemu/dtnemu/traces"
)

// Config describes the network.
type Config struct {
	Trace   *traces.Trace
	Rate    units.Rate
	Latency time.Duration
	// Shuffle, unless 0, reorders the events of one kind that reach a node from different peers at one instant.
	Shuffle uint64
	// Links, unless nil, makes links less ideal than the rate alone does.
	Links *Links
	// Islands, unless nil, lets the run use several cores.
	Islands *Islands
	// Batteries, unless nil, lets nodes run out of battery.
	Batteries *Batteries
}

// Links describes links that differ, take time to set up or share a radio.
type Links struct {
	// ContactRate returns the rate of the trace's contact with that index.
	ContactRate func(contact int) units.Rate
	// SetupTime passes before a link opens, so the nodes never learn of a shorter contact.
	SetupTime time.Duration
	// Radios, unless nil, holds for each node the rate that its sending shares, and with HalfDuplex its receiving too.
	Radios     []units.Rate
	HalfDuplex bool
}

// Observer watches a run from the clock's goroutine.
type Observer interface {
	// Advanced is called before anything happens at an instant.
	Advanced(now units.Time)
	// Met and Parted follow the trace, whatever the faults do.
	Met(c traces.Contact)
	Parted(c traces.Contact)
	// Aired is called once for each frame that was sent to the end, or as far as it got.
	Aired(from, to units.NodeID, f *Frame, lost bool)
	// Stepped shows what happened to a node and what it did. The step is reused afterwards.
	Stepped(s *Step)
	// Stopped ends the run after the present instant.
	Stopped() bool
}

// Phase places a call among the events of its instant. The order is: frames,
// contact ends, empty batteries, Early calls, contact starts, Late calls, and the nodes' timers.
type Phase uint8

// The phases.
const (
	Early Phase = iota
	Late
)

// Clock is the clock actor. Its methods are for use before [Clock.Run], and from calls that it makes.
type Clock struct {
	Config
	observer Observer
	channel  Channel
	now      units.Time
	// ports has one entry for each node, and a last one for the administrator.
	ports []port
	busy  []int32
	// spare holds the lists of past steps. The latest are still in the processor's cache, as a node's own would not be.
	spare []stepLists
	// ended holds contacts that nothing refers to any more.
	ended []*contact

	agenda
	nextContact int
	calls       [Late + 1]Queue[func()]

	// landing is here, and not on the stack, so that showing its frame to the observer allocates nothing.
	landing flight
	// sharing is nil where each link has the whole rate.
	sharing *sharing
	// batteries is nil where none can run out.
	batteries *batteries

	// ahead is nil unless islands are played ahead of this clock, and chart unless it is the clock of one.
	ahead *lookahead
	chart *chart
	// overtaken is set once a node has been needed that is ahead.
	overtaken bool
}

// port is the clock's side of a node.
type port struct {
	step Step
	pid  *actor.PID
	// mailbox is that of the pid on a direct stage. Going through the pid costs a large network two cache misses a step.
	mailbox *directMailbox
	// contacts holds the trace's open contacts, with or without a link.
	contacts []*contact
	wake     units.Time
	// cellular is the node's traffic with the administrator.
	cellular struct{ sent, received units.Size }
	down     bool
	busy     bool
}

func (p *port) traffic() (sent, received units.Size) {
	return p.step.Sent + p.cellular.sent, p.step.Received + p.cellular.received
}

type stepLists struct {
	events  []Event
	actions []Action
}

// New returns a clock at time 0.
func New(config Config) *Clock {
	c := &Clock{Config: config, ports: make([]port, len(config.Trace.Names)+1)}
	for i := range c.ports {
		c.ports[i] = port{step: Step{Node: units.NodeID(i)}, wake: units.Never}
	}
	c.port(schemes.Administrator).step.Node = schemes.Administrator
	if config.Links != nil && config.Links.Radios != nil {
		c.sharing = newSharing(config.Links)
	}
	if config.Batteries != nil {
		c.batteries = newBatteries(config.Batteries.Capacities)
	}
	return c
}

func (c *Clock) index(node units.NodeID) int32 {
	if node == schemes.Administrator {
		return int32(len(c.ports) - 1)
	}
	return int32(node)
}

func (c *Clock) port(node units.NodeID) *port { return &c.ports[c.index(node)] }

// Attach names the actor that takes a node's steps.
func (c *Clock) Attach(node units.NodeID, pid *actor.PID) { c.port(node).pid = pid }

// Now returns the virtual time.
func (c *Clock) Now() units.Time { return c.now }

// At schedules a call. One for the present instant may be made only from an earlier or the same phase.
func (c *Clock) At(t units.Time, phase Phase, call func()) { c.calls[phase].Push(max(t, c.now), call) }

// Command adds a command to a node's events of the present instant.
func (c *Clock) Command(node units.NodeID, command Command) {
	if c.needs(node) {
		c.post(node, Event{Kind: Commanded, Command: command})
	}
}

// Traffic returns the bytes that a node has sent and received, those on the administrator's channel included.
func (c *Clock) Traffic(node units.NodeID) (sent, received units.Size) {
	c.needs(node)
	return c.port(node).traffic()
}

func (c *Clock) post(node units.NodeID, e Event) {
	s := &c.rouse(c.index(node)).step
	s.Events = append(s.Events, e)
}

func (c *Clock) rouse(i int32) *port {
	p := &c.ports[i]
	if !p.busy {
		p.busy = true
		if last := len(c.spare) - 1; last >= 0 {
			p.step.Events, p.step.Actions, c.spare = c.spare[last].events, c.spare[last].actions, c.spare[:last]
		}
		c.busy = append(c.busy, i)
	}
	return p
}

func (c *Clock) next() units.Time {
	for t := c.wakes.Next(); t != units.Never && c.ports[c.wakes.Peek()].wake != t; t = c.wakes.Next() {
		c.wakes.Pop() // the node has changed its mind
	}
	noted, _ := c.ahead.nextNote()
	return min(noted.at, c.nextStart(), c.flights.Next(), c.sharing.next(), c.ends.Next(), c.setups.Next(),
		c.batteries.next(), c.calls[Early].Next(), c.calls[Late].Next(), c.wakes.Next())
}

// begin moves on to an instant, and hands out its events.
func (c *Clock) begin(now units.Time) {
	c.now = now
	c.observer.Advanced(now)
	c.tell(firstStepRank)
	for c.flights.Next() == c.now {
		c.landing = c.flights.Pop()
		c.land(&c.landing)
	}
	if c.sharing != nil {
		c.applyDeferred()
	}
	for c.ends.Next() == c.now {
		c.end(c.ends.Pop())
	}
	if c.batteries != nil {
		c.exhaust()
	}
	c.call(Early)
	for c.setups.Next() == c.now {
		c.relink(c.setups.Pop())
	}
	for c.nextStart() == c.now {
		c.start()
	}
	c.call(Late)
	if c.sharing != nil {
		c.reshare()
	}
	for c.wakes.Next() == c.now {
		if i := c.wakes.Pop(); c.ports[i].wake == c.now {
			c.rouse(i)
		}
	}
}

func (c *Clock) call(phase Phase) {
	for c.calls[phase].Next() == c.now {
		c.calls[phase].Pop()()
	}
}

func (c *Clock) merge() {
	for _, i := range c.busy {
		p := &c.ports[i]
		s := &p.step
		c.tell(i)
		c.observer.Stepped(s)
		if len(s.Actions) > 0 {
			c.perform(p)
		}
		c.batteries.noteEndurance(i, s)
		if s.Wake != p.wake {
			p.wake = s.Wake
			if s.Wake != units.Never {
				c.wakes.Push(s.Wake, i)
			}
		}
		c.spare = append(c.spare, stepLists{s.Events[:0], s.Actions[:0]})
		s.Events, s.Actions, p.busy = nil, nil, false
	}
	c.tell(int32(len(c.ports)))
	c.busy = c.busy[:0]
	if c.batteries != nil {
		c.forecast()
	}
}
