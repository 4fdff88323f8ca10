//go:build unix

package slurm_test

import (
	"bytes"
	"fmt"
	"net"
	"os"
	"os/exec"
	osuser "os/user"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"

	xt "github.com/dtnemu/dtnemu/emulator/internal/testkit/experimenttest"
)

// configuration is a cluster of one node that listens only on the loopback interface.
const configuration = `ClusterName=dtnemu
SlurmctldHost=%[1]s(127.0.0.1)
SlurmctldPort=%[2]d
SlurmdPort=%[3]d
SlurmUser=%[4]s
SlurmdUser=%[4]s
StateSaveLocation=%[5]s
SlurmdSpoolDir=%[5]s/spool
SlurmctldPidFile=%[5]s/slurmctld.pid
SlurmdPidFile=%[5]s/slurmd.pid
SlurmctldLogFile=%[5]s/slurmctld.log
SlurmdLogFile=%[5]s/slurmd.log
AuthType=auth/none
CredType=cred/none
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
MailProg=/bin/true
SlurmdParameters=config_overrides
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SchedulerParameters=batch_sched_delay=0
ReturnToService=2
KillWait=1
NodeName=%[1]s NodeAddr=127.0.0.1 CPUs=4 RealMemory=4000
PartitionName=main Nodes=ALL Default=YES
PartitionName=short Nodes=ALL
`

func freePort(t *testing.T) int {
	l, err := net.Listen("tcp", "127.0.0.1:0")
	xt.Must(t, err)
	defer l.Close()
	return l.Addr().(*net.TCPAddr).Port
}

func slurm(t *testing.T, name string, args ...string) string {
	t.Helper()
	out, err := exec.Command(name, args...).CombinedOutput()
	if err != nil {
		t.Fatalf("%s %q: %v\n%s", name, args, err, out)
	}
	return strings.TrimSpace(string(out))
}

func eventually(t *testing.T, what string, holds func() bool) {
	t.Helper()
	for deadline := time.Now().Add(time.Minute); !holds(); time.Sleep(100 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatalf("gave up waiting until %s", what)
		}
	}
}

func startCluster(t *testing.T) {
	dir := t.TempDir()
	me, err := osuser.Current()
	xt.Must(t, err)
	path := filepath.Join(dir, "slurm.conf")
	// Slurm binds to the address of the host's name, which for this one is certain to be loopback.
	const host = "localhost"
	xt.Must(t, os.WriteFile(path, fmt.Appendf(nil, configuration, host, freePort(t), freePort(t), me.Username, dir), 0o666))
	t.Setenv("SLURM_CONF", path) // without it, Slurm's commands ask the DNS for a controller
	for _, daemon := range [][]string{{"slurmctld", "-D"}, {"slurmd", "-D", "-N", host}} {
		cmd := exec.Command(daemon[0], daemon[1:]...)
		var log bytes.Buffer
		cmd.Stdout, cmd.Stderr, cmd.WaitDelay = &log, &log, 5*time.Second
		xt.Must(t, cmd.Start())
		t.Cleanup(func() {
			_ = cmd.Process.Signal(syscall.SIGTERM)
			if err := cmd.Wait(); t.Failed() {
				t.Logf("%s ended with %v:\n%s", daemon[0], err, &log)
			}
		})
	}
	eventually(t, "the node is idle", func() bool { return slurm(t, "sinfo", "--noheader", "--partition=main", "--format=%T") == "idle" })
}

// heldTask closes the gate, submits, and returns once a task is waiting at the gate.
func (u *user) heldTask(args ...string) (task string, process *os.Process, wait func(int, ...string)) {
	xt.Must(u, os.WriteFile(u.gate, nil, 0o666))
	process, wait = u.submit(args...)
	eventually(u.T, "a task is at the gate", func() bool { return exists(u.gate + ".task") })
	name, err := os.ReadFile(u.gate + ".task")
	xt.Must(u, err)
	return string(name), process, wait
}

func TestRealCluster(t *testing.T) {
	if os.Getenv("DTNEMU_TEST_SLURM") == "" {
		t.Skip("it starts Slurm's daemons: run 'make test-slurm'")
	}
	startCluster(t)

	t.Run("killed task", func(t *testing.T) {
		u := newUser(t)
		task, _, wait := u.heldTask("--slurm-partition=short", "--slurm-time=10m", "--slurm-mem=500M", "--workers=1")
		if got := slurm(t, "squeue", "--noheader", "--format=%P %l %m", "--jobs="+task); got != "short 10:00 500M" {
			t.Errorf("the task's partition, time and memory are %q", got)
		}
		slurm(t, "scancel", "--signal=KILL", "--full", task)
		eventually(t, "the task is gone", func() bool { return slurm(t, "squeue", "--noheader", "--jobs="+task) == "" })
		xt.Must(t, os.Remove(u.gate))
		wait(0, "left unfinished: shard 1/3; submitting again (1 of 2)")
		u.wantSameAsLocal()
		logs := xt.Files(t, filepath.Join(u.dir, out), "task-*.log")
		if all := fmt.Sprint(logs); len(logs) != 4 || !strings.Contains(all, "reusing 1 of 2 runs") {
			t.Errorf("want four tasks, of which the last goes on from the killed one's journal: %s", all)
		}
	})

	t.Run("interrupt", func(t *testing.T) {
		u := newUser(t)
		_, process, wait := u.heldTask()
		xt.Must(t, process.Signal(os.Interrupt))
		wait(130, "cancelled job", "runs kept")
		eventually(t, "the queue is empty", func() bool { return slurm(t, "squeue", "--noheader") == "" })
		xt.Must(t, os.Remove(u.gate))
		_, wait = u.submit()
		wait(0, "reusing")
		u.wantSameAsLocal()
	})

	t.Run("lost terminal", func(t *testing.T) {
		u := newUser(t)
		_, process, wait := u.heldTask()
		xt.Must(t, process.Kill())
		wait(-1)
		_, wait = u.submit()
		time.Sleep(2 * time.Second) // for it to find the job in the queue
		xt.Must(t, os.Remove(u.gate))
		wait(0, "attached to job")
		u.wantSameAsLocal()
		if logs := xt.Files(t, filepath.Join(u.dir, out), "task-*.log"); len(logs) != 3 {
			t.Errorf("want the three tasks of one job: %s", logs)
		}
	})

	t.Run("refused submission", func(t *testing.T) {
		_, wait := newUser(t).submit("--slurm-partition=nowhere")
		wait(1, "invalid partition")
	})
}
