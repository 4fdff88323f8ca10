package stress

import (
	"context"
	"reflect"
	"slices"
	"strings"
	"time"

	"github.com/dtnemu/dtnemu/emulator/result"
	"github.com/dtnemu/dtnemu/scenarios"
	"github.com/dtnemu/dtnemu/schemes/units"
)

const (
	// These two bound the runs of one shrinking, and the frames in them. They are counts, so that the result does not depend on the machine.
	maxAttempts, maxFrames = 4000, 2_000_000
	// maxRepeats is how often a case is run before it passes for deterministic.
	maxRepeats = 6
)

// shrinker looks for a smaller case that breaks the same check.
type shrinker struct {
	ctx       context.Context
	best      Case
	violation result.Violation
	attempts  int
	frames    int64
	// calm is the time from which contacts and steps stay. Without them a correct scheme would fail a liveness check too.
	calm time.Duration
}

// shrink returns a small case that breaks the same check, and its violation.
func shrink(ctx context.Context, c Case, v result.Violation) (Case, result.Violation) {
	s := &shrinker{ctx: ctx, best: c, violation: v, calm: c.settings.Calm.Duration}
	if s.try(func(c *Case) { c.settings.Calm = units.Span{} }) {
		s.calm = c.length + 1
	}
	for before := (Case{}); before.Size() != s.best.Size(); {
		before = s.best
		s.dropFuture()
		reduce(s, func(c *Case) *[]scenarios.Fault { return &c.settings.Faults }, func(scenarios.Fault) bool { return true }, nil)
		s.dropNodes()
		reduce(s, func(c *Case) *[]scenarios.Step { return &c.settings.Workload.Script },
			func(step scenarios.Step) bool { return step.At < s.calm }, dropOrphans(s.best.settings.Workload.Script))
		reduce(s, func(c *Case) *[]contact { return &c.contacts }, func(k contact) bool { return k.start < s.calm }, nil)
		s.simplify()
	}
	return s.best, s.violation
}

// try keeps a change if the check still breaks. The change must copy a slice before it writes to it.
func (s *shrinker) try(change func(*Case)) bool {
	c := s.best
	change(&c)
	unchanged := slices.Equal(c.names, s.best.names) && slices.Equal(c.contacts, s.best.contacts) &&
		reflect.DeepEqual(plain(c.settings), plain(s.best.settings))
	if unchanged || s.attempts >= maxAttempts || s.frames >= maxFrames || s.ctx.Err() != nil {
		return false
	}
	s.attempts++
	v := s.breaks(c)
	if v != nil {
		s.best, s.violation = c, *v
	}
	return v != nil
}

// plain leaves out the scheme's functions, which never equal each other.
func plain(s scenarios.Settings) scenarios.Settings {
	s.Scheme = scenarios.Scheme{Params: s.Scheme.Params}
	return s
}

func (s *shrinker) breaks(c Case) *result.Violation {
	r, err := c.Run(s.ctx, nil)
	if err != nil {
		return nil
	}
	s.frames += frames(r)
	switch {
	case s.violation.Check == Deterministic:
		for range maxRepeats {
			if v, _ := c.repeat(s.ctx, r); v != nil { // the only error left is the context's
				return v
			}
		}
	case r.Failed() && r.Violations[0].Check == s.violation.Check:
		return &r.Violations[0]
	}
	return nil
}

func without[T any](list []T, drop func(T) bool) []T {
	return slices.DeleteFunc(append([]T{}, list...), drop) // never nil, which is not an empty script
}

// dropFuture takes out what comes after the violation.
func (s *shrinker) dropFuture() {
	end := time.Duration(s.violation.At)
	s.try(func(c *Case) {
		c.contacts = without(c.contacts, func(k contact) bool { return k.start > end && k.start < s.calm })
		c.settings.Workload.Script = without(c.settings.Workload.Script, func(step scenarios.Step) bool { return step.At > end && step.At < s.calm })
	})
}

// reduce takes runs of entries out of a list, long ones first. Only a leading part of the list may be removable.
func reduce[T any](s *shrinker, list func(*Case) *[]T, removable func(T) bool, repair func(*Case)) {
	open := func() (n int) {
		for _, entry := range *list(&s.best) {
			n += count(removable(entry))
		}
		return n
	}
	for chunk := open(); chunk > 0; chunk = min(chunk-1, (chunk+1)/2) {
		for end := open(); end > 0; end = min(end-chunk, open()) {
			s.try(func(c *Case) {
				*list(c) = slices.Delete(slices.Clone(*list(c)), max(0, end-chunk), end)
				if repair != nil {
					repair(c)
				}
			})
		}
	}
}

// dropOrphans returns a change that takes out the steps on each item whose first step in the script has gone.
func dropOrphans(script []scenarios.Step) func(*Case) {
	makers := map[string]scenarios.Step{}
	for _, step := range slices.Backward(script) {
		makers[step.Item] = step
	}
	return func(c *Case) {
		left := c.settings.Workload.Script
		c.settings.Workload.Script = without(left, func(step scenarios.Step) bool { return !slices.Contains(left, makers[step.Item]) })
	}
}

// dropNodes takes each node out, or lets another play its part.
func (s *shrinker) dropNodes() {
	for _, name := range slices.Backward(s.best.names) {
		if len(s.best.names) <= 2 {
			return
		}
		gone := s.try(func(c *Case) { c.replace(name, "", s.calm) })
		for _, heir := range s.best.names {
			gone = gone || (heir != name && s.try(func(c *Case) { c.replace(name, heir, s.calm) }))
		}
	}
}

// replace takes a node out. Its steps and faults, and its contacts before the calm phase, go to the heir if there is one.
func (c *Case) replace(node, heir string, calm time.Duration) {
	rename := func(name string) string {
		if name == node {
			return heir
		}
		return name
	}
	old := *c
	c.names = without(c.names, func(name string) bool { return name == node })
	c.contacts = without(c.contacts, func(k contact) bool { return k.a == node || k.b == node })
	for _, k := range old.contacts {
		if a, b := rename(k.a), rename(k.b); heir != "" && (k.a == node || k.b == node) && a != b && k.start < calm {
			c.add(contact{a, b, k.start, k.end, k.rate})
		}
	}
	c.sort()

	c.settings.Workload.Script = []scenarios.Step{}
	var renamed []scenarios.Step
	for _, step := range old.settings.Workload.Script {
		addressed := step.To != ""
		step.Node, step.To = rename(step.Node), rename(step.To)
		renamed = append(renamed, step)
		if step.Node != "" && step.Node != step.To && addressed == (step.To != "") {
			c.settings.Workload.Script = append(c.settings.Workload.Script, step)
		}
	}
	dropOrphans(renamed)(c)

	c.settings.Groups = nil
	for _, g := range old.settings.Groups {
		g.Nodes = strings.Join(without(strings.Split(g.Nodes, ","), func(name string) bool { return name == node }), ",")
		if g.Nodes != "" {
			c.settings.Groups = append(c.settings.Groups, g)
		}
	}

	c.settings.Faults = nil
	for _, f := range old.settings.Faults {
		if names := strings.Split(f.Nodes, ","); slices.Contains(names, node) {
			names = append(without(names, func(name string) bool { return name == node || name == heir }), heir)
			f.Nodes = strings.Trim(strings.Join(names, ","), ",")
			if f.Nodes == "" {
				continue
			}
		}
		c.settings.Faults = append(c.settings.Faults, f)
	}
}

// simplify puts plain values in place of those that the failure does not need.
func (s *shrinker) simplify() {
	unlimited := scenarios.SizeRange{Min: units.Unlimited, Max: units.Unlimited}
	s.try(func(c *Case) { c.settings.Shuffle = 0 })
	s.try(func(c *Case) { c.settings.Groups = nil })
	s.try(func(c *Case) { c.settings.Link.Sharing = scenarios.NoSharing })
	s.try(func(c *Case) { c.settings.Link.Setup = 0 })
	s.try(func(c *Case) {
		c.contacts, c.settings.Link.ContactRates = slices.Clone(c.contacts), false
		for i := range c.contacts {
			c.contacts[i].rate = 0
		}
	})
	s.try(func(c *Case) { c.settings.Battery = unlimited })
	s.try(func(c *Case) { c.settings.Buffer = unlimited })
	s.try(func(c *Case) { c.settings.Transit = scenarios.DefaultTransit })
	s.try(func(c *Case) { c.settings.Link.Rate = units.UnlimitedRate })
	s.try(func(c *Case) { c.settings.Link.Latency = time.Millisecond })
	for i, f := range s.best.settings.Faults {
		// A fault that always fires does not depend on the frames before it, so more of those can go.
		if f.Probability > 0 {
			s.try(func(c *Case) {
				c.settings.Faults = slices.Clone(c.settings.Faults)
				c.settings.Faults[i].Probability = 1
			})
		}
	}
}
