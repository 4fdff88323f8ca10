package main

import (
	"testing"

	"github.com/dtnemu/dtnemu/emulator"
	"github.com/dtnemu/dtnemu/emulator/result"
	"github.com/dtnemu/dtnemu/scenarios"
	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/builtin"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func shipped(t *testing.T, name string) schemes.Definition {
	t.Helper()
	registry, err := builtin.Registry()
	must(t, err)
	d, ok := registry.Lookup(name)
	if !ok {
		t.Fatalf("no scheme %s", name)
	}
	return d
}

func load(t *testing.T, scenario string, extra ...schemes.Definition) scenarios.Settings {
	t.Helper()
	registry, err := builtin.Registry(append(extra, own...)...)
	must(t, err)
	s, err := scenarios.Parse("lab.yaml", []byte(scenario), scenarios.Options{Registry: registry})
	must(t, err)
	return s.Runs[0].Settings
}

func run(t *testing.T, settings scenarios.Settings) *result.Run {
	t.Helper()
	trace, _, err := settings.Trace.Load()
	must(t, err)
	r, err := emulator.Run(t.Context(), trace, settings)
	must(t, err)
	if r.Failed() {
		t.Fatal(r.Violations[0], r.Violations[0].Stack)
	}
	return r
}

func metric(t *testing.T, r *result.Run, name string) float64 {
	t.Helper()
	value, exists := r.Metric(name)
	if !exists {
		t.Fatalf("the run has no %s", name)
	}
	return value
}
