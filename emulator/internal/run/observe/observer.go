// Package observe computes a run's metrics and checks from frames and facts, outside the nodes.
package observe

import (
	"fmt"
	"sync/atomic"

	"github.com/dtnemu/dtnemu/actors"
	"github.com/dtnemu/dtnemu/clock"
	"github.com/dtnemu/dtnemu/emulator/internal/run/network"
	"github.com/dtnemu/dtnemu/emulator/result"
	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/traces"
)

// Config describes the run to observe.
type Config struct {
	Trace    *traces.Trace
	Setup    schemes.Setup
	Scheme   schemes.Definition
	Protocol *actors.Protocol
	Network  *network.Network
	// Batteries is whether one can run out.
	Batteries bool
	// Record, unless nil, is told everything that happens.
	Record func(Entry)
	// NoOutcomes leaves out the outcomes and the fetch bound, so that a benchmark can tell their cost.
	NoOutcomes bool
}

// Judge is a workload's part in the observer. It decides when requests are answered.
type Judge interface {
	// The monitor's Sent and Delivered are not called.
	schemes.Monitor
	// Arrived is called when data has reached a node whole, before the node handles it.
	Arrived(node, from schemes.NodeID, d schemes.Data)
	// Derives reports whether a node can make data, to store or send, from what it has.
	Derives(node schemes.NodeID, d schemes.Data) bool
}

// Observer implements [clock.Observer] and [schemes.World].
type Observer struct {
	config  Config
	judge   Judge
	monitor schemes.Monitor
	codec   *actors.Codec
	watched []bool

	now schemes.Time
	// looked is set by [Observer.Moved], and cleared by the next instant.
	looked atomic.Bool
	// nodes has a last entry for the administrator.
	nodes  []nodeState
	hand   hand
	floods floods
	// setUp counts the trace's contacts whose set-up time has passed, if there is one.
	setUp int
	// outages is nil until a fault has crashed a node.
	outages map[schemes.NodeID][]outage
	ledger  ledger
	copies  copies
	checks  checks
	// audit is nil unless the run makes the protocol checks.
	audit *audit
	// spared holds the reasons why requests of the calm phase could go unanswered.
	spared    []result.Count
	radios    radios
	batteries batteries
	storage   storage
	tracker   tracker
	stays     []result.Stay

	digest   digest
	traffic  traffic
	timeline []result.Sample
	marks    []result.Mark
}

// New returns an observer, which needs [Observer.Begin] before the run.
func New(config Config) *Observer {
	n := len(config.Trace.Names)
	o := &Observer{
		config: config, codec: actors.NewCodec(config.Protocol), monitor: schemes.BaseMonitor{},
		nodes: make([]nodeState, n+1), floods: newFloods(n), ledger: newLedger(),
		copies: copies{items: map[schemes.ItemID]item{}},
	}
	o.tracker = newTracker(&config)
	o.digest.hash.Reset()
	o.checks.init(o)
	o.initRadios()
	o.initBatteries()
	o.traffic.frames = make([]int64, len(config.Protocol.Names()))
	o.watched = make([]bool, len(o.traffic.frames))
	for _, m := range config.Scheme.Watch {
		if t, ok := config.Protocol.TypeOf(m); ok {
			o.watched[t] = true
		}
	}
	o.audit = newAudit(o)
	return o
}

// Begin adds the workload's judge, and the scheme's monitor if that is not nil.
func (o *Observer) Begin(judge Judge, monitor schemes.Monitor) {
	o.judge = judge
	if monitor != nil {
		o.monitor = monitor
	}
}

func (o *Observer) node(id schemes.NodeID) *nodeState {
	if id == schemes.Administrator {
		return &o.nodes[len(o.nodes)-1]
	}
	return &o.nodes[id]
}

// Advanced implements [clock.Observer].
func (o *Observer) Advanced(now schemes.Time) {
	o.checkEmptied()
	o.now = now
	if o.looked.Load() {
		o.looked.Store(false)
	}
	if o.config.Network.Link.Setup > 0 {
		o.setUpContacts()
	}
	o.closeRequests()
	if o.audit != nil {
		o.audit.advanced()
	}
	o.tracker.forgetExpired(now)
}

// Moved reports whether an instant has begun since it was last called. Any goroutine may call it.
func (o *Observer) Moved() bool { return !o.looked.Swap(true) }

// Met implements [clock.Observer].
func (o *Observer) Met(c traces.Contact) {
	if o.config.Network.Link.Setup == 0 {
		o.openContact(c)
	}
	o.radios.meet(c)
}

// Parted implements [clock.Observer].
func (o *Observer) Parted(c traces.Contact) {
	o.floods.part(c)
	o.radios.part(c)
}

// Stopped implements [clock.Observer].
func (o *Observer) Stopped() bool { return len(o.checks.violations) > 0 }

// Stepped implements [clock.Observer]. It follows the node through its events and actions, in their order.
func (o *Observer) Stepped(s *clock.Step) {
	o.hand.clear()
	actions := s.Actions
	for taken := 0; ; taken++ {
		for ; len(actions) > 0 && int(actions[0].After) == taken; actions = actions[1:] {
			o.action(s.Node, &actions[0])
		}
		if taken == len(s.Events) || o.checks.panicked {
			break
		}
		o.event(s, &s.Events[taken])
	}
	if o.audit != nil && !o.checks.panicked {
		o.audit.rested(s.Node)
	}
	o.tracker.endStep()
	if o.node(s.Node).posts.changed {
		o.updateStays(s.Node, result.Left)
	}
}

func (o *Observer) event(s *clock.Step, e *clock.Event) {
	switch node := s.Node; {
	case e.Kind == clock.Commanded:
		if o.audit != nil {
			o.audit.command(node, e.Command)
		}
		o.command(s, e.Command)
	case !o.node(node).running:
	case e.Kind == clock.FrameArrived:
		o.arrival(node, e)
	case e.Kind == clock.ContactStarted:
		o.linkUp(node, e)
	case e.Kind == clock.ContactEnded:
		o.linkDown(node, e)
	}
}

func (o *Observer) action(node schemes.NodeID, a *clock.Action) {
	if p, ok := a.Fact.(actors.Panicked); ok {
		o.Panic(node, fmt.Sprintf("panic while handling %s: %s", p.Event, p.Reason), p.Stack)
		return
	}
	if c := o.checks.silent; !c.Holds(o.node(node).running) {
		c.Fail(node, "acted while it was down")
	}
	switch a.Kind {
	case clock.Send:
		o.departure(node, a)
	case clock.Cancel:
		o.cancelled(o.node(node), a)
	case clock.Report:
		o.fact(node, a.Fact)
		return
	}
	if o.audit != nil {
		o.audit.action(node, a)
	}
}

func (o *Observer) fact(node schemes.NodeID, fact clock.Fact) {
	switch f := fact.(type) {
	case *actors.Holding:
		o.holding(node, f)
		return
	case schemes.Evidence:
		o.audit.fact(node, f.Fact)
		return
	case actors.Fragment:
		o.fragment(node, f)
		return
	case actors.Refusal:
		o.refusal(node, f.Key)
		return
	case actors.Exhausted:
		return // the observer keeps its own account
	case *actors.Carried:
		o.trackCarry(node, f.Item)
		return
	case schemes.RoleGroups:
		o.node(node).posts.setGroups(f)
		return
	case schemes.Parent:
		o.judge.Fact(node, fact)
		return
	case schemes.RoleChange:
		o.node(node).setRole(f.Role, f.Held)
	}
	o.record(Entry{Kind: Reported, Node: node, Value: fact})
	o.judge.Fact(node, fact)
	o.monitor.Fact(node, fact)
	o.audit.fact(node, fact)
}

// Now implements [schemes.World].
func (o *Observer) Now() schemes.Time { return o.now }

// Setup implements [schemes.World].
func (o *Observer) Setup() *schemes.Setup { return &o.config.Setup }

// Name implements [schemes.World].
func (o *Observer) Name(node schemes.NodeID) string {
	switch names := o.config.Trace.Names; {
	case node >= 0 && int(node) < len(names):
		return names[node]
	case node == schemes.Administrator:
		return "administrator"
	case node == schemes.Nobody:
		return ""
	}
	return fmt.Sprintf("unknown(%d)", node)
}

// Mark implements [schemes.World].
func (o *Observer) Mark(node schemes.NodeID, what string) {
	if node >= 0 && int(node) < len(o.nodes) {
		o.nodes[node].posts.marked = what
	}
	o.mark(node, what, false)
}

// MarkFault puts a fault that struck on the timeline.
func (o *Observer) MarkFault(node schemes.NodeID, what string) { o.mark(node, what, true) }

func (o *Observer) mark(node schemes.NodeID, what string, fault bool) {
	o.marks = append(o.marks, result.Mark{At: o.now, Node: o.Name(node), What: what, Fault: fault})
	o.record(Entry{Kind: Marked, Node: node, Name: what})
}
