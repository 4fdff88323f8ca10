package cli_test

import (
	"bytes"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/dtnemu/dtnemu/emulator/cli"
	"github.com/dtnemu/dtnemu/emulator/internal/study/experiment"
	xt "github.com/dtnemu/dtnemu/emulator/internal/testkit/experimenttest"
	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/builtin"
)

const smallStudy = `
trace: {generate: {model: poisson, nodes: 8, duration: 12h}}
workload: {count: 30, ttl: 1h}
schemes: [direct, epidemic]
seeds: 6
`

// studyRun is "dtnemu run" of smallStudy as a process.
type studyRun struct {
	*testing.T
	scenario string
}

func newStudyRun(t *testing.T) studyRun {
	path := filepath.Join(t.TempDir(), "study.yaml")
	xt.Must(t, os.WriteFile(path, []byte(smallStudy), 0o666))
	return studyRun{t, path}
}

func (s studyRun) command(out string, more ...string) *exec.Cmd {
	return exec.CommandContext(s.Context(), "dtnemu", append([]string{"run", s.scenario, "--requests", "--out", out}, more...)...)
}

// finish runs a command to its end, and returns all the files that must not depend on how it got there.
func (s studyRun) finish(cmd *exec.Cmd, out string) map[string]string {
	s.Helper()
	if text, err := cmd.CombinedOutput(); err != nil {
		s.Fatalf("%v\n%s", err, text)
	}
	files := xt.Files(s, out, "*")
	delete(files, experiment.JournalFile) // its lines are in order of completion
	return files
}

// startUntil starts a command, and returns once a file is there with so many lines.
func (s studyRun) startUntil(cmd *exec.Cmd, path string, lines int) {
	xt.Must(s, cmd.Start())
	for deadline := time.Now().Add(2 * time.Minute); time.Now().Before(deadline); time.Sleep(200 * time.Microsecond) {
		if text, err := os.ReadFile(path); err == nil && bytes.Count(text, []byte("\n")) >= lines {
			return
		}
	}
	s.Fatalf("%s never had %d lines", path, lines)
}

func TestResultFilesDoNotDependOnHowTheyWereMade(t *testing.T) {
	s, reference := newStudyRun(t), t.TempDir()
	want := s.finish(s.command(reference, "--workers=1"), reference)
	try := func(name string, disturb func(s studyRun, out string)) {
		t.Run(name, func(t *testing.T) {
			s, out := studyRun{t, s.scenario}, t.TempDir()
			disturb(s, out)
			xt.Same(t, s.finish(s.command(out), out), want)
		})
	}
	for _, procs := range []string{"1", "2"} {
		try("GOMAXPROCS="+procs, func(s studyRun, out string) {
			cmd := s.command(out, "--workers=5")
			cmd.Env = append(os.Environ(), "GOMAXPROCS="+procs)
			xt.Same(s, s.finish(cmd, out), want)
		})
	}
	try("killed at each stage", func(s studyRun, out string) {
		for _, stage := range []struct {
			file  string
			lines int
		}{{"journal.jsonl", 0}, {"journal.jsonl", 3}, {"journal.jsonl", 9}, {"runs.csv", 0}, {"charts/.written", 0}} {
			cmd := s.command(out)
			s.startUntil(cmd, filepath.Join(out, stage.file), stage.lines)
			_ = cmd.Process.Kill() // it may have just finished
			_ = cmd.Wait()
		}
	})
	try("two at once", func(s studyRun, out string) {
		other := s.command(out)
		xt.Must(s, other.Start())
		if text, err := s.command(out).CombinedOutput(); err != nil {
			s.Errorf("%v\n%s", err, text)
		}
		xt.Must(s, other.Wait())
		if lines := strings.Count(xt.Files(s, out, "*.jsonl")["journal.jsonl"], "\n"); lines != 1+12 {
			s.Errorf("the journal has %d lines for 12 runs", lines)
		}
	})
	if runtime.GOOS == "windows" {
		return
	}
	try("writes fail", func(s studyRun, out string) {
		for _, blocks := range []int{0, 1, 40} { // a limit on the size of files stands in for a full disk
			cmd := exec.Command("sh", append([]string{"-c", "ulimit -f " + strconv.Itoa(blocks) + `; exec "$@"`, "sh"}, s.command(out).Args...)...)
			if text, _ := cmd.CombinedOutput(); cmd.ProcessState.ExitCode() != 1 || !bytes.Contains(text, []byte("file too large")) {
				s.Errorf("with %d blocks: status %d\n%s", blocks, cmd.ProcessState.ExitCode(), text)
			}
		}
	})
	try("interrupted", func(s studyRun, out string) {
		cmd := s.command(out, "--set", "seeds=500")
		var stderr bytes.Buffer
		cmd.Stderr = &stderr
		s.startUntil(cmd, filepath.Join(out, "journal.jsonl"), 3)
		xt.Must(s, cmd.Process.Signal(os.Interrupt))
		_ = cmd.Wait()
		if cmd.ProcessState.ExitCode() != 130 || !strings.Contains(stderr.String(), "of 1000 runs kept") {
			s.Errorf("status %d\n%s", cmd.ProcessState.ExitCode(), &stderr)
		}
	})
}

type panicking struct{ schemes.Base }

func (panicking) ContactStart(schemes.NodeID) { panic("on purpose") }

func TestFailedRunIsNamedAndTheOthersFinish(t *testing.T) {
	broken := schemes.Define(schemes.Spec[struct{}]{
		Name: "broken", Workload: schemes.Messages, New: func(schemes.Node, struct{}) schemes.Scheme { return panicking{} },
	})
	out := t.TempDir()
	args := []string{"run", newStudyRun(t).scenario, "--out", out, "--set", "schemes=[broken, direct]", "--set", "seeds=2"}
	for range 2 { // the second time from the journal
		var stdout, stderr bytes.Buffer
		if status := cli.Run(t.Context(), args, nil, &stdout, &stderr, broken); status != 1 {
			t.Errorf("status %d", status)
		}
		all := stdout.String() + stderr.String()
		for _, want := range []string{"0 (2 failed)", "run broken_s1 failed: node ", "run broken_s2 failed", "on purpose", "run_test.go", "2 of 4 runs failed"} {
			if !strings.Contains(all, want) {
				t.Errorf("no %q in\n%s", want, all)
			}
		}
	}
	tables := xt.Files(t, out, "*.csv")
	if !strings.Contains(tables["runs.csv"], "\nbroken_s1,broken,broken,1,,,,,,,,,") ||
		strings.Contains(tables["summary.csv"], "broken") || !strings.Contains(tables["summary.csv"], "\ndirect,success_ratio,2,") {
		t.Errorf("got\n%s\n%s", tables["runs.csv"], tables["summary.csv"])
	}
}

// The folder is as the first release wrote it. Never make it again: a new format gets a folder of its own.
func TestFolderOfFormat1StillOpens(t *testing.T) {
	const fixture = "testdata/results-format-1"
	dir := t.TempDir()
	for _, name := range []string{experiment.ManifestFile, experiment.JournalFile} {
		xt.Must(t, os.WriteFile(filepath.Join(dir, name), []byte(xt.Files(t, fixture, name)[name]), 0o666))
	}
	var output bytes.Buffer
	if status := cli.Run(t.Context(), []string{"report", dir, "--requests"}, nil, &output, &output); status != 0 {
		t.Fatalf("status %d\n%s", status, &output)
	}
	tables := xt.Files(t, fixture, "*.csv")
	xt.Same(t, withStoredIntervals(xt.Files(t, dir, "[rsn]*.csv"), tables), tables)
	if page := xt.Files(t, dir, "*.html")["report.html"]; !strings.Contains(page, "crash") || !strings.Contains(page, "generated: poisson") {
		t.Error("the report lacks the fault or the trace")
	}

	registry, err := builtin.Registry()
	xt.Must(t, err)
	stored, err := experiment.OpenRun(dir, "epidemic_2h_s2", registry)
	xt.Must(t, err)
	if stored.Settings.Seed != 2 || stored.Settings.Scheme.Label != "epidemic" || len(stored.Result.Requests) == 0 || stored.SameBuild {
		t.Errorf("got %+v", stored)
	}
}
