package slurm

import (
	"context"
	"fmt"
	"regexp"
	"strings"
)

// job names a job array. Its id means something only on its cluster.
type job struct {
	ID string `json:"id"`
	// Cluster is empty for the one that Slurm's commands ask by default.
	Cluster string `json:"cluster,omitempty"`
	// Dir is the tasks' working folder, which tells the job from a later one that was given the same id.
	Dir string `json:"dir"`
}

func (j job) String() string {
	if j.Cluster == "" {
		return j.ID
	}
	return j.ID + " on " + j.Cluster
}

var submitted = regexp.MustCompile(`(?m)^(\d+)(?:;(\S*))?\s*$`)

// submit is not cancelled with its context: a job whose id was never read could not be cancelled.
func submit(ctx context.Context, dir string, args []string) (job, error) {
	out, err := command(context.WithoutCancel(ctx), dir, "sbatch", args...)
	if err != nil {
		return job{}, err
	}
	id := submitted.FindStringSubmatch(out)
	if id == nil {
		return job{}, fmt.Errorf("sbatch printed no job id, but %q", out)
	}
	return job{ID: id[1], Cluster: id[2], Dir: dir}, nil
}

// onCluster directs a command's arguments to the job's cluster.
func (j job) onCluster(args ...string) []string {
	if j.Cluster == "" {
		return args
	}
	return append([]string{"--clusters=" + j.Cluster}, args...)
}

// tasks returns a line in squeue's format for each task that is waiting, running or still ending.
func (j job) tasks(ctx context.Context, format string) ([]string, error) {
	out, err := command(ctx, "", "squeue", j.onCluster("--noheader", "--format="+format, "--jobs="+j.ID)...)
	if err != nil && strings.Contains(err.Error(), "Invalid job id") { // Slurm has forgotten it
		return nil, nil
	}
	var lines []string
	for line := range strings.Lines(out) {
		if !strings.HasPrefix(line, "CLUSTER:") { // a heading, which --noheader does not always leave out
			lines = append(lines, strings.TrimSpace(line))
		}
	}
	return lines, err
}

func (j job) queued(ctx context.Context) (bool, error) {
	tasks, err := j.tasks(ctx, "%i")
	return len(tasks) > 0, err
}

// stillOurs reports whether the job is in the queue, and its id has not passed to another.
func (j job) stillOurs(ctx context.Context) (bool, error) {
	tasks, err := j.tasks(ctx, "%i|%Z")
	if len(tasks) == 0 {
		return false, err
	}
	_, dir, known := strings.Cut(tasks[0], "|")
	return !known || dir == j.Dir, nil
}

func (j job) cancel(ctx context.Context) error {
	_, err := command(context.WithoutCancel(ctx), "", "scancel", j.onCluster(j.ID)...)
	return err
}

// cancelCommand is what a user types to cancel the job.
func (j job) cancelCommand() string { return "scancel " + strings.Join(j.onCluster(j.ID), " ") }
