// Package experimenttest fills result folders with results that a test dictates, so that no emulation is needed.
package experimenttest

import (
	"context"
	"io/fs"
	"os"
	"path/filepath"
	"testing"
	"time"

	"github.com/dtnemu/dtnemu/emulator/internal/study/experiment"
	"github.com/dtnemu/dtnemu/emulator/result"
	"github.com/dtnemu/dtnemu/scenarios"
	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/units"
	"github.com/dtnemu/dtnemu/traces"
)

// Params are those of the schemes "toy" and "base".
type Params struct {
	Level int `key:"level" doc:"changes nothing but the run's key"`
}

// Registry holds the schemes "toy" and "base".
func Registry(t testing.TB) *schemes.Registry {
	define := func(name string) schemes.Definition {
		return schemes.Define(schemes.Spec[Params]{
			Name: name, Workload: schemes.Messages, New: func(schemes.Node, Params) schemes.Scheme { return schemes.Base{} },
		})
	}
	registry, err := schemes.NewRegistry(define("toy"), define("base"))
	Must(t, err)
	return registry
}

// Must ends the test on an error.
func Must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// Plan plans a scenario.
func Plan(t testing.TB, yaml string, set ...string) *experiment.Plan {
	t.Helper()
	s, err := scenarios.Parse("study.yaml", []byte(yaml), scenarios.Options{Registry: Registry(t), Set: set})
	Must(t, err)
	loaded := map[string]*traces.Trace{}
	plan, err := experiment.NewPlan(s, func(s scenarios.Settings) *traces.Trace {
		if loaded[s.Trace.Key()] == nil {
			loaded[s.Trace.Key()], _, err = s.Trace.Load()
			Must(t, err)
		}
		return loaded[s.Trace.Key()]
	}, "v0.0.0")
	Must(t, err)
	return plan
}

// Engine stands in for the emulator.
type Engine func(scenarios.Settings) *result.Run

// Execution runs the engine.
func (e Engine) Execution(workers int) experiment.Execution {
	return experiment.Execution{
		Workers: workers,
		Run: func(_ context.Context, _ *traces.Trace, s scenarios.Settings) (*result.Run, error) {
			return e(s), nil
		},
		Finished: func(*result.Run) {},
	}
}

// Fill makes the plan's missing runs in dir, writes the tables, and returns how many runs it made.
func Fill(t testing.TB, dir string, plan *experiment.Plan, workers int, e Engine) (made int) {
	t.Helper()
	f, err := experiment.Create(t.Context(), dir, plan.Manifest, t.Logf)
	Must(t, err)
	defer f.Close()
	missing := f.Missing(f.Runs())
	Must(t, plan.Execute(t.Context(), f, missing, e.Execution(workers)))
	Must(t, f.Compact())
	r, err := f.Results()
	Must(t, err)
	Must(t, r.WriteTables(t.Context(), true))
	return len(missing)
}

// Results opens a finished folder until the test ends.
func Results(t testing.TB, dir string) *experiment.Results {
	t.Helper()
	f, err := experiment.Open(dir)
	Must(t, err)
	t.Cleanup(f.Close)
	r, err := f.Results()
	Must(t, err)
	return r
}

// Answering returns a run in which so many of ten requests are answered, the i-th after i minutes.
func Answering(answered int) *result.Run {
	const requests = 10
	minutes := func(n int) units.Time { return units.Time(time.Duration(n) * time.Minute) }
	r := &result.Run{Digest: "d1", Metrics: []schemes.Metric{
		schemes.Measured("requests", requests), schemes.Measured("answered", float64(answered)),
		schemes.Ratio("success_ratio", answered, requests), schemes.Ratio("delay_mean_s", 30*answered*(answered+1), answered),
		schemes.Measured("bound_ratio", 1), schemes.Missing("copies_mean"),
		schemes.Measured("control_bytes", 1500), schemes.Measured("data_bytes", 1e6*float64(answered)),
	}}
	for i := 1; i <= requests; i++ {
		q := result.Request{Name: "m", Node: "b", Deadline: minutes(60), Answered: units.Never, Possible: true}
		if i <= answered {
			q.Answered = minutes(i)
		}
		r.Requests = append(r.Requests, q)
		r.Timeline = append(r.Timeline, result.Sample{At: minutes(i), Values: []schemes.Metric{schemes.Ratio("success_ratio", min(i, answered), requests)}})
	}
	r.Nodes = []result.Load{{Node: "a", Sent: 2000, Battery: 1, Running: true}, {Node: "b", Received: 2000, Battery: 0.5}}
	return r
}

// Files reads the files below dir whose names match a pattern, by their relative paths.
func Files(t testing.TB, dir, pattern string) map[string]string {
	t.Helper()
	files := map[string]string{}
	Must(t, fs.WalkDir(os.DirFS(dir), ".", func(path string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() {
			return err
		}
		if matches, _ := filepath.Match(pattern, entry.Name()); matches {
			content, err := os.ReadFile(filepath.Join(dir, path))
			files[path] = string(content)
			return err
		}
		return nil
	}))
	return files
}

// Same fails the test unless two sets of files are equal, and not empty.
func Same(t testing.TB, got, want map[string]string) {
	t.Helper()
	if len(got) != len(want) || len(want) == 0 {
		t.Fatalf("got %d files, want %d", len(got), len(want))
	}
	for name := range want {
		if got[name] != want[name] {
			t.Fatalf("%s differs; got\n%.2000s\nwant\n%.2000s", name, got[name], want[name])
		}
	}
}
