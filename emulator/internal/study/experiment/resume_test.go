package experiment_test

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/dtnemu/dtnemu/emulator/internal/study/experiment"
	xt "github.com/dtnemu/dtnemu/emulator/internal/testkit/experimenttest"
	"github.com/dtnemu/dtnemu/emulator/result"
	"github.com/dtnemu/dtnemu/scenarios"
	"github.com/dtnemu/dtnemu/schemes/proptest"
)

func TestOnlyChangedRunsAreMadeAgain(t *testing.T) {
	dir, inputs := t.TempDir(), t.TempDir()
	file := func(name, content string) string { return write(t, filepath.Join(inputs, name), content) }
	step := func(what string, want int, yaml string, set ...string) {
		t.Helper()
		if made := xt.Fill(t, dir, xt.Plan(t, yaml, set...), 3, engine); made != want {
			t.Errorf("%s: made %d runs, want %d", what, made, want)
		}
	}
	step("first", 9, study)
	first := tables(t, dir)
	step("again", 0, study)
	step("one more seed", 3, study, "seeds=4")
	step("another link", 9, study, "link.latency=2ms")
	step("another label", 0, strings.Replace(study, "[base,", "[{name: base, label: plain},", 1))
	step("back", 0, study)
	xt.Same(t, tables(t, dir), first)

	onFiles := func(trace, messages string) string {
		return fmt.Sprintf("{trace: {file: %q}, workload: {file: %q}, schemes: [toy], seeds: 1}", trace, messages)
	}
	const contact, message = "a b 0 100\n", "1 C M1 a b 10\n"
	step("files", 1, onFiles(file("t", contact), file("m", message)))
	step("moved files", 0, onFiles(file("t2", contact), file("m2", message)))
	step("edited trace", 1, onFiles(file("t", "a b 0 101\n"), file("m", message)))
	step("edited messages", 1, onFiles(file("t", contact), file("m", "2 C M1 a b 10\n")))
}

// A kill or a full disk cuts the journal anywhere, and a power cut can spoil any byte.
func TestDamagedJournalCostsOnlyTheDamagedRuns(t *testing.T) {
	whole, dir, plan := t.TempDir(), t.TempDir(), xt.Plan(t, study)
	xt.Fill(t, whole, plan, 1, engine)
	want, journal := tables(t, whole), xt.Files(t, whole, "*.jsonl")[experiment.JournalFile]
	firstRun := strings.Index(journal, "\n") + 1
	proptest.Check(t, func(rt *rapid.T) {
		damaged := []byte(journal[:len(journal)-rapid.IntRange(0, len(journal)).Draw(rt, "lost")])
		if len(damaged) > firstRun && rapid.Bool().Draw(rt, "spoil") {
			damaged[rapid.IntRange(firstRun, len(damaged)-1).Draw(rt, "at")] ^= 1
		}
		intact := 0
		for line := range strings.Lines(string(damaged)) {
			if strings.HasSuffix(line, "\n") && strings.Contains(journal, "\n"+line) {
				intact++
			}
		}
		write(t, filepath.Join(dir, experiment.JournalFile), string(damaged))
		if made := xt.Fill(t, dir, plan, 2, engine); made != 9-intact {
			rt.Fatalf("made %d runs with %d intact", made, intact)
		}
		xt.Same(t, tables(t, dir), want)
		if size := len(xt.Files(t, dir, "*.jsonl")[experiment.JournalFile]); size != len(journal) {
			rt.Fatalf("the journal has %d bytes, want %d", size, len(journal))
		}
	})
}

func TestInterruptionKeepsFinishedRuns(t *testing.T) {
	dir, plan := t.TempDir(), xt.Plan(t, study)
	f, err := experiment.Create(t.Context(), dir, plan.Manifest, t.Logf)
	xt.Must(t, err)
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	e, finished := xt.Engine(engine).Execution(1), 0
	e.Finished = func(*result.Run) {
		finished++
		if finished == 4 {
			cancel()
		}
	}
	if err := plan.Execute(ctx, f, f.Missing(f.Runs()), e); !errors.Is(err, context.Canceled) {
		t.Fatal(err)
	}
	_, err = f.Results()
	wantError(t, err, "lacks 5 of its 9 runs")
	f.Close()
	if made := xt.Fill(t, dir, plan, 1, engine); made != 5 {
		t.Errorf("made %d runs, want 5", made)
	}
}

func TestFailedWriteLeavesTheOldFile(t *testing.T) {
	dir := t.TempDir()
	xt.Fill(t, dir, xt.Plan(t, study), 1, engine)
	before := xt.Files(t, dir, "*")
	err := xt.Results(t, dir).Write(experiment.RunsFile, func(w io.Writer) error {
		fmt.Fprint(w, strings.Repeat("half a table", 1e4))
		return errors.New("no space left")
	})
	wantError(t, err, "runs.csv", "no space left")
	xt.Same(t, xt.Files(t, dir, "*"), before)
}

func TestSecondProcessWaitsForTheFolder(t *testing.T) {
	dir, plan := t.TempDir(), xt.Plan(t, study)
	first, err := experiment.Create(t.Context(), dir, plan.Manifest, t.Logf)
	xt.Must(t, err)
	second, err := experiment.Create(t.Context(), dir, plan.Manifest, func(string, ...any) {
		xt.Must(t, plan.Execute(t.Context(), first, first.Missing(first.Runs()), xt.Engine(engine).Execution(2)))
		first.Close()
	})
	xt.Must(t, err)
	defer second.Close()
	if missing := second.Missing(second.Runs()); len(missing) > 0 {
		t.Errorf("it went ahead without %d of the first one's runs", len(missing))
	}
}

func TestOtherPeoplesFilesAreLeftAlone(t *testing.T) {
	plan := xt.Plan(t, study)
	dir := t.TempDir()
	write(t, filepath.Join(dir, "thesis.tex"), "mine")
	xt.Fill(t, dir, plan, 1, engine)
	xt.Same(t, xt.Files(t, dir, "*.tex"), map[string]string{"thesis.tex": "mine"})

	for name, want := range map[string]string{
		"runs.csv": "would be overwritten", "experiment.json": "would be overwritten", "journal.jsonl": "not a journal",
	} {
		dir := t.TempDir()
		write(t, filepath.Join(dir, name), "{}")
		_, err := experiment.Create(t.Context(), dir, plan.Manifest, t.Logf)
		wantError(t, err, name, want)
		xt.Same(t, xt.Files(t, dir, "[^.]*"), map[string]string{name: "{}"})
	}
}

func TestNewerFormatsAreRefused(t *testing.T) {
	dir := t.TempDir()
	write(t, filepath.Join(dir, experiment.JournalFile), `{"dtnemu_journal":2}`+"\n")
	write(t, filepath.Join(dir, experiment.ManifestFile), `{"dtnemu_experiment":2,"runs":"elsewhere"}`)
	_, err := experiment.Create(t.Context(), dir, xt.Plan(t, study).Manifest, t.Logf)
	wantError(t, err, "journal.jsonl", "format 2", "newer dtnemu")
	_, err = experiment.Open(dir)
	wantError(t, err, "experiment.json", "format 2", "newer dtnemu")
}

func TestOpenRunReturnsSettingsAndTheWholeResult(t *testing.T) {
	dir := t.TempDir()
	full := func(s scenarios.Settings) *result.Run {
		r := engine(s)
		r.Notices, r.Marks = []string{"note"}, []result.Mark{{At: 5, What: "crash", Fault: true}}
		r.Coverage.Checks = []result.Count{{Name: "budget", Count: 3}}
		return r
	}
	xt.Fill(t, dir, xt.Plan(t, study), 1, full)
	stored, err := experiment.OpenRun(dir, "toy_2_s3", xt.Registry(t))
	xt.Must(t, err)
	if s := stored.Settings; s.Seed != 3 || s.Scheme.Params != (xt.Params{Level: 2}) || !stored.SameBuild {
		t.Errorf("got %+v", stored)
	}
	if want := full(stored.Settings); !reflect.DeepEqual(stored.Result, want) {
		t.Errorf("got %+v, want %+v", stored.Result, want)
	}
	_, err = experiment.OpenRun(dir, "toy_2_s33", xt.Registry(t))
	wantError(t, err, `no run "toy_2_s33"`, `toy_2_s3`)
}

func TestStoredResultDoesNotDependOnTheLabel(t *testing.T) {
	dir := t.TempDir()
	xt.Fill(t, dir, xt.Plan(t, study, "schemes=[toy, {name: base, label: renamed}]"), 1, func(s scenarios.Settings) *result.Run {
		return &result.Run{Notices: []string{s.Scheme.Label}}
	})
	if r := xt.Results(t, dir); fmt.Sprint(r.Labels, r.Notices()) != "[toy renamed] [toy base]" {
		t.Errorf("got the labels %v and the notices %v", r.Labels, r.Notices())
	}
}

func TestDeletingTheJournalStartsAfresh(t *testing.T) {
	dir, plan := t.TempDir(), xt.Plan(t, study)
	xt.Fill(t, dir, plan, 1, engine)
	xt.Must(t, os.Remove(filepath.Join(dir, experiment.JournalFile)))
	if made := xt.Fill(t, dir, plan, 1, engine); made != 9 {
		t.Errorf("made %d runs, want 9", made)
	}
}
