// Package actors has the node actor: a scheme with its radio, store, timers and
// battery. The administrator is one more such actor, with a scheme of its own.
//
// It is the engine's, and users need none of it. A scheme sees it only as a [schemes.Node].
package actors

import (
	"fmt"
	"math/rand/v2"
	"time"

	"github.com/asynkron/protoactor-go/actor"

	"github.com/dtnemu/dtnemu/clock"
	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/units"
)

// Config describes one node.
type Config struct {
	ID       schemes.NodeID
	Setup    schemes.Setup
	Protocol *Protocol
	Rand     *rand.Rand
	// NewScheme is called at each boot. It may return nil, for a node that does nothing.
	NewScheme func(schemes.Node) schemes.Scheme

	Cache, Transit, Battery schemes.Size
	// OneBudget has the transit area take its room from the cache's.
	OneBudget bool
	// WholeTransfers is that of [schemes.Spec].
	WholeTransfers bool
	Workload       schemes.Workload
}

// Node is a node actor. It takes [clock.Step] messages.
type Node struct {
	node node
	// own is its copy of a step that came as a request, and asked the context in which it is to respond.
	own   clock.Step
	asked actor.Context
}

// node is what a scheme sees as its [schemes.Node], and its [schemes.Host].
type node struct {
	schemes.Sealed
	config Config
	// scheme is nil while the node is down.
	scheme  schemes.Scheme
	radio   radio
	store   store
	timers  timers
	battery battery
	skew    time.Duration
	user    user
	// desk is nil until it is needed.
	desk *desk

	step *clock.Step
	// taken counts the step's events that have been taken up.
	taken    int32
	inTimers bool
	// working is set during a step.
	working bool
}

// NewNode returns a node that is down until its first [Boot].
func NewNode(config Config) *Node {
	a := &Node{node: node{config: config, battery: battery{capacity: config.Battery}}}
	a.node.config.Setup.Host = &a.node
	a.node.store.init(&a.node)
	return a
}

// Charge returns the share of the battery that is left after the given traffic. It is for use after the run.
func (a *Node) Charge(traffic schemes.Size) float64 {
	b := &a.node.battery
	if b.capacity >= units.Unlimited {
		traffic = 0
	}
	return float64(b.left(traffic)) / float64(max(1, b.capacity))
}

func (n *node) run(step *clock.Step) {
	n.step, n.taken, n.inTimers = step, 0, false
	n.working = true
	n.store.beginStep()
	for i := range step.Events {
		n.taken++
		n.handle(&step.Events[i])
	}
	n.inTimers = true
	n.timers.fire(step.Now)
	if left, _ := n.Battery(); left == 0 && n.scheme != nil {
		n.Report(Exhausted{})
	}
	step.Wake, step.Endurance = n.timers.next(), n.battery.endurance()
	n.returnDesk()
	n.working = false
}

func (n *node) handle(e *clock.Event) {
	switch {
	case e.Kind == clock.Commanded:
		n.obey(e.Command)
	case n.scheme == nil:
	case e.Kind == clock.FrameArrived:
		n.receive(e)
	case e.Kind == clock.TransferCut:
		n.noteCut(e)
	case e.Kind == clock.ContactStarted:
		n.startContact(e.Peer)
	case e.Kind == clock.ContactEnded:
		n.endContact(e.Peer)
	}
}

func (n *node) obey(command clock.Command) {
	switch c := command.(type) {
	case Boot:
		n.store.mount()
		n.scheme = n.config.NewScheme(n)
		if n.scheme != nil {
			n.scheme.Start()
		}
	case Crash:
		n.scheme, n.timers, n.radio = nil, timers{}, radio{}
		n.store.crash(c.KeepCache)
	case Drain:
		n.battery.drainTo(c.Level, n.traffic())
	case Skew:
		n.skew = c.Offset
		n.store.expire()
	case Selfish:
		n.user.selfish = c.On
	case Issue:
		n.user.note(c.Event, n.step.Now)
		for _, d := range c.Made {
			n.store.own(d)
		}
		n.store.expire() // a clock that is far ahead finds new data expired
		if n.scheme != nil && c.Event != nil {
			n.scheme.Handle(c.Event)
		}
	}
}

// describeEvent also serves [Node.Stuck], which reads without a lock.
//
//go:norace
func (n *node) describeEvent() string {
	if n.inTimers {
		return "a timer"
	}
	if n.taken == 0 {
		return "the expiry of data"
	}
	switch e := &n.step.Events[n.taken-1]; e.Kind {
	case clock.FrameArrived:
		return "message " + n.config.Protocol.types[TypeOfFrame(e.Frame.Bytes)].name
	case clock.ContactStarted:
		return "a contact's start"
	case clock.Commanded:
		if issue, ok := e.Command.(Issue); ok {
			return fmt.Sprintf("event %T", issue.Event)
		}
		return "its start"
	}
	return "a contact's end"
}

func (n *node) act(a clock.Action) {
	a.After = n.taken
	n.step.Actions = append(n.step.Actions, a)
}

func (n *node) ID() schemes.NodeID    { return n.config.ID }
func (n *node) Now() schemes.Time     { return max(0, n.step.Now.Add(n.skew)) }
func (n *node) Rand() *rand.Rand      { return n.config.Rand }
func (n *node) Setup() *schemes.Setup { return &n.config.Setup }
func (n *node) Store() schemes.Store  { return &n.store }
func (n *node) Report(f schemes.Fact) { n.act(clock.Action{Kind: clock.Report, Fact: f}) }

func (n *node) Battery() (left, capacity schemes.Size) {
	return n.battery.left(n.traffic()), n.battery.capacity
}

// traffic returns all the bytes that the battery has paid for.
func (n *node) traffic() schemes.Size { return n.step.Sent + n.step.Received + n.step.Drawn }

func (n *node) After(d time.Duration, f func()) schemes.Timer {
	return n.timers.add(n.step.Now.Add(max(0, d)), f)
}
