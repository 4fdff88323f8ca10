// Package emutest tests schemes from go test. It is for users who write a scheme.
package emutest

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/dtnemu/dtnemu/emulator/internal/run/engine"
	"github.com/dtnemu/dtnemu/emulator/internal/run/observe"
	"github.com/dtnemu/dtnemu/scenarios"
	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/builtin"
)

// Transcripts runs each *.txt file of a folder as a subtest, with the shipped schemes and the given ones.
//
// A file has a scenario of one run, a line that begins with "----", and the lines that the run must log:
//
//	trace: {contacts: [a b 10s 20s]}
//	workload:
//	  script: [{at: 0s, do: send, node: a, to: b, item: m, size: 1kB, lifetime: 20s}]
//	schemes: [direct]
//	---- payload answered =success_ratio
//	10.007s a -> b payload ticket=1 + m bytes 0-1000 of 1000
//	10.007s b has the answer to m
//	success_ratio = 1
//
// The words after "----" choose what is logged: message types (delivered or
// lost), "frames" for all of them, the kinds connected, disconnected, sent,
// damaged, stored, reported, issued, answered and marked, a fact's name in kebab
// case, and "=NAME" for a metric. Violations are always logged. "@10s" hides what
// comes before that time, and "exact" gives times to the nanosecond.
//
// Message types of one name are logged with their package, as transfer.payload and
// main.payload. The word "payload" chooses both. A log that has no such packages passes too.
//
// With UPDATE_TRANSCRIPTS=1 the files are rewritten. Read what changed: a log is
// right because it follows from the protocol, not because the code wrote it.
func Transcripts(t *testing.T, folder string, extra ...schemes.Definition) {
	t.Helper()
	files, err := filepath.Glob(filepath.Join(folder, "*.txt"))
	if err != nil || len(files) == 0 {
		t.Fatalf("no transcripts in %s", folder)
	}
	for _, file := range files {
		t.Run(strings.TrimSuffix(filepath.Base(file), ".txt"), func(t *testing.T) { transcript(t, file, extra) })
	}
}

func transcript(t *testing.T, file string, extra []schemes.Definition) {
	text, err := os.ReadFile(file)
	if err != nil {
		t.Fatal(err)
	}
	scenario, rest, divided := strings.Cut(strings.ReplaceAll(string(text), "\r\n", "\n"), "\n----")
	if !divided {
		t.Fatalf("%s: no line begins with ----", file)
	}
	words, want, _ := strings.Cut(rest, "\n")
	got, bare := log(t, file, scenario, strings.Fields(words), extra)
	switch {
	case got == "":
		t.Fatalf("%s: nothing was logged, so nothing is tested", file)
	case os.Getenv("UPDATE_TRANSCRIPTS") != "":
		if err := os.WriteFile(file, []byte(scenario+"\n----"+words+"\n"+got), 0o644); err != nil {
			t.Fatal(err)
		}
	case got != want && bare != want:
		t.Errorf("%s\n--- got\n%s--- want\n%s", file, got, want)
	}
}

func prepare(t *testing.T, file, scenario string, extra []schemes.Definition) (*engine.Engine, schemes.Definition) {
	registry, err := builtin.Registry(extra...)
	if err != nil {
		t.Fatal(err)
	}
	s, err := scenarios.Parse(file+".yaml", []byte(scenario), scenarios.Options{Registry: registry})
	if err != nil {
		t.Fatal(err)
	}
	// Runs are ordered by sweep point, scheme and seed, so this is the first seed of the first scheme.
	settings := s.Runs[0].Settings
	trace, _, err := settings.Trace.Load()
	if err != nil {
		t.Fatal(err)
	}
	e, err := engine.New(trace, settings)
	if err != nil {
		t.Fatal(err)
	}
	return e, settings.Scheme.Definition
}

// log returns the run's log twice: bare leaves out the packages that tell message types of one name apart.
func log(t *testing.T, file, scenario string, words []string, extra []schemes.Definition) (qualified, bare string) {
	var out, bareOut strings.Builder
	e, scheme := prepare(t, file, scenario, extra)
	f, err := newFilter(words, scheme.Messages)
	if err != nil {
		t.Fatalf("%s: %v", file, err)
	}
	e.Record = func(entry observe.Entry) {
		if f.shows(entry) {
			fmt.Fprintf(&out, "%s %v\n", f.time(entry.At), entry)
			fmt.Fprintf(&bareOut, "%s %v\n", f.time(entry.At), withBareName(entry))
		}
	}
	r, err := e.Run(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	var metrics strings.Builder
	for _, word := range words {
		name, isMetric := strings.CutPrefix(word, "=")
		if !isMetric || r.Failed() {
			continue
		}
		switch i := slices.IndexFunc(r.Metrics, func(m schemes.Metric) bool { return m.Name == name }); {
		case i < 0:
			t.Fatalf("%s: the run has no metric %q", file, name)
		case r.Metrics[i].Exists:
			fmt.Fprintf(&metrics, "%s = %.7g\n", name, r.Metrics[i].Value)
		default:
			fmt.Fprintf(&metrics, "%s has no value\n", name)
		}
	}
	return out.String() + metrics.String(), bareOut.String() + metrics.String()
}

func withBareName(e observe.Entry) observe.Entry {
	if e.Kind == observe.Sent || e.Kind == observe.Delivered || e.Kind == observe.Lost {
		e.Name = observe.TypeName(e.Value)
	}
	return e
}
