// Package slurm makes an experiment's runs as a job array on a Slurm cluster.
//
// Each task is a plain "dtnemu run --shard" in a folder of its own. A shard
// counts as finished when its journal holds its runs, whatever Slurm says of the task.
package slurm

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"time"

	"github.com/dtnemu/dtnemu/emulator/internal/study/experiment"
)

const (
	scriptFile  = "task.sh"
	programFile = "dtnemu"
)

// script holds no text of the user's: a task starts in the jobs' folder, and every name is relative to that.
const script = `#!/bin/sh
exec >>"task-$SLURM_ARRAY_JOB_ID-$SLURM_ARRAY_TASK_ID.log" 2>&1
export DTNEMU_CONFIG=/dev/null
exec ./` + programFile + ` run ` + experiment.ScenarioFile + ` --workers %d --actors %s \
	--shard "$SLURM_ARRAY_TASK_ID/%d" --out "shard-$SLURM_ARRAY_TASK_ID-of-%[3]d"
`

var shardFolder = regexp.MustCompile(`^shard-\d+-of-\d+$`)

type submission struct {
	Options
	folder *experiment.Folder
	// runs holds each shard's runs, once each, by its index less one.
	runs [][]experiment.Run
}

// Execute fills the folder's journal with the runs that it lacks.
func Execute(ctx context.Context, folder *experiment.Folder, o Options) error {
	s := &submission{Options: o, folder: folder}
	s.Shards = min(s.Shards, len(experiment.Distinct(folder.Runs())))
	for i := range s.Shards {
		s.runs = append(s.runs, s.runsOf(experiment.Shard{Index: i + 1, Of: s.Shards}))
	}
	if err := s.collect(); err != nil { // an earlier submission may have left runs
		return err
	}
	if err := s.attach(ctx); err != nil {
		return err
	}
	var job job
	for attempt := 0; ; attempt++ {
		shards := s.unfinished()
		switch {
		case len(shards) == 0:
			s.cleanUp()
			return nil
		case attempt > s.Retries:
			return s.giveUp(job, shards, attempt)
		case attempt > 0:
			s.Notify("job %s left unfinished: %s; submitting again (%d of %d)", job, list(shards), attempt, s.Retries)
		}
		var err error
		if job, err = s.attempt(ctx, shards, attempt == 0); err != nil {
			return err
		}
	}
}

func (s *submission) path(name ...string) string {
	return s.folder.Path(experiment.SlurmDir, filepath.Join(name...))
}

func (s *submission) runsOf(shard experiment.Shard) []experiment.Run {
	return experiment.Distinct(s.folder.Manifest.Select(shard))
}

func (s *submission) unfinished() []experiment.Shard {
	var shards []experiment.Shard
	for i, runs := range s.runs {
		if len(s.folder.Missing(runs)) > 0 {
			shards = append(shards, experiment.Shard{Index: i + 1, Of: s.Shards})
		}
	}
	return shards
}

func (s *submission) attempt(ctx context.Context, shards []experiment.Shard, first bool) (job, error) {
	if first {
		if err := s.stage(ctx, shards); err != nil {
			return job{}, err
		}
	}
	dir, err := filepath.Abs(s.path())
	if err := errors.Join(err, ctx.Err()); err != nil {
		return job{}, err
	}
	j, err := submit(ctx, dir, s.arguments(s.folder.Manifest.Name, dir, shards))
	if err != nil {
		return job{}, err
	}
	if err := s.keepReceipt(j, shards); err != nil {
		s.Notify("a later command will not know of job %s: %v", j, err)
	}
	s.Notify("submitted job %s: %s; the logs are in %s", j, list(shards), s.path())
	return j, s.follow(ctx, j, shards)
}

// follow waits for a job and collects its runs. It cancels a job that it cannot wait for.
func (s *submission) follow(ctx context.Context, j job, shards []experiment.Shard) error {
	err := s.wait(ctx, j, shards)
	if err == nil {
		s.dropReceipt()
	} else if cancelErr := j.cancel(ctx); cancelErr != nil {
		s.Notify("job %s may still be running; end it with '%s': %v", j, j.cancelCommand(), cancelErr)
	} else {
		s.dropReceipt()
		s.Notify("cancelled job %s", j)
	}
	return errors.Join(err, s.collect())
}

// stage gives the tasks their own copies of the program and the scenario, so that
// a rebuild or an edit does not reach tasks that are still in the queue.
func (s *submission) stage(ctx context.Context, shards []experiment.Shard) error {
	for _, shard := range shards {
		if err := s.seed(ctx, shard); err != nil {
			return err
		}
	}
	staged := func(name string) string { return filepath.Join(experiment.SlurmDir, name) }
	return errors.Join(
		s.folder.WriteBytes(staged(scriptFile), fmt.Appendf(nil, script, s.Workers, s.Actors, s.Shards)),
		s.folder.WriteBytes(staged(experiment.ScenarioFile), []byte(s.folder.Manifest.Scenario)),
		s.folder.Write(staged(programFile), copyExecutable),
		os.Chmod(s.path(programFile), 0o755),
	)
}

func copyExecutable(w io.Writer) error {
	path, err := os.Executable()
	if err != nil {
		return err
	}
	file, err := os.Open(path)
	if err != nil {
		return err
	}
	defer file.Close()
	_, err = io.Copy(w, file)
	return err
}

// seed starts a shard's folder with those of its runs that are finished already.
func (s *submission) seed(ctx context.Context, shard experiment.Shard) error {
	manifest := *s.folder.Manifest
	manifest.Shard = shard
	f, err := experiment.Create(ctx, s.path(shard.FolderName()), &manifest, s.Notify)
	if err != nil {
		return err
	}
	defer f.Close()
	return f.Import(s.folder, s.runs[shard.Index-1])
}

// wait returns when the job has left the queue. It asks less often as time passes, to spare the controller.
func (s *submission) wait(ctx context.Context, job job, shards []experiment.Shard) error {
	const firstPause, longestPause, patience = 300 * time.Millisecond, 15 * time.Second, 30 * time.Minute
	tails, runs := make([]*experiment.Tail, len(shards)), make([][]experiment.Run, len(shards))
	for i, shard := range shards {
		tails[i], runs[i] = experiment.NewTail(s.path(shard.FolderName())), s.runsOf(shard)
	}
	total := len(experiment.Distinct(s.folder.Runs()))
	answered, silent := time.Now(), false
	for pause := firstPause; ; pause = min(pause*9/8, longestPause) {
		select {
		case <-ctx.Done():
			return ctx.Err()
		case <-time.After(pause):
		}
		queued, err := job.queued(ctx)
		left := 0
		for i, tail := range tails {
			left += tail.Lacks(runs[i])
		}
		s.Progress(total - left)
		switch {
		case ctx.Err() != nil:
			return ctx.Err()
		case err == nil && !queued:
			return nil
		case err == nil:
			answered, silent = time.Now(), false
		case time.Since(answered) > patience:
			return fmt.Errorf("squeue has not answered for %v: %w", patience, err)
		case !silent:
			silent = true
			s.Notify("cannot ask for job %s, still trying: %v", job, err)
		}
	}
}

func (s *submission) shardFolders() []string {
	entries, _ := os.ReadDir(s.path()) // before the first submission there is no such folder
	var dirs []string
	for _, e := range entries {
		if shardFolder.MatchString(e.Name()) {
			dirs = append(dirs, s.path(e.Name()))
		}
	}
	return dirs
}

// collect copies the shards' finished runs into the experiment's journal. A shard that cannot be opened has none.
func (s *submission) collect() error {
	for _, dir := range s.shardFolders() {
		if err := s.folder.ImportShard(dir); err != nil && !errors.As(err, new(experiment.InputError)) {
			return err
		}
	}
	return nil
}

// cleanUp removes the shards, whose runs are all in the experiment's journal now, and keeps the script and the logs.
func (s *submission) cleanUp() {
	for _, path := range append(s.shardFolders(), s.path(programFile)) {
		if err := os.RemoveAll(path); err != nil {
			s.Notify("could not tidy up: %v", err)
		}
	}
}

func (s *submission) giveUp(job job, shards []experiment.Shard, attempts int) error {
	const tailLines = 10
	log := s.path(fmt.Sprintf("task-%s-%d.log", job.ID, shards[0].Index))
	detail := "There is no " + log + ". Is the result folder on a file system that the cluster's nodes share?"
	if text, err := os.ReadFile(log); err == nil {
		lines := strings.Split(strings.TrimSpace(string(text)), "\n")
		detail = log + " ends:\n  " + strings.Join(lines[max(0, len(lines)-tailLines):], "\n  ")
	}
	return fmt.Errorf("still unfinished: %s (submissions: %d). The finished runs are kept, and the same command makes the rest.\n%s",
		list(shards), attempts, detail)
}

func list(shards []experiment.Shard) string {
	const maxNamed = 8
	if len(shards) > maxNamed {
		return fmt.Sprintf("%d of %d shards", len(shards), shards[0].Of)
	}
	names := make([]string, len(shards))
	for i, s := range shards {
		names[i] = s.String()
	}
	if len(names) == 1 {
		return "shard " + names[0]
	}
	return "shards " + strings.Join(names, ", ")
}
