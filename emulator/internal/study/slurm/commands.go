package slurm

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/dtnemu/dtnemu/emulator/internal/study/experiment"
	"github.com/dtnemu/dtnemu/schemes/units"
)

// Options says how to use the cluster.
type Options struct {
	// Shards is the largest number of tasks, and Workers the cores of each.
	Shards, Workers int
	// Actors is the tasks' --actors.
	Actors string
	// Retries is how often a lost shard is submitted again.
	Retries int
	// Partition, Time, Memory and Extra go to sbatch as arguments, never into the script.
	Partition, Time, Memory string
	Extra                   []string

	Notify experiment.Notify
	// Progress gets the number of finished runs.
	Progress func(done int)
}

// Check reports options that cannot work, by the names of their flags.
func (o Options) Check() error {
	switch {
	case o.Shards < 1 || o.Shards > experiment.MaxShards:
		return fmt.Errorf("--slurm-shards must be from 1 to %d, not %d", experiment.MaxShards, o.Shards)
	case o.Retries < 0:
		return fmt.Errorf("--slurm-retries must be at least 0, not %d", o.Retries)
	}
	for _, option := range o.Extra {
		if !strings.HasPrefix(option, "-") {
			return fmt.Errorf("--slurm-option %q is not an option of sbatch, such as --account=lab", option)
		}
	}
	for _, name := range []string{"sbatch", "squeue", "scancel"} {
		if _, err := exec.LookPath(name); err != nil {
			return fmt.Errorf("--slurm needs Slurm's %s, which is not on the PATH; without Slurm, use --shard and merge", name)
		}
	}
	return nil
}

// arguments puts the user's own options first, so that they cannot change what the tasks rely on.
func (o Options) arguments(name, dir string, shards []experiment.Shard) []string {
	args := slices.Concat([]string{"--job-name=dtnemu-" + experiment.FileName(name)}, o.Extra)
	limit := o.Time
	if d, err := units.ParseDuration(limit); err == nil { // Slurm counts minutes
		limit = strconv.FormatInt(int64((d+time.Minute-1)/time.Minute), 10)
	}
	for _, option := range [][2]string{{"--partition=", o.Partition}, {"--time=", limit}, {"--mem=", o.Memory}} {
		if option[1] != "" {
			args = append(args, option[0]+option[1])
		}
	}
	indexes := make([]string, len(shards))
	for i, s := range shards {
		indexes[i] = strconv.Itoa(s.Index)
	}
	return append(args, "--parsable", "--nodes=1", "--ntasks=1", "--cpus-per-task="+strconv.Itoa(o.Workers),
		"--array="+strings.Join(indexes, ","), "--chdir="+dir, "--output="+logPattern(dir), "--open-mode=append", scriptFile)
}

// logPattern sends Slurm's own messages, such as that memory ran out, to the task's log.
// Slurm expands % in the whole path, and has no way to spell a backslash there.
func logPattern(dir string) string {
	if strings.Contains(dir, `\`) {
		return os.DevNull
	}
	return strings.ReplaceAll(dir, "%", "%%") + "/task-%A-%a.log"
}

func command(ctx context.Context, dir, name string, args ...string) (string, error) {
	ctx, stop := context.WithTimeout(ctx, 2*time.Minute)
	defer stop()
	cmd := exec.CommandContext(ctx, name, args...)
	cmd.Dir = dir
	// A user's defaults for these commands are filters, which would hide our job.
	cmd.Env = slices.DeleteFunc(os.Environ(), func(v string) bool {
		return strings.HasPrefix(v, "SQUEUE_") || strings.HasPrefix(v, "SCANCEL_")
	})
	shieldFromInterrupt(cmd)
	out, err := cmd.Output()
	if exit := (*exec.ExitError)(nil); errors.As(err, &exit) && len(exit.Stderr) > 0 {
		return "", errors.New(string(bytes.TrimSpace(exit.Stderr)))
	} else if err != nil {
		return "", fmt.Errorf("%s: %w", name, err)
	}
	return strings.TrimSpace(string(out)), nil
}
