package emutest

import (
	"testing"

	"github.com/dtnemu/dtnemu/emulator/internal/debug/stress"
	"github.com/dtnemu/dtnemu/scenarios"
	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/builtin"
)

// Explore does what "dtnemu explore" does, at depth 1 or 2, on each run of a small scenario file. That may name the
// shipped schemes and the given ones. The error holds the scenario with the faults that break a check.
func Explore(t testing.TB, file string, depth int, extra ...schemes.Definition) {
	t.Helper()
	registry, err := builtin.Registry(extra...)
	if err != nil {
		t.Fatal(err)
	}
	s, err := scenarios.Load(file, scenarios.Options{Registry: registry})
	if err != nil {
		t.Fatal(err)
	}
	for _, run := range s.Runs {
		x, err := explore(t, run, depth)
		if err != nil {
			t.Fatalf("%s: %v", file, err)
		}
		tell(t, run.Name, x, x.Failures)
	}
}

func explore(t testing.TB, run scenarios.Run, depth int) (*stress.Exploration, error) {
	trace, _, err := run.Settings.Trace.Load()
	if err != nil {
		return nil, err
	}
	space, err := stress.NewSpace(t.Context(), run.Name, trace, run.Settings, depth, stress.DefaultLimit)
	if err != nil {
		return nil, err
	}
	return space.Explore(t.Context(), stress.Options{})
}
