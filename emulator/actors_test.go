package emulator_test

import (
	"reflect"
	"strings"
	"testing"

	"go.uber.org/goleak"

	"github.com/dtnemu/dtnemu/emulator/internal/run/engine"
	"github.com/dtnemu/dtnemu/emulator/result"
	"github.com/dtnemu/dtnemu/scenarios"
	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/builtin"
	"github.com/dtnemu/dtnemu/traces"
)

// bothWays makes a run on an adjusted engine and on a plain one. The results must be alike in all but a panic's stack, and no goroutine may be left.
func bothWays(t *testing.T, trace *traces.Trace, settings scenarios.Settings, adjust func(*engine.Engine)) *result.Run {
	t.Helper()
	var runs []*result.Run
	before := goleak.IgnoreCurrent()
	for _, prepare := range []func(*engine.Engine){adjust, func(*engine.Engine) {}} {
		e, err := engine.New(trace, settings)
		if err != nil {
			t.Fatal(err)
		}
		prepare(e)
		r, err := e.Run(t.Context())
		if err != nil {
			t.Fatal(err)
		}
		goleak.VerifyNone(t, before)
		for i := range r.Violations {
			r.Violations[i].Stack = ""
		}
		runs = append(runs, r)
	}
	if !reflect.DeepEqual(runs[0], runs[1]) {
		t.Errorf("%s differs from a plain run: digests %s and %s", settings.Scheme.Label, runs[0].Digest, runs[1].Digest)
	}
	return runs[0]
}

func onBothMailboxes(t *testing.T, trace *traces.Trace, settings scenarios.Settings) *result.Run {
	t.Helper()
	return bothWays(t, trace, settings, func(e *engine.Engine) { e.StandardActors = true })
}

// Each scheme of each scenario runs at the last point of its sweep, on a trace of few nodes.
func TestBundledScenariosAreTheSameOnBothMailboxes(t *testing.T) {
	registry, err := builtin.Registry()
	if err != nil {
		t.Fatal(err)
	}
	for _, name := range scenarios.Bundled() {
		if strings.HasPrefix(name, "papers/") || testing.Short() && name != "quickstart" {
			continue
		}
		t.Run(name, func(t *testing.T) {
			s, err := scenarios.Load(name, scenarios.Options{Registry: registry, Set: []string{"seeds=1", "trace.generate.nodes=7"}})
			if err != nil {
				t.Fatal(err)
			}
			last := s.Runs[len(s.Runs)-1]
			trace, _, err := last.Settings.Trace.Load()
			if err != nil {
				t.Fatal(err)
			}
			for _, run := range s.Runs {
				if reflect.DeepEqual(run.Point, last.Point) {
					onBothMailboxes(t, trace, run.Settings)
				}
			}
		})
	}
}

type fragile struct{ schemes.Base }

func (fragile) ContactStart(schemes.NodeID) { panic("broken") }

func TestPanicsOfOneInstantAreTheSameOnBothMailboxes(t *testing.T) {
	trace, settings := load(t, "trace: {contacts: [a b 5s 9s], length: 1h}\nworkload: {ttl: 1m}\nschemes: fragile", schemes.Define(schemes.Spec[struct{}]{
		Name: "fragile", Workload: schemes.Messages, New: func(schemes.Node, struct{}) schemes.Scheme { return fragile{} },
	}))
	if r := onBothMailboxes(t, trace, settings); !r.Failed() || r.Violations[0].Check != "no-panic" || r.Violations[0].Node != "a" {
		t.Errorf("want the panic of the first node, got %v", r.Violations)
	}
}
