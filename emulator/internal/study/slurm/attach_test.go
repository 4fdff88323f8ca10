//go:build unix

package slurm_test

import (
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	xt "github.com/dtnemu/dtnemu/emulator/internal/testkit/experimenttest"
)

// farCluster stands for a Slurm whose jobs go to the cluster "far", and stay in its queue until the test lets them run.
type farCluster struct {
	*user
	bin string
}

func newFarCluster(t *testing.T) farCluster {
	const onlyFar = `cd "${0%/*}"; echo "$*" >>"$0.log"
case " $* " in *" --clusters=far "*) ;; *) echo 'error: Invalid job id specified' >&2; exit 1;; esac
`
	bin := mockCommands(t, map[string]string{
		"sbatch": `pwd >"${0%/*}/queue"; echo "$*" >>"$0.log"; echo '7;far'`,
		"squeue": onlyFar + `echo 'CLUSTER: far'
if [ -e go ] && [ -e queue ]; then
	(cd "$(cat queue)" && for task in 1 2 3; do SLURM_ARRAY_JOB_ID=7 SLURM_ARRAY_TASK_ID=$task sh task.sh; done)
	rm queue
elif [ -e queue ]; then
	case $* in *%Z*) echo "7_[1-3]|$(cat queue)";; *) echo '7_[1-3]';; esac
fi`,
		"scancel": onlyFar + "rm queue",
	})
	return farCluster{newUser(t, "PATH="+bin+":"+os.Getenv("PATH")), bin}
}

func (c farCluster) calls(command string) int {
	text, _ := os.ReadFile(filepath.Join(c.bin, command+".log")) // there is none before the first call
	return strings.Count(string(text), "\n")
}

// waiting submits, and returns once the command has asked for the job.
func (c farCluster) waiting(args ...string) (*os.Process, func(int, ...string)) {
	before := c.calls("squeue")
	process, wait := c.submit(args...)
	eventually(c.T, "squeue is asked", func() bool { return c.calls("squeue") > before })
	return process, wait
}

func (c farCluster) loseTerminal() {
	process, wait := c.waiting()
	xt.Must(c, process.Signal(syscall.SIGKILL))
	wait(-1)
}

func (c farCluster) release() { xt.Must(c, os.WriteFile(filepath.Join(c.bin, "go"), nil, 0o666)) }

func (c farCluster) wantSubmissions(want int) {
	c.Helper()
	if got := c.calls("sbatch"); got != want {
		c.Errorf("%d submissions, want %d", got, want)
	}
}

func TestJobIsFollowedAndCancelledOnItsCluster(t *testing.T) {
	c := newFarCluster(t)
	process, wait := c.waiting()
	xt.Must(t, process.Signal(os.Interrupt))
	wait(130, "cancelled job 7 on far")

	_, wait = c.waiting()
	c.release()
	wait(0)
	c.wantSubmissions(2)
	c.wantSameAsLocal()
}

func TestSameCommandAttachesToItsJob(t *testing.T) {
	c := newFarCluster(t)
	c.loseTerminal()

	_, wait := c.submit("--set=workload.count=21")
	wait(1, "with other settings", "scancel --clusters=far 7")

	_, wait = c.waiting("--slurm-shards=2")
	c.release()
	wait(0, "attached to job 7 on far")
	c.wantSubmissions(1)
	c.wantSameAsLocal()
}

func TestStrangerWithTheSameIDIsLeftAlone(t *testing.T) {
	c := newFarCluster(t)
	c.loseTerminal()
	xt.Must(t, os.WriteFile(filepath.Join(c.bin, "queue"), []byte("/elsewhere\n"), 0o666))

	_, wait := c.submit()
	eventually(t, "the job is submitted again", func() bool { return c.calls("sbatch") == 2 })
	c.release()
	wait(0)
}
