// Package workload plays the nodes' users, and judges whether they got what they asked for.
//
// A workload is a list of steps, generated from its parameters or given as a
// script. Generation has random streams of its own, so that all schemes face
// the same steps under one seed.
package workload

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/dtnemu/dtnemu/actors"
	"github.com/dtnemu/dtnemu/clock"
	"github.com/dtnemu/dtnemu/emulator/internal/observe"
	"github.com/dtnemu/dtnemu/scenarios"
	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/units"
	"github.com/dtnemu/dtnemu/traces"
)

// kind is one kind of workload, with its parameters.
type kind interface {
	// generate returns the steps, in any order. It may replace the plan's trace, to add a node.
	generate(p *Plan) ([]scenarios.Step, error)
	// verbs lists what a step can do.
	verbs() []verb
	// start returns the run's player.
	start(h *host) player
}

// scriptChecker is a kind with demands of its own on a script, which is the plan's steps as they were written.
type scriptChecker interface {
	checkScript(p *Plan) error
}

// checker is a kind with rules of its own, for the other settings or for a script.
type checker interface {
	check(p *Plan) error
}

// verb is one value of a step's "do".
type verb struct {
	name string
	// makes is whether the step makes its item; otherwise the item must exist.
	makes bool
	// early is whether the step may lie in the warm-up.
	early bool
	// needs lists the step's keys that may not be empty, beside node and item.
	needs []string
}

// player does the steps and judges the outcome.
type player interface {
	observe.Judge
	do(node schemes.NodeID, s scenarios.Step)
}

func kindOf(params scenarios.WorkloadParams) (kind, error) {
	switch p := params.(type) {
	case scenarios.Messages:
		return messages(p), nil
	case scenarios.Download:
		return download(p), nil
	case scenarios.Queries:
		return queries(p), nil
	case scenarios.Refresh:
		return refresh(p), nil
	}
	return nil, fmt.Errorf("workload: unknown kind %T", params)
}

// Plan is the workload of one run, before it is played.
type Plan struct {
	Trace *traces.Trace
	// Steps is in time order.
	Steps   []scenarios.Step
	Notices []string

	settings scenarios.Settings
	kind     kind
	warmup   time.Duration
}

// NewPlan generates or checks the steps of a run.
func NewPlan(trace *traces.Trace, settings scenarios.Settings) (*Plan, error) {
	p := &Plan{Trace: trace, settings: settings, warmup: settings.Warmup.Of(trace.Length)}
	if p.warmup < 0 || p.warmup >= trace.Length {
		return nil, fmt.Errorf("warmup: %v leaves nothing of a trace of %s", settings.Warmup, units.FormatDuration(trace.Length))
	}
	var err error
	if p.kind, err = kindOf(settings.Workload.Params); err != nil {
		return nil, err
	}
	script := settings.Workload.Script
	if script == nil {
		p.Steps, err = p.kind.generate(p)
	} else {
		p.Steps, err = slices.Clone(script), p.checkScript(script)
		if c, ok := p.kind.(scriptChecker); ok && err == nil {
			err = c.checkScript(p)
		}
	}
	if c, ok := p.kind.(checker); ok && err == nil {
		err = c.check(p)
	}
	if err != nil {
		return nil, err
	}
	slices.SortStableFunc(p.Steps, func(a, b scenarios.Step) int { return cmp.Compare(a.At, b.At) })
	return p, nil
}

func (p *Plan) checkScript(script []scenarios.Step) error {
	made := map[string]time.Duration{}
	for i, s := range script {
		if err := p.checkStep(s, made); err != nil {
			return fmt.Errorf("workload.script.%d: %w", i, err)
		}
	}
	return nil
}

func (p *Plan) checkStep(s scenarios.Step, made map[string]time.Duration) error {
	verbs := p.kind.verbs()
	i := slices.IndexFunc(verbs, func(v verb) bool { return v.name == s.Do })
	if i < 0 {
		var names []string
		for _, v := range verbs {
			names = append(names, v.name)
		}
		return fmt.Errorf("do: %q is not one of %s", s.Do, strings.Join(names, ", "))
	}
	given := map[string]bool{"node": s.Node != "", "item": s.Item != "", "to": s.To != "", "size": s.Size > 0, "lifetime": s.Lifetime > 0, "interval": s.Interval > 0}
	for _, key := range append([]string{"node", "item"}, verbs[i].needs...) {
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
	case s.At < p.warmup && !verbs[i].early:
		return fmt.Errorf("at: the warm-up lasts until %s; shorten it with warmup", units.FormatDuration(p.warmup))
	case s.To == s.Node:
		return fmt.Errorf("node %q sends to itself", s.Node)
	case verbs[i].makes && exists:
		return fmt.Errorf("item %q is made twice", s.Item)
	case verbs[i].makes:
		made[s.Item] = s.At
	case !exists || at > s.At:
		return fmt.Errorf("no earlier step makes item %q", s.Item)
	}
	return nil
}

// Start schedules the steps, and returns the judge for the observer.
func (p *Plan) Start(c *clock.Clock, o *observe.Observer, down func(schemes.NodeID) bool) observe.Judge {
	n := len(p.Trace.Names)
	player := p.kind.start(&host{Observer: o, plan: p, clock: c, down: down, items: make([]int, n), requests: make([]int, n)})
	// One step is scheduled at a time, which keeps the clock's queue short.
	steps := p.Steps
	var next func()
	next = func() {
		for ; len(steps) > 0 && units.Time(steps[0].At) <= c.Now(); steps = steps[1:] {
			player.do(p.node(steps[0].Node), steps[0])
		}
		if len(steps) > 0 {
			c.At(units.Time(steps[0].At), clock.Late, next)
		}
	}
	c.At(0, clock.Late, next)
	return player
}

// node returns the id of a name that has been checked.
func (p *Plan) node(name string) schemes.NodeID {
	id, _ := p.Trace.Lookup(name)
	return schemes.NodeID(id)
}

// host is what a player can do.
type host struct {
	*observe.Observer
	plan  *Plan
	clock *clock.Clock
	// down knows of this instant's crashes and restarts, which the observer has not seen yet.
	down func(schemes.NodeID) bool
	// items and requests count what each node has made.
	items, requests []int
}

func (h *host) newItemID(source schemes.NodeID) schemes.ItemID {
	h.items[source]++
	return schemes.NewItemID(source, h.items[source])
}

func (h *host) newRequestID(node schemes.NodeID) schemes.RequestID {
	h.requests[node]++
	return schemes.NewRequestID(node, h.requests[node])
}

// issue stores what the node's user made, and gives its scheme the event.
func (h *host) issue(node schemes.NodeID, e schemes.Event, made ...schemes.Data) {
	h.clock.Command(node, actors.Issue{Event: e, Made: made})
}

// flood follows what a node could spread from now until the given time.
func (h *host) flood(from schemes.NodeID, until schemes.Time) schemes.Flood {
	f := h.Flood(from)
	h.clock.At(until, clock.Late, f.Stop)
	return f
}

// inTrace reports whether a request with this deadline is made at all.
func (h *host) inTrace(deadline schemes.Time) bool {
	return deadline <= schemes.Time(h.plan.Trace.Length)
}

// wholeItems judges the workloads in which a request is answered by the arrival of its item.
type wholeItems struct {
	schemes.BaseMonitor
	*host
}

func (w wholeItems) Sample() []schemes.Metric  { return nil }
func (w wholeItems) Metrics() []schemes.Metric { return nil }

func (w wholeItems) Derives(schemes.NodeID, schemes.Data) bool { return false }

func (w wholeItems) Arrived(node, _ schemes.NodeID, d schemes.Data) {
	for _, p := range w.Waiting(node, d.Item) {
		w.Answer(p)
	}
}

// newData describes the item that a step makes.
func (w wholeItems) newData(source schemes.NodeID, s scenarios.Step) schemes.Data {
	return schemes.Data{Key: w.newItemID(source).Key(), Size: s.Size, Created: w.Now(), Expires: w.Now().Add(s.Lifetime)}
}
