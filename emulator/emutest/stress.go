package emutest

import (
	"testing"

	"github.com/dtnemu/dtnemu/emulator/internal/debug/stress"
	"github.com/dtnemu/dtnemu/scenarios"
	"github.com/dtnemu/dtnemu/schemes"
)

// Stress does what "dtnemu stress" does, with seeds 1 to the given number, on
// each scheme with its defaults. A scheme fails if it breaks a check or does nothing.
//
// The error holds the shrunk case as a scenario. Put that in a file for
// [Transcripts], and the bug cannot come back unseen.
func Stress(t testing.TB, seeds int, definitions ...schemes.Definition) {
	t.Helper()
	if _, err := schemes.NewRegistry(definitions...); err != nil || len(definitions) == 0 || seeds < 1 {
		t.Fatalf("emutest.Stress needs seeds and valid schemes, but got %d and %d (error: %v)", seeds, len(definitions), err)
	}
	for _, d := range definitions {
		subject := stress.Subject{Name: d.Name, Scheme: scenarios.Scheme{Label: d.Name, Definition: d, Params: d.Defaults}}
		v, err := stress.Test(t.Context(), subject, stress.Options{First: 1, Seeds: seeds})
		if err != nil {
			t.Fatal(err)
		}
		tell(t, d.Name, v, v.Failures)
	}
}

// verdict is that of a stress test or an exploration.
type verdict interface {
	Passed() bool
	String() string
}

func tell(t testing.TB, name string, v verdict, failures []*stress.Failure) {
	t.Helper()
	if v.Passed() {
		t.Log(v)
	} else {
		t.Error(v)
	}
	for _, f := range failures {
		t.Errorf("%s:\n%s%s", name, f.Scenario(), f.Violation.Stack)
	}
}
