package emulator_test

import (
	"testing"

	"go.uber.org/goleak"

	"github.com/dtnemu/dtnemu/emulator"
	"github.com/dtnemu/dtnemu/emulator/result"
	"github.com/dtnemu/dtnemu/scenarios"
	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/builtin"
	"github.com/dtnemu/dtnemu/traces"
)

// The tests finish, fail and cancel runs. None may leave a goroutine.
func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

// load returns the first run of a scenario.
func load(tb testing.TB, scenario string, extra ...schemes.Definition) (*traces.Trace, scenarios.Settings) {
	tb.Helper()
	registry, err := builtin.Registry(extra...)
	if err != nil {
		tb.Fatal(err)
	}
	s, err := scenarios.Parse("test.yaml", []byte(scenario), scenarios.Options{Registry: registry})
	if err != nil {
		tb.Fatal(err)
	}
	trace, _, err := s.Runs[0].Settings.Trace.Load()
	if err != nil {
		tb.Fatal(err)
	}
	return trace, s.Runs[0].Settings
}

func attempt(tb testing.TB, trace *traces.Trace, settings scenarios.Settings) *result.Run {
	tb.Helper()
	r, err := emulator.Run(tb.Context(), trace, settings)
	if err != nil {
		tb.Fatal(err)
	}
	return r
}

// run makes a run that must not fail.
func run(tb testing.TB, trace *traces.Trace, settings scenarios.Settings) *result.Run {
	tb.Helper()
	r := attempt(tb, trace, settings)
	if r.Failed() {
		tb.Fatal(r.Violations[0], r.Violations[0].Stack)
	}
	return r
}

func metric(tb testing.TB, r *result.Run, name string) float64 {
	tb.Helper()
	value, exists := r.Metric(name)
	if !exists {
		tb.Fatalf("the run has no %s", name)
	}
	return value
}
