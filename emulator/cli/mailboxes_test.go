package cli_test

import (
	"bytes"
	"encoding/json"
	"flag"
	"io"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"go.uber.org/goleak"
	"go.yaml.in/yaml/v3"

	"github.com/dtnemu/dtnemu/emulator/cli"
	"github.com/dtnemu/dtnemu/emulator/internal/study/experiment"
	xt "github.com/dtnemu/dtnemu/emulator/internal/testkit/experimenttest"
	"github.com/dtnemu/dtnemu/scenarios"
	"github.com/dtnemu/dtnemu/schemes/builtin"
)

var (
	allMailboxes  = flag.Bool("mailboxes", false, "compare the mailboxes on every bundled scenario")
	mailboxTraces = flag.String("mailboxes.traces", "", "the `folder` with the papers' traces")
	mailboxFlags  = flag.String("mailboxes.args", "", "further `flags` of dtnemu run, separated by spaces")
)

// Each scenario runs with one seed, and a paper's at the first point of its sweep.
// Without -mailboxes, which `make test-mailboxes` gives, only a small quickstart does.
func TestResultFilesAreTheSameOnBothMailboxes(t *testing.T) {
	names, extra := scenarios.Bundled(), strings.Fields(*mailboxFlags)
	if !*allMailboxes {
		names, extra = []string{"quickstart"}, []string{"--set=trace.generate.nodes=8"}
	}
	// All scenarios use one folder for each mailbox, so a run that several have is made once.
	dir := t.TempDir()
	for _, name := range names {
		t.Run(name, func(t *testing.T) {
			args := []string{"run", name, "--requests", "--set=seeds=1"}
			if strings.HasPrefix(name, "papers/") {
				if *mailboxTraces == "" {
					t.Skip("it needs a real trace")
				}
				args = append(args, "--trace-dir="+*mailboxTraces, "--set=sweep="+firstPoint(t, name))
			}
			direct := resultFiles(t, filepath.Join(dir, "direct"), slices.Concat(args, extra, []string{"--actors=direct"}))
			standard := resultFiles(t, filepath.Join(dir, "standard"), slices.Concat(args, extra, []string{"--actors=standard"}))
			xt.Same(t, standard, direct)
		})
	}
}

// resultFiles runs a command in this process, which must leave no goroutine behind.
func resultFiles(t *testing.T, out string, args []string) map[string]string {
	t.Helper()
	before := goleak.IgnoreCurrent()
	var stderr bytes.Buffer
	if status := cli.Run(t.Context(), append(args, "--out="+out), nil, io.Discard, &stderr); status != 0 {
		t.Fatalf("dtnemu %s: status %d\n%s", strings.Join(args, " "), status, &stderr)
	}
	goleak.VerifyNone(t, before)
	files := xt.Files(t, out, "*")
	// Its lines are in order of completion.
	files[experiment.JournalFile] = strings.Join(slices.Sorted(strings.Lines(files[experiment.JournalFile])), "")
	return files
}

// firstPoint returns a scenario's sweep with one value on each axis.
func firstPoint(t *testing.T, name string) string {
	registry, err := builtin.Registry()
	xt.Must(t, err)
	s, err := scenarios.Load(name, scenarios.Options{Registry: registry})
	xt.Must(t, err)
	var resolved struct {
		Sweep []struct {
			Key    string   `json:"key,omitempty"`
			Keys   []string `json:"keys,omitempty"`
			Values []any    `json:"values"`
		}
	}
	xt.Must(t, yaml.Unmarshal(s.YAML(), &resolved))
	if len(resolved.Sweep) == 0 {
		return "[]"
	}
	for i := range resolved.Sweep {
		resolved.Sweep[i].Values = resolved.Sweep[i].Values[:1]
	}
	text, err := json.Marshal(resolved.Sweep)
	xt.Must(t, err)
	return string(text)
}
