// Package engine wires one run together.
package engine

import (
	"context"
	"errors"
	"fmt"
	"runtime/debug"
	"time"

	"github.com/dtnemu/dtnemu/actors"
	"github.com/dtnemu/dtnemu/clock"
	"github.com/dtnemu/dtnemu/emulator/internal/run/faults"
	"github.com/dtnemu/dtnemu/emulator/internal/run/observe"
	"github.com/dtnemu/dtnemu/emulator/internal/run/workload"
	"github.com/dtnemu/dtnemu/emulator/result"
	"github.com/dtnemu/dtnemu/scenarios"
	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/units"
	"github.com/dtnemu/dtnemu/traces"
)

const timelineSamples = 100

// Engine is a run whose settings have been checked. It can be run once.
type Engine struct {
	// Record, if set before the run, is told everything that happens.
	Record func(observe.Entry)
	// Gauges, if set before the run, are read during it.
	Gauges Gauges
	// StandardActors, if set before the run, puts it on Proto.Actor's own mailboxes. The result is the same.
	StandardActors bool
	// Cores, if set before the run, is how many a large network may use. The result is the same.
	Cores int
	// Stretch, if set before the run, has islands played ahead in any network, in stretches of so many contacts, and
	// rules out a second attempt. It is for tests.
	Stretch int
	// Progressed, if set before the run, is called at each hundredth of the trace's time.
	Progressed func(Progress)
	// NoOutcomes is [observe.Config.NoOutcomes].
	NoOutcomes bool
	// Saw, if set before the run, is shown each frame that a fault could aim at.
	Saw func(faults.Frame)
	// Samples is the number of equal parts that the timeline divides the run into. It may be lowered before the run.
	Samples int

	settings scenarios.Settings
	// given is the trace before the workload added to it.
	given    *traces.Trace
	trace    *traces.Trace
	setup    schemes.Setup
	protocol *actors.Protocol
	plan     *workload.Plan
	faults   *faults.Injector

	clock    *clock.Clock
	observer *observe.Observer
	nodes    []*actors.Node
	meters   []result.Load
}

// New is [Prepare] for a caller that need not be interrupted.
func New(trace *traces.Trace, settings scenarios.Settings) (*Engine, error) {
	return Prepare(context.Background(), trace, settings)
}

// Prepare prepares a run, or says why its settings cannot work.
func Prepare(ctx context.Context, trace *traces.Trace, settings scenarios.Settings) (*Engine, error) {
	if settings.Link.Rate <= 0 || settings.Link.Latency <= 0 || settings.Link.Setup < 0 {
		return nil, errors.New("link: rate and latency must be above zero, and setup not below")
	}
	e, scheme := &Engine{settings: settings, given: trace, Samples: timelineSamples}, settings.Scheme
	var err error
	if e.plan, err = NewPlan(ctx, trace, settings); err != nil {
		return nil, err
	}
	e.trace = e.plan.Trace
	e.setup = schemes.Setup{
		Nodes: len(e.trace.Names), Rate: settings.Link.Rate, Latency: settings.Link.Latency,
		Warmup: units.Time(settings.Warmup.Of(trace.Length)), Length: e.trace.Length, Audited: settings.Audited(),
	}
	e.protocol, err = actors.NewProtocol(scheme.Definition.Messages)
	if check := scheme.Definition.Check; err == nil && check != nil {
		err = check(scheme.Params, &e.setup)
	}
	if err != nil {
		return nil, fmt.Errorf("schemes.%s: %w", scheme.Label, err)
	}
	if e.faults, err = faults.New(e.trace, settings, e.protocol); err != nil {
		return nil, err
	}
	return e, nil
}

// Trace returns the trace that the run plays, with any node that the workload has added.
func (e *Engine) Trace() *traces.Trace { return e.trace }

// MessageNames lists the names of the scheme's message types.
func (e *Engine) MessageNames() []string { return e.protocol.Names() }

// Run makes the run. Its only error is the context's.
func (e *Engine) Run(ctx context.Context) (*result.Run, error) {
	switch {
	case e.Stretch > 0:
		return e.run(ctx, e.islands(e.Stretch))
	case e.suitsIslands():
		return e.runOnIslands(ctx)
	}
	return e.run(ctx, nil)
}

func (e *Engine) run(ctx context.Context, islands *clock.Islands) (*result.Run, error) {
	s := &e.settings
	newStage := clock.NewStage
	if e.StandardActors {
		newStage = clock.NewStandardStage
	}
	stage := newStage()
	e.clock = clock.New(clock.Config{
		Trace: e.trace, Rate: s.Link.Rate, Latency: s.Link.Latency, Shuffle: s.Shuffle,
		Links: links(e.plan.Network), Islands: islands, Batteries: e.batteries(),
	})
	e.observer = observe.New(observe.Config{
		Trace: e.trace, Setup: e.setup, Scheme: s.Scheme.Definition, Protocol: e.protocol,
		Network: e.plan.Network, Batteries: e.clock.Batteries != nil, Record: e.Record, NoOutcomes: e.NoOutcomes,
	})
	e.supervise(func() { e.spawn(stage) })
	e.faults.Saw = e.Saw
	channel := e.faults.Start(e.clock, e.observer, s.Scheme.Label)
	e.supervise(e.begin)
	e.scheduleGauges()

	stuck, err := e.watch(ctx, func(ctx context.Context) error {
		defer stage.Close()
		return e.clock.Run(ctx, stage, e.observer, channel)
	})
	if crash := (*clock.PanicError)(nil); errors.As(err, &crash) {
		e.observer.Panic(schemes.Nobody, "panic outside the nodes: "+crash.Reason, crash.Stack)
	} else if stuck != nil || err != nil {
		return stuck, err
	}
	return e.finish(), nil
}

func (e *Engine) spawn(stage *clock.Stage) {
	s := &e.settings
	add := func(config actors.Config, rate units.Rate, newScheme func(schemes.Node, schemes.Params) schemes.Scheme) {
		config.Setup, config.Protocol, config.Workload = e.setup, e.protocol, s.Workload.Params.Kind()
		config.Setup.Rate, config.OneBudget, config.WholeTransfers = rate, e.plan.Network.OneBudget, s.Scheme.Definition.WholeTransfers
		config.NewScheme = func(n schemes.Node) schemes.Scheme { return newScheme(n, s.Scheme.Params) }
		node := actors.NewNode(config)
		e.nodes = append(e.nodes, node)
		e.clock.Attach(config.ID, stage.Spawn(node))
		e.clock.Command(config.ID, actors.Boot{})
	}
	for i, name := range e.trace.Names {
		n := e.plan.Network.Nodes[i]
		config := actors.Config{ID: schemes.NodeID(i), Rand: s.Seed.Stream("scheme", name), Cache: n.Cache, Transit: n.Transit, Battery: n.Battery}
		add(config, n.Rate, s.Scheme.Definition.New)
	}
	if administrator := s.Scheme.Definition.Administrator; administrator != nil {
		add(actors.Config{ID: schemes.Administrator, Rand: s.Seed.Stream("administrator", ""), Battery: units.Unlimited}, s.Link.Rate, administrator)
	}
}

func (e *Engine) begin() {
	judge := e.plan.Start(e.clock, e.observer, e.faults.Down)
	if user, ok := judge.(interface{ Restarted(schemes.NodeID) }); ok {
		e.faults.Restarted = user.Restarted
	}
	var monitor schemes.Monitor
	if scheme := e.settings.Scheme; scheme.Definition.Monitor != nil {
		monitor = scheme.Definition.Monitor(e.observer, scheme.Params)
	}
	e.observer.Begin(judge, monitor)
	for _, at := range e.sampleTimes() {
		e.clock.At(at, clock.Late, e.sample)
	}
}

func (e *Engine) sampleTimes() []units.Time {
	times := make([]units.Time, 0, e.Samples)
	length, parts := e.trace.Length, time.Duration(e.Samples)
	for i := time.Duration(1); i <= parts; i++ {
		times = append(times, units.Time(length/parts*i+length%parts*i/parts))
	}
	return times
}

// supervise calls code outside the clock actor, where a monitor's panic would end the whole experiment. It uses a goroutine
// of its own: [runtime.Goexit] would end the caller's, and no actor may be spawned on one that is locked to its thread.
func (e *Engine) supervise(f func()) {
	if e.observer.Stopped() {
		return
	}
	done := make(chan struct{})
	go func() {
		returned := false
		defer func() {
			if !returned {
				reason := recover()
				if reason == nil {
					reason = "runtime.Goexit was called, as by t.Fatal"
				}
				e.observer.Panic(schemes.Nobody, fmt.Sprint("panic outside the nodes: ", reason), string(debug.Stack()))
			}
			close(done)
		}()
		f()
		returned = true
	}()
	<-done
}

// loads reads the nodes' meters, which is safe only while no node is at work. The next call overwrites them.
func (e *Engine) loads() []result.Load {
	if e.meters == nil {
		e.meters = make([]result.Load, len(e.trace.Names))
	}
	loads := e.meters
	for i := range loads {
		l := &loads[i]
		*l = e.observer.Load(schemes.NodeID(i))
		l.Sent, l.Received = e.clock.Traffic(schemes.NodeID(i))
		l.Battery = e.charge(schemes.NodeID(i))
	}
	return loads
}

func (e *Engine) finish() *result.Run {
	loads := e.loads()
	if calm := e.settings.Calm; !calm.IsZero() {
		e.supervise(func() { e.observer.Settle(units.Time(calm.Of(e.trace.Length))) })
	}
	var metrics []schemes.Metric
	e.supervise(func() { metrics = e.observer.Metrics(loads) })

	r := e.observer.Result()
	r.Nodes, r.Notices = loads, append(e.Notices(), e.observer.Notices()...)
	e.observer.Cover(&r.Coverage)
	e.faults.Report(r)
	if !r.Failed() {
		r.Metrics = metrics
	}
	return r
}
