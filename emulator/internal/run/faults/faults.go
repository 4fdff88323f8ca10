// Package faults injects a scenario's faults. No node is told of one.
package faults

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"time"

	"github.com/dtnemu/dtnemu/actors"
	"github.com/dtnemu/dtnemu/clock"
	"github.com/dtnemu/dtnemu/emulator/internal/run/observe"
	"github.com/dtnemu/dtnemu/emulator/result"
	"github.com/dtnemu/dtnemu/scenarios"
	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/units"
	"github.com/dtnemu/dtnemu/traces"
)

// Injector holds the faults of one run.
type Injector struct {
	// Restarted, unless nil, is called once a node has been told to boot again.
	Restarted func(schemes.NodeID)

	// Saw, unless nil, is shown each frame that a fault could aim at. It must be set before Start.
	Saw func(Frame)

	faults []*fault
	// active holds the faults on links and frames that have struck and not yet stopped.
	active []*fault
	// severed holds the pairs whose present contact has been cut after a frame.
	severed []pair
	down    []bool
	// exhausted marks the nodes whose battery is empty.
	exhausted []bool
	skew      []time.Duration
	// selfish counts the faults that make each node selfish.
	selfish map[schemes.NodeID]int
	notices []string

	clock    *clock.Clock
	observer *observe.Observer
}

type fault struct {
	scenarios.Fault
	key       string
	at, until units.Time
	selector  selector
	// messages marks the message types that it acts on, if not all.
	messages []bool
	// random chooses its nodes, and draws its frames and contacts.
	random *rand.Rand
	draws  *draws
	// struck marks the nodes that it chose, if not all.
	struck []bool
	fired  int64
	// matched counts the frames of a fault that waits for its nth.
	matched int
}

// New checks the faults against the trace and the scheme's messages.
func New(trace *traces.Trace, settings scenarios.Settings, protocol *actors.Protocol) (*Injector, error) {
	nodes := len(trace.Names)
	in := &Injector{down: make([]bool, nodes), exhausted: make([]bool, nodes), skew: make([]time.Duration, nodes), selfish: map[schemes.NodeID]int{}}
	twins := map[string]int{}
	for i, spec := range settings.Faults {
		f := &fault{Fault: spec, key: fmt.Sprintf("faults.%d", i)}
		// The stream is named by the fault, not by its place, so that taking out one leaves the others as they were.
		name := fmt.Sprintf("%s %v %s", spec.Kind, spec.At, spec.Message)
		twins[name]++
		name = fmt.Sprintf("%s %d", name, twins[name])
		f.random, f.draws = settings.Seed.Stream("fault", name), newDraws(settings.Seed.Stream("fault draws", name), trace.Names)
		if err := f.resolve(trace); err != nil {
			return nil, fmt.Errorf("%s.%w", f.key, err)
		}
		if spec.Message != "" {
			f.messages = in.matchMessages(f, settings.Scheme, protocol)
			if !slices.Contains(f.messages, true) {
				in.notice(f, "%s has no message %q, so the fault does nothing there", settings.Scheme.Label, spec.Message)
				continue
			}
		}
		in.faults = append(in.faults, f)
	}
	return in, nil
}

func (f *fault) resolve(trace *traces.Trace) (err error) {
	f.at, f.until = units.Time(f.At.Of(trace.Length)), units.Never
	if !f.Until.IsZero() {
		f.until = units.Time(f.Until.Of(trace.Length))
	}
	if f.at < 0 || f.at >= units.Time(trace.Length) {
		return fmt.Errorf("at: %v lies outside the trace, which lasts %s", f.At, units.FormatDuration(trace.Length))
	}
	if f.until <= f.at {
		return fmt.Errorf("until: %v is not after the fault strikes, at %v", f.Until, f.At)
	}
	if f.selector, err = newSelector(trace, f.Nodes, f.Count); err != nil {
		return fmt.Errorf("nodes: %w", err)
	}
	return nil
}

func (in *Injector) notice(f *fault, format string, args ...any) {
	in.notices = append(in.notices, fmt.Sprintf("%s (%s): ", f.key, f.Kind)+fmt.Sprintf(format, args...))
}

// Start schedules the faults. It returns the channel that they act on, or nil if none does.
func (in *Injector) Start(c *clock.Clock, o *observe.Observer, label string) clock.Channel {
	in.clock, in.observer = c, o
	for _, f := range in.faults {
		c.At(f.at, clock.Early, func() { in.strike(f, label) })
	}
	if in.Saw == nil && !in.ActOnLinks() {
		return nil
	}
	return channel{in}
}

// ActOnLinks reports whether any of the faults acts on links or frames.
func (in *Injector) ActOnLinks() bool {
	return slices.ContainsFunc(in.faults, func(f *fault) bool { return !ActsOnNodes(f.Fault) })
}

// Down reports whether a node is down.
func (in *Injector) Down(node schemes.NodeID) bool { return in.down[node] }

// Exhaust takes down, for good, a node whose battery is empty.
func (in *Injector) Exhaust(node schemes.NodeID) {
	in.exhausted[node] = true
	if !in.down[node] {
		in.observer.MarkFault(node, "battery empty")
		in.crash(node, false)
	}
}

// Report adds to a result what the faults did.
func (in *Injector) Report(r *result.Run) {
	r.Notices = append(r.Notices, in.notices...)
	for _, f := range in.faults {
		if f.matched < f.Nth && !r.Failed() {
			r.Notices = append(r.Notices, fmt.Sprintf("%s (%s): nth is %d, but only %d of the frames matched, so nothing happened", f.key, f.Kind, f.Nth, f.matched))
		}
		r.Coverage.Faults = append(r.Coverage.Faults, result.Count{Name: string(f.Kind), Count: f.fired})
	}
}

func (in *Injector) strike(f *fault, label string) {
	onNodes := f.Nth == 0 && (f.Kind == scenarios.Crash || f.Kind == scenarios.Drain)
	nodes := f.selector.choose(in.observer, f.random, func(node schemes.NodeID) bool { return !onNodes || !in.down[node] })
	if len(nodes) == 0 {
		in.notice(f, "%q matched no running node of %s at %v, so nothing happened", f.Nodes, label, f.At)
		return
	}
	if len(nodes) < f.Count {
		in.notice(f, "%q matched fewer than %d nodes of %s at %v", f.Nodes, f.Count, label, f.At)
	}
	if len(nodes) == len(in.down) && f.Kind == scenarios.Partition {
		in.notice(f, "%q matched every node of %s at %v, so none was cut off", f.Nodes, label, f.At)
		return
	}
	if len(nodes) < len(in.down) {
		f.struck = make([]bool, len(in.down))
		for _, node := range nodes {
			f.struck[node] = true
		}
	}
	switch {
	case f.Nth > 0:
		in.open(f, nodes)
		return
	case f.struck == nil:
		in.observer.MarkFault(schemes.Nobody, string(f.Kind))
	default:
		for _, node := range nodes {
			in.observer.MarkFault(node, string(f.Kind))
		}
	}
	if ActsOnNodes(f.Fault) {
		for _, node := range nodes {
			f.fired++
			in.strikeNode(f, node)
		}
	} else {
		in.open(f, nodes)
	}
	in.clock.At(f.until, clock.Early, func() { in.observer.MarkFault(schemes.Nobody, string(f.Kind)+" ends") })
}

// ActsOnNodes tells the faults of nodes from those of links and frames.
func ActsOnNodes(f scenarios.Fault) bool {
	return (f.Kind == scenarios.Crash && f.Nth == 0) || f.Kind == scenarios.Drain || f.Kind == scenarios.ClockSkew || f.Kind == scenarios.Selfish
}

func (in *Injector) strikeNode(f *fault, node schemes.NodeID) {
	switch f.Kind {
	case scenarios.Drain:
		in.clock.Command(node, actors.Drain{Level: f.Level})
	case scenarios.Selfish:
		in.countSelfish(node, +1)
		in.clock.At(f.until, clock.Early, func() { in.countSelfish(node, -1) })
	case scenarios.ClockSkew:
		in.shiftClock(node, f.Offset)
		in.clock.At(f.until, clock.Early, func() { in.shiftClock(node, -f.Offset) })
	default:
		in.crash(node, f.KeepCache)
		in.observer.BeginOutage(node)
		if f.RestartAfter > 0 {
			in.clock.At(in.clock.Now().Add(f.RestartAfter), clock.Early, func() { in.restart(node) })
		}
	}
}

func (in *Injector) shiftClock(node schemes.NodeID, by time.Duration) {
	in.skew[node] += by
	in.clock.Command(node, actors.Skew{Offset: in.skew[node]})
}

func (in *Injector) countSelfish(node schemes.NodeID, change int) {
	in.selfish[node] += change
	in.clock.Command(node, actors.Selfish{On: in.selfish[node] > 0})
}

func (in *Injector) crash(node schemes.NodeID, keepCache bool) {
	in.down[node] = true
	in.clock.Command(node, actors.Crash{KeepCache: keepCache})
	in.clock.SetDown(node, true)
}

func (in *Injector) restart(node schemes.NodeID) {
	in.observer.EndOutage(node)
	if in.exhausted[node] {
		return
	}
	in.down[node] = false
	in.observer.MarkFault(node, "restart")
	in.clock.Command(node, actors.Boot{})
	in.clock.SetDown(node, false)
	if in.Restarted != nil {
		in.Restarted(node)
	}
}
