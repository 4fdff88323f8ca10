//go:build unix

package slurm_test

import (
	"bytes"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/dtnemu/dtnemu/emulator/cli"
	xt "github.com/dtnemu/dtnemu/emulator/internal/testkit/experimenttest"
	"github.com/dtnemu/dtnemu/schemes"
)

// The test binary is also the dtnemu that the tests and their tasks run.
const (
	childVariable = "DTNEMU_TEST_CHILD"
	gateVariable  = "DTNEMU_TEST_GATE"
)

func TestMain(m *testing.M) {
	if os.Getenv(childVariable) != "" {
		cli.Main(schemes.Define(schemes.Spec[xt.Params]{Name: "gated", Workload: schemes.Messages, New: newGated}))
	}
	os.Exit(m.Run())
}

// newGated holds up the task that runs level 4 for as long as the gate file exists, and writes the task's name beside it.
func newGated(_ schemes.Node, p xt.Params) schemes.Scheme {
	if gate := os.Getenv(gateVariable); p.Level == 4 && exists(gate) {
		task := os.Getenv("SLURM_ARRAY_JOB_ID") + "_" + os.Getenv("SLURM_ARRAY_TASK_ID")
		if err := errors.Join(os.WriteFile(gate+".new", []byte(task), 0o666), os.Rename(gate+".new", gate+".task")); err != nil {
			panic(err)
		}
		for exists(gate) {
			time.Sleep(20 * time.Millisecond)
		}
	}
	return schemes.Base{}
}

func exists(path string) bool {
	_, err := os.Stat(path)
	return err == nil
}

// With three shards, the first has levels 1 and 4.
const study = `
name: "it's $(a) study"
trace: {generate: {model: poisson, nodes: 6, duration: 1d}}
workload: {count: 20}
schemes: [gated]
sweep: [{key: schemes.gated.level, values: [1, 2, 3, 4, 5, 6]}]
seeds: 1
`

// user runs dtnemu in a folder of its own.
type user struct {
	*testing.T
	dir, gate string
	env       []string
}

// out would do harm in a script, and means something else in a pattern for sbatch's logs.
const out = `results '$(touch harm)' %j`

func newUser(t *testing.T, env ...string) *user {
	dir := t.TempDir()
	xt.Must(t, os.WriteFile(filepath.Join(dir, "study.yaml"), []byte(study), 0o666))
	gate := filepath.Join(dir, "gate")
	return &user{t, dir, gate, append(env, childVariable+"=1", gateVariable+"="+gate)}
}

// start begins "dtnemu run study.yaml". Its wait checks the exit status and the messages.
func (u *user) start(args ...string) (process *os.Process, wait func(status int, messages ...string)) {
	program, err := os.Executable()
	xt.Must(u, err)
	cmd := exec.CommandContext(u.Context(), program, append([]string{"run", "study.yaml", "--requests"}, args...)...)
	var stderr bytes.Buffer
	cmd.Dir, cmd.Env, cmd.Stderr = u.dir, append(os.Environ(), u.env...), &stderr
	xt.Must(u, cmd.Start())
	return cmd.Process, func(status int, messages ...string) {
		u.Helper()
		if err := cmd.Wait(); cmd.ProcessState.ExitCode() != status {
			u.Fatalf("ended with %v, want status %d:\n%s", err, status, &stderr)
		}
		for _, message := range messages {
			if !strings.Contains(stderr.String(), message) {
				u.Fatalf("no %q in:\n%s", message, &stderr)
			}
		}
	}
}

func (u *user) submit(more ...string) (*os.Process, func(int, ...string)) {
	return u.start(append([]string{"--out", out, "--slurm", "--slurm-shards=3"}, more...)...)
}

func (u *user) wantSameAsLocal() {
	u.Helper()
	_, wait := u.start("--out", "local")
	wait(0)
	for _, pattern := range []string{"*.csv", "report.html"} {
		xt.Same(u, xt.Files(u, filepath.Join(u.dir, out), pattern), xt.Files(u, filepath.Join(u.dir, "local"), pattern))
	}
	if harm := xt.Files(u, u.dir, "harm"); len(harm) > 0 {
		u.Errorf("the folder's name was run as a command: %v", harm)
	}
}

// mockCommands writes shell scripts, and returns their folder.
func mockCommands(t *testing.T, scripts map[string]string) string {
	bin := t.TempDir()
	for name, script := range scripts {
		xt.Must(t, os.WriteFile(filepath.Join(bin, name), []byte("#!/bin/sh\n"+script+"\n"), 0o777))
	}
	return bin
}

// mockCluster puts scripts on the PATH that stand for Slurm. Its sbatch runs the tasks at once, but loses the second so many times.
func mockCluster(t *testing.T, losses int) (u *user, submissions func() []string) {
	bin := mockCommands(t, map[string]string{
		"squeue":  "echo 'slurm_load_jobs error: Invalid job id specified' >&2; exit 1",
		"scancel": "exit 1",
		"sbatch": fmt.Sprintf(`echo "$*" >>"$0.log"
for argument; do case $argument in --array=*) tasks=${argument#*=};; esac; done
for task in $(echo "$tasks" | tr , ' '); do
	if [ "$task" = 2 ] && [ $(wc -l <"$0.log") -le %d ]; then
		echo 'out of memory' >task-7-2.log
	else
		SLURM_ARRAY_JOB_ID=7 SLURM_ARRAY_TASK_ID=$task sh "$argument"
	fi
done
echo '7;cluster'`, losses),
	})
	return newUser(t, "PATH="+bin+":"+os.Getenv("PATH")), func() []string {
		return strings.Split(strings.TrimSpace(xt.Files(t, bin, "*.log")["sbatch.log"]), "\n")
	}
}

func TestResubmissionIsBoundedAndLosesNothing(t *testing.T) {
	u, submissions := mockCluster(t, 2)
	_, wait := u.submit("--slurm-retries=1", "--slurm-partition=a b", "--slurm-time=90s", "--slurm-mem=4G", "--slurm-option=--account=lab")
	wait(1, "still unfinished: shard 2/3", "out of memory")
	got := submissions()
	const options = "--job-name=dtnemu-it-s-a-study --account=lab --partition=a b --time=2 --mem=4G "
	if len(got) != 2 || !strings.HasPrefix(got[0], options) || !strings.Contains(got[0], "--array=1,2,3 ") || !strings.Contains(got[1], "--array=2 ") {
		t.Fatalf("submitted %q", got)
	}

	_, wait = u.submit("--slurm-time=1-02:00:00")
	wait(0, "reusing 4 of 6 runs")
	if got := submissions(); len(got) != 3 || !strings.Contains(got[2], "--array=2 ") || !strings.Contains(got[2], "--time=1-02:00:00 ") {
		t.Fatalf("submitted %q", got)
	}
	u.wantSameAsLocal()

	_, wait = u.submit()
	wait(0, "reusing 6 of 6 runs")
	if got := submissions(); len(got) != 3 {
		t.Fatalf("a finished experiment was submitted: %q", got)
	}
}

func TestWithoutSlurmNothingIsWritten(t *testing.T) {
	u := newUser(t, "PATH="+t.TempDir())
	_, wait := u.submit()
	wait(2, "sbatch", "--shard")
	if exists(filepath.Join(u.dir, out)) {
		t.Error("the result folder was made")
	}
}
