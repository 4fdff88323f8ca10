package scenarios_test

import (
	"reflect"
	"time"

	"github.com/dtnemu/dtnemu/scenarios"
	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/units"
)

type selection string

type timing struct {
	Horizon time.Duration `key:"horizon" above:"0s" doc:"0 is automatic"`
}

type toyParams struct {
	timing
	Centrals  int             `key:"centrals" min:"1" max:"100" doc:"number of central nodes"`
	Share     float64         `key:"share" min:"0" max:"1"`
	Push      bool            `key:"push"`
	Selection selection       `key:"selection" oneof:"global distributed"`
	Chunk     units.Size      `key:"chunk"`
	Pace      units.Rate      `key:"pace"`
	Start     units.Span      `key:"start"`
	Periods   []time.Duration `key:"periods" above:"0s"`
	Note      string          `key:"note"`
}

func toyDefaults() toyParams {
	return toyParams{Centrals: 8, Share: 0.5, Push: true, Selection: "global", Periods: []time.Duration{time.Hour}}
}

func toy[P any](name string, workload schemes.Workload, defaults P) schemes.Definition {
	return schemes.Define(schemes.Spec[P]{
		Name: name, Workload: workload, Defaults: defaults,
		New: func(schemes.Node, P) schemes.Scheme { return nil },
	})
}

func options(set ...string) scenarios.Options {
	registry, err := schemes.NewRegistry(
		toy("central", schemes.Queries, toyDefaults()),
		toy("plain", schemes.Queries, struct{}{}),
		toy("flood", schemes.Messages, struct{}{}),
	)
	if err != nil {
		panic(err)
	}
	return scenarios.Options{Registry: registry, Set: set}
}

// reporter is what the tests of testing and of rapid share.
type reporter interface {
	Helper()
	Fatalf(format string, args ...any)
}

func mustParse(t reporter, name, text string, set ...string) *scenarios.Scenario {
	t.Helper()
	s, err := scenarios.Parse(name, []byte(text), options(set...))
	if err != nil {
		t.Fatalf("%v\nin:\n%s", err, text)
	}
	return s
}

// plain drops the scheme's functions, which never compare equal.
func plain(s scenarios.Settings) scenarios.Settings {
	s.Scheme.Definition = schemes.Definition{Name: s.Scheme.Definition.Name}
	return s
}

func equal[T any](t reporter, got, want T) {
	t.Helper()
	if !reflect.DeepEqual(got, want) {
		t.Fatalf("got  %+v\nwant %+v", got, want)
	}
}

func equalRuns(t reporter, got, want *scenarios.Scenario) {
	t.Helper()
	equal(t, got.Swept, want.Swept)
	equal(t, len(got.Runs), len(want.Runs))
	for i, run := range want.Runs {
		other := got.Runs[i]
		run.Settings, other.Settings = plain(run.Settings), plain(other.Settings)
		equal(t, other, run)
	}
}

// checkRoundTrip loads what the scenario and its last run write, from another folder.
func checkRoundTrip(t reporter, s *scenarios.Scenario) {
	t.Helper()
	again := mustParse(t, "elsewhere/copy.yaml", string(s.YAML()))
	equalRuns(t, again, s)
	equal(t, []string{again.Name, again.Description}, []string{s.Name, s.Description})
	last := s.Runs[len(s.Runs)-1].Settings
	single := mustParse(t, "elsewhere/one.yaml", string(last.YAML()))
	equal(t, len(single.Runs), 1)
	equal(t, plain(single.Runs[0].Settings), plain(last))
}
