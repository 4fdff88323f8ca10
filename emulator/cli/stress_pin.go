package cli

import (
	"fmt"
	"slices"
	"strings"

	"github.com/dtnemu/dtnemu/emulator/internal/debug/stress"
	"github.com/dtnemu/dtnemu/scenarios"
	"github.com/dtnemu/dtnemu/traces/nearest"
)

// checkPins refuses a pinned key that no subject has, or whose value would spoil the calm phase.
func (c *stressCommand) checkPins(s *scenarios.Scenario, subjects []stress.Subject) error {
	known := stress.Pinnable()
	for _, subject := range subjects {
		if err := subject.CheckPins(); err != nil {
			key, _, _ := strings.Cut(err.Error(), ": ")
			return fmt.Errorf("%s: --pin %w", s.Locate(key), err)
		}
		known = append(known, subject.Keys()...)
	}
	for _, key := range c.pinned {
		if !slices.Contains(known, key) {
			return fmt.Errorf("--pin: %.60q is no key that can be pinned; %s", key, nearest.Hint(key, slices.Compact(slices.Sorted(slices.Values(known)))))
		}
	}
	return nil
}

// tellOverrides says which of the keys that the user has set will not have their values.
func (c *stressCommand) tellOverrides(s *scenarios.Scenario, subjects []stress.Subject) {
	set := func(prefix string, keys []string) []string {
		return slices.DeleteFunc(keys, func(key string) bool { return !s.Sets(prefix+key) || slices.Contains(c.pinned, key) })
	}
	tell := func(whose string, keys []string) {
		if len(keys) > 0 {
			notice(c.cmd, fmt.Sprintf("%seach seed draws its own %s; --pin %s keeps what you set", whose, strings.Join(keys, ", "), strings.Join(keys, ",")))
		}
	}
	tell("", set("", stress.Pinnable()))
	for i, subject := range subjects {
		if label := subject.Scheme.Label; !slices.ContainsFunc(subjects[:i], func(other stress.Subject) bool { return other.Scheme.Label == label }) {
			tell(label+": ", set("schemes."+label+".", subject.Overridden()))
		}
	}
	if unused := set("", []string{"battery", "groups", "warmup", "calm", "shuffle", "seeds", "workload", "faults"}); len(unused) > 0 {
		notice(c.cmd, fmt.Sprintf("each seed picks its own %s, whatever the scenario says; 'dtnemu explore' keeps a scenario as it is", strings.Join(unused, ", ")))
	}
}
