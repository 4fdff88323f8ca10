package faults

import (
	"fmt"
	"slices"
	"strings"

	"github.com/dtnemu/dtnemu/actors"
	"github.com/dtnemu/dtnemu/scenarios"
	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/traces/nearest"
)

// CheckNames refuses a role or a message type that no scheme of the scenario has.
// One that only some have is no mistake: a baseline has no central node to crash.
func CheckNames(s *scenarios.Scenario) error {
	var seen, roles, messages []string
	var lists [][]schemes.Message
	for _, run := range s.Runs {
		scheme := run.Settings.Scheme.Definition
		if slices.Contains(seen, scheme.Name) {
			continue
		}
		seen = append(seen, scheme.Name)
		for _, role := range scheme.Roles {
			roles = append(roles, string(role))
		}
		protocol, err := actors.NewProtocol(scheme.Messages)
		if err != nil {
			return fmt.Errorf("%s: schemes.%s: %w", s.Locate("schemes."+run.Settings.Scheme.Label), run.Settings.Scheme.Label, err)
		}
		messages, lists = append(messages, protocol.Names()...), append(lists, scheme.Messages)
	}
	isMessage := func(name string) bool {
		return slices.ContainsFunc(lists, func(list []schemes.Message) bool { return len(actors.SelectMessages(list, name)) > 0 })
	}
	check := func(i int, key, what, name string, known []string) error {
		if slices.Contains(known, name) {
			return nil
		}
		return fmt.Errorf("%s: faults.%d.%s: no scheme of the scenario has the %s %.60q; %s",
			s.Locate(fmt.Sprintf("faults.%d.%s", i, key)), i, key, what, name, nearest.Hint(name, slices.Compact(slices.Sorted(slices.Values(known)))))
	}
	for _, run := range s.Runs {
		for i, f := range run.Settings.Faults {
			var err error
			if role, byRole := roleOf(f.Nodes); byRole {
				err = check(i, "nodes", "role", string(role), roles)
			}
			if err == nil && f.Message != "" && !isMessage(f.Message) {
				err = check(i, "message", "message type", f.Message, messages)
			}
			if err != nil {
				return err
			}
		}
	}
	return nil
}

// matchMessages marks the types that a fault's message stands for, with a notice if there are several.
func (in *Injector) matchMessages(f *fault, scheme scenarios.Scheme, protocol *actors.Protocol) (marks []bool) {
	meant := actors.SelectMessages(scheme.Definition.Messages, f.Message)
	if len(meant) > 1 {
		in.notice(f, "%q is ambiguous in %s, so the fault acts on each of %s; write one of these names to choose",
			f.Message, scheme.Label, strings.Join(meant, ", "))
	}
	for _, name := range protocol.Names() {
		marks = append(marks, slices.Contains(meant, name))
	}
	return marks
}
