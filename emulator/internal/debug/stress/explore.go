package stress

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/dtnemu/dtnemu/emulator/internal/present/words"
	"github.com/dtnemu/dtnemu/emulator/internal/run/engine"
	"github.com/dtnemu/dtnemu/emulator/internal/run/faults"
	"github.com/dtnemu/dtnemu/emulator/result"
	"github.com/dtnemu/dtnemu/scenarios"
	"github.com/dtnemu/dtnemu/schemes/units"
	"github.com/dtnemu/dtnemu/traces"
)

const (
	// DefaultLimit is the most runs that an exploration makes unless it is allowed more.
	DefaultLimit = 200_000
	// faultsPerFrame is the length of what [Space.faultsAt] returns.
	faultsPerFrame = 7
	// A frame is delayed by roundTrips, to be overtaken, and by longDelay, which outlasts the shared parts' patience.
	roundTrips, longDelay = 5, 65 * time.Second
	downTime              = time.Second
)

// Space is every fault, or pair of faults, that can be aimed at the frames of one run.
type Space struct {
	Name  string
	Depth int
	// Frames counts those of the run without further faults.
	Frames int

	base     Case
	messages []string
	first    outcome
}

// outcome is a trial with the frames that a further fault could aim at.
type outcome struct {
	trial
	frames []faults.Frame
}

// aimed is a fault, with its place in the order of all that can strike a run.
type aimed struct {
	scenarios.Fault
	place int
}

// NewSpace makes the run once to count its frames. It refuses a space of more runs than the limit.
func NewSpace(ctx context.Context, name string, trace *traces.Trace, settings scenarios.Settings, depth, limit int) (*Space, error) {
	if depth != 1 && depth != 2 {
		return nil, fmt.Errorf("the depth must be 1 or 2, not %d", depth)
	}
	settings.Checks = scenarios.AllChecks
	s := &Space{Name: name, Depth: depth, messages: messageNames(settings.Scheme.Definition), base: Case{given: trace, settings: settings}}
	s.base.names, s.base.length = trace.Names, trace.Length

	const advice = "shorten the scenario, or raise the limit"
	counting, stop := context.WithCancel(ctx)
	defer stop()
	s.first = s.try(counting, nil, func(frames int) {
		if frames*faultsPerFrame > limit {
			stop()
		}
	})
	s.Frames = len(s.first.frames)
	switch {
	case ctx.Err() != nil:
		return nil, ctx.Err()
	case counting.Err() != nil:
		return nil, fmt.Errorf("%s sends over %d frames, which would take more than the limit of %d runs; %s", name, limit/faultsPerFrame, limit, advice)
	case s.first.refusal != nil:
		return nil, s.first.refusal
	case s.Runs() > limit:
		return nil, fmt.Errorf("%s sends %d frames, which at depth %d would take about %d runs, and the limit is %d; %s", name, s.Frames, depth, s.Runs(), limit, advice)
	}
	return s, nil
}

// Runs returns the size of the space. For pairs it is an estimate, since the first fault changes the frames that follow.
func (s *Space) Runs() int {
	singles := s.Frames * faultsPerFrame
	if s.Depth == 1 {
		return 1 + singles
	}
	return 1 + singles + singles*(singles-1)/2
}

func (s *Space) with(added []scenarios.Fault) Case {
	c := s.base
	c.settings.Faults = slices.Concat(c.settings.Faults, added)
	return c
}

func (s *Space) try(ctx context.Context, added []scenarios.Fault, counted func(frames int)) (o outcome) {
	calm := units.Never
	if !s.base.settings.Calm.IsZero() {
		calm = units.Time(s.base.settings.Calm.Of(s.base.length))
	}
	o.run, o.refusal = s.with(added).run(ctx, func(e *engine.Engine) {
		if len(added) == s.Depth {
			return
		}
		e.Saw = func(f faults.Frame) {
			if f.At < calm {
				o.frames = append(o.frames, f)
				if counted != nil {
					counted(len(o.frames))
				}
			}
		}
	})
	if o.run != nil && o.run.Failed() {
		o.violation = &o.run.Violations[0]
	}
	return o
}

// faultsAt lists what can happen to a frame of a run, or just after it.
func (s *Space) faultsAt(o *outcome, frame int) [faultsPerFrame]scenarios.Fault {
	f := o.frames[frame]
	aim := func(kind scenarios.FaultKind, delay time.Duration, node units.NodeID) scenarios.Fault {
		fault := scenarios.Fault{Kind: kind, Message: s.messages[f.Message], Delay: delay}
		for _, earlier := range o.frames[:frame+1] {
			fault.Nth += count(earlier.Message == f.Message && (node < 0 || earlier.From == node || earlier.To == node))
		}
		if node >= 0 {
			fault.Nodes, fault.RestartAfter, fault.KeepCache = o.run.Nodes[node].Node, downTime, true
		}
		return fault
	}
	return [...]scenarios.Fault{
		aim(scenarios.Loss, 0, -1), aim(scenarios.Duplicate, 0, -1),
		aim(scenarios.Delay, 2*roundTrips*s.base.settings.Link.Latency, -1), aim(scenarios.Delay, longDelay, -1),
		aim(scenarios.Cut, 0, -1), aim(scenarios.Crash, 0, f.From), aim(scenarios.Crash, 0, f.To),
	}
}

// after lists the faults that can strike a run, from a place in their order on. A run that has failed has none.
func (s *Space) after(o *outcome, place int) (list []aimed) {
	for frame := place / faultsPerFrame; frame < len(o.frames) && o.run != nil && o.violation == nil; frame++ {
		for i, f := range s.faultsAt(o, frame) {
			if at := frame*faultsPerFrame + i; at >= place {
				list = append(list, aimed{f, at})
			}
		}
	}
	return list
}

// Exploration is what a [Space] held. Its failures are numbered by their run, and have no seed of their own.
type Exploration struct {
	Verdict
	Frames, Singles, Pairs int
}

// Explore makes every run of the space. Of the options it takes Workers and Finished. Its only error is the context's.
func (s *Space) Explore(ctx context.Context, o Options) (*Exploration, error) {
	x := &Exploration{Verdict: Verdict{Subject: Subject{Name: s.Name, Scheme: s.base.settings.Scheme}}, Frames: s.Frames}
	// The first run to break a check has the fewest faults.
	add := func(t trial, added ...scenarios.Fault) {
		known := len(x.Failures)
		x.add(units.Seed(x.Ran), t)
		if len(x.Failures) > known {
			f := x.Failures[known]
			f.Case, f.Added, f.frames, f.explored = s.with(added), added, -1, true
		}
	}
	add(s.first.trial)
	singles := s.after(&s.first, 0)
	outcomes := make([]outcome, len(singles))
	for i, t := range o.tryAll(ctx, len(singles), func(i int) trial {
		outcomes[i] = s.try(ctx, []scenarios.Fault{singles[i].Fault}, nil)
		return outcomes[i].trial
	}) {
		add(t, singles[i].Fault)
		x.Singles++
	}
	for i := 0; i < len(singles) && s.Depth == 2 && !x.Stuck && ctx.Err() == nil; i++ {
		first, seconds := singles[i].Fault, s.after(&outcomes[i], singles[i].place+1)
		for j, t := range o.tryAll(ctx, len(seconds), func(j int) trial { return s.try(ctx, []scenarios.Fault{first, seconds[j].Fault}, nil).trial }) {
			add(t, first, seconds[j].Fault)
			x.Pairs++
		}
		outcomes[i] = outcome{}
	}
	return x, ctx.Err()
}

// Passed reports whether there was something to explore, and no check broke.
func (x *Exploration) Passed() bool { return x.Failed == 0 && x.Frames > 0 }

// String tells what was covered, without the failures.
func (x *Exploration) String() string {
	var b strings.Builder
	switch {
	case x.Failed > 0:
		fmt.Fprintf(&b, "%s: FAILED %d of %s\n", x.Name, x.Failed, words.Count(x.Ran, "run"))
	case x.Frames == 0:
		fmt.Fprintf(&b, "%s: NOT TESTED: it sends no frame between nodes\n", x.Name)
	default:
		fmt.Fprintf(&b, "%s: passed %s\n", x.Name, words.Count(x.Ran, "run"))
	}
	if x.Singles == 0 && x.Failed > 0 {
		b.WriteString("  it fails as it stands, so no fault was added\n")
	} else if x.Singles > 0 {
		fmt.Fprintf(&b, "  %-14s%s, each lost, repeated, late and very late, and followed by a cut or a crash of either end\n", "covered", words.Count(x.Frames, "frame"))
		fmt.Fprintf(&b, "  %-14s%s and %s\n", "", words.Count(x.Singles, "single fault"), words.Count(x.Pairs, "pair"))
	}
	x.Coverage.Checks = slices.DeleteFunc(x.Coverage.Checks, func(c result.Count) bool { return c.Name == Deterministic })
	x.describe(&b, "run")
	return b.String()
}

// describeAimed puts an aimed fault in words.
func describeAimed(f scenarios.Fault) string {
	frame := fmt.Sprintf("%s frame %d", f.Message, f.Nth)
	switch f.Kind {
	case scenarios.Loss:
		return frame + " lost"
	case scenarios.Duplicate:
		return frame + " repeated"
	case scenarios.Delay:
		return frame + " late by " + units.FormatDuration(f.Delay)
	case scenarios.Cut:
		return "a cut after " + frame
	}
	return fmt.Sprintf("a crash of %s after its %s", f.Nodes, frame)
}
