// Package workload plays the nodes' users, and judges whether they got what they asked for.
//
// A workload is a list of steps, generated from its parameters or given as a
// script. Generation has random streams of its own, so that all schemes face
// the same steps under one seed. Each [Kind] has a folder below this one.
package workload

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/dtnemu/dtnemu/clock"
	"github.com/dtnemu/dtnemu/emulator/internal/run/network"
	"github.com/dtnemu/dtnemu/emulator/internal/run/observe"
	"github.com/dtnemu/dtnemu/scenarios"
	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/units"
	"github.com/dtnemu/dtnemu/traces"
)

// Kind is one kind of workload, with its parameters.
type Kind interface {
	// Generate returns the steps, in any order. It may replace the plan's trace, to add a node.
	Generate(p *Plan) ([]scenarios.Step, error)
	// Verbs lists what a step can do.
	Verbs() []Verb
	// ItemSizes returns the least and the greatest size of a whole item that the plan can have, whatever the seed.
	ItemSizes(p *Plan) (smallest, largest units.Size)
	// Start returns the run's player.
	Start(h *Host) Player
}

// ScriptChecker is a kind with demands of its own on a script, which is the plan's steps as they were written.
type ScriptChecker interface {
	CheckScript(p *Plan) error
}

// Checker is a kind with rules of its own, for the other settings or for a script.
type Checker interface {
	Check(p *Plan) error
}

// Verb is one value of a step's "do".
type Verb struct {
	Name string
	// Makes is whether the step makes its item; otherwise the item must exist.
	Makes bool
	// Early is whether the step may lie in the warm-up.
	Early bool
	// Needs lists the step's keys that may not be empty, beside node and item.
	Needs []string
}

// Player does the steps and judges the outcome.
type Player interface {
	observe.Judge
	Do(node schemes.NodeID, s scenarios.Step)
}

// Plan is the workload of one run, before it is played.
type Plan struct {
	Trace *traces.Trace
	// Steps is in time order.
	Steps    []scenarios.Step
	Notices  []string
	Settings scenarios.Settings
	Warmup   time.Duration
	// Network is nil until the steps have been made.
	Network *network.Network
	// Interrupted returns an error once the plan is no longer wanted. A kind asks it in each long loop.
	Interrupted func() error

	kind Kind
}

// NewPlan generates or checks the steps of a run.
func NewPlan(ctx context.Context, k Kind, trace *traces.Trace, settings scenarios.Settings) (*Plan, error) {
	p := &Plan{Trace: trace, Settings: settings, kind: k, Interrupted: ctx.Err, Warmup: settings.Warmup.Of(trace.Length)}
	if p.Warmup < 0 || p.Warmup >= trace.Length {
		return nil, fmt.Errorf("warmup: %v leaves nothing of a trace of %s", settings.Warmup, units.FormatDuration(trace.Length))
	}
	var err error
	script := settings.Workload.Script
	if script == nil {
		p.Steps, err = p.kind.Generate(p)
	} else {
		p.Steps, err = slices.Clone(script), p.checkScript(script)
		if c, ok := p.kind.(ScriptChecker); ok && err == nil {
			err = c.CheckScript(p)
		}
	}
	if c, ok := p.kind.(Checker); ok && err == nil {
		err = c.Check(p)
	}
	if err != nil {
		return nil, err
	}
	_, largest := p.ItemSizes()
	if p.Network, err = network.New(p.Trace, settings, largest); err != nil {
		return nil, err
	}
	if err := p.sortSteps(); err != nil {
		return nil, err
	}
	return p, nil
}

// sortSteps is a stable sort by time. It sorts places and then moves each step once, since steps are large and can be millions.
func (p *Plan) sortSteps() error {
	steps := p.Steps
	if slices.IsSortedFunc(steps, func(a, b scenarios.Step) int { return cmp.Compare(a.At, b.At) }) {
		return p.Interrupted()
	}
	type place struct {
		at   time.Duration
		from int
	}
	places := make([]place, len(steps))
	for i := range steps {
		places[i] = place{steps[i].At, i}
	}
	slices.SortFunc(places, func(a, b place) int { return cmp.Or(cmp.Compare(a.at, b.at), a.from-b.from) })
	if err := p.Interrupted(); err != nil {
		return err
	}
	for start := range places {
		first, i := steps[start], start
		for places[i].from != start {
			from := places[i].from
			steps[i], places[i].from, i = steps[from], i, from
		}
		steps[i], places[i].from = first, i
	}
	return nil
}

// ItemSizes is that of the plan's [Kind].
func (p *Plan) ItemSizes() (smallest, largest units.Size) { return p.kind.ItemSizes(p) }

// StepSizes returns the least and the greatest size, as sizeOf gives it, of the items that the steps make.
func (p *Plan) StepSizes(sizeOf func(scenarios.Step) units.Size) (smallest, largest units.Size) {
	maker := p.kind.Verbs()[slices.IndexFunc(p.kind.Verbs(), func(v Verb) bool { return v.Makes })].Name
	smallest = units.Unlimited
	for _, s := range p.Steps {
		if s.Do == maker {
			smallest, largest = min(smallest, sizeOf(s)), max(largest, sizeOf(s))
		}
	}
	return min(smallest, largest), largest
}

func (p *Plan) checkScript(script []scenarios.Step) error {
	made := map[string]time.Duration{}
	for i, s := range script {
		if err := p.CheckStep(s, made); err != nil {
			return fmt.Errorf("workload.script.%d: %w", i, err)
		}
	}
	return nil
}

// CheckStep checks one step of a script. made has the items of the steps before it, and gains its own.
func (p *Plan) CheckStep(s scenarios.Step, made map[string]time.Duration) error {
	verbs := p.kind.Verbs()
	i := slices.IndexFunc(verbs, func(v Verb) bool { return v.Name == s.Do })
	if i < 0 {
		var names []string
		for _, v := range verbs {
			names = append(names, v.Name)
		}
		return fmt.Errorf("do: %q is not one of %s", s.Do, strings.Join(names, ", "))
	}
	given := map[string]bool{"node": s.Node != "", "item": s.Item != "", "to": s.To != "", "size": s.Size > 0, "lifetime": s.Lifetime > 0, "interval": s.Interval > 0}
	for _, key := range append([]string{"node", "item"}, verbs[i].Needs...) {
		if !given[key] {
			return fmt.Errorf("%s needs %s", s.Do, key)
		}
	}
	for _, name := range []string{s.Node, s.To} {
		if _, known := p.Trace.Lookup(name); name != "" && !known {
			return fmt.Errorf("the trace has no node %q", name)
		}
	}
	switch at, exists := made[s.Item]; {
	case s.At > p.Trace.Length:
		return fmt.Errorf("at: the trace ends at %s", units.FormatDuration(p.Trace.Length))
	case s.At < p.Warmup && !verbs[i].Early:
		return fmt.Errorf("at: the warm-up lasts until %s; shorten it with warmup", units.FormatDuration(p.Warmup))
	case s.To == s.Node:
		return fmt.Errorf("node %q sends to itself", s.Node)
	case verbs[i].Makes && exists:
		return fmt.Errorf("item %q is made twice", s.Item)
	case verbs[i].Makes:
		made[s.Item] = s.At
	case !exists || at > s.At:
		return fmt.Errorf("no earlier step makes item %q", s.Item)
	}
	return nil
}

// Start schedules the steps, and returns the judge for the observer.
func (p *Plan) Start(c *clock.Clock, o *observe.Observer, down func(schemes.NodeID) bool) observe.Judge {
	n := len(p.Trace.Names)
	player := p.kind.Start(&Host{Observer: o, Plan: p, Events: c, Down: down, items: make([]int, n), requests: make([]int, n)})
	// One step is scheduled at a time, which keeps the clock's queue short.
	steps := p.Steps
	var next func()
	next = func() {
		for ; len(steps) > 0 && units.Time(steps[0].At) <= c.Now(); steps = steps[1:] {
			player.Do(p.Node(steps[0].Node), steps[0])
		}
		if len(steps) > 0 {
			c.At(units.Time(steps[0].At), clock.Late, next)
		}
	}
	c.At(0, clock.Late, next)
	return player
}

// Node returns the id of a name that has been checked.
func (p *Plan) Node(name string) schemes.NodeID {
	id, _ := p.Trace.Lookup(name)
	return schemes.NodeID(id)
}
