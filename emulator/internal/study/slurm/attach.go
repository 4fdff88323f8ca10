package slurm

import (
	"context"
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"slices"

	"github.com/dtnemu/dtnemu/emulator/internal/study/experiment"
)

// receiptFile is there from a job's submission until it is known to have ended.
const receiptFile = "job.json"

// receipt lets a later command go on waiting for a job whose submitter has died.
type receipt struct {
	job
	Shards []experiment.Shard `json:"shards"`
	// Runs is a hash of the keys of the experiment's runs.
	Runs string `json:"runs"`
}

func (s *submission) runsHash() string {
	hash := sha256.New()
	for _, run := range s.folder.Runs() {
		fmt.Fprintln(hash, run.Key)
	}
	return fmt.Sprintf("%x", hash.Sum(nil))
}

func (s *submission) keepReceipt(j job, shards []experiment.Shard) error {
	return s.folder.Write(filepath.Join(experiment.SlurmDir, receiptFile), func(w io.Writer) error {
		return json.NewEncoder(w).Encode(receipt{j, shards, s.runsHash()})
	})
}

// dropReceipt may fail: a stale receipt costs only a question to squeue.
func (s *submission) dropReceipt() { _ = os.Remove(s.path(receiptFile)) }

var jobNumber = regexp.MustCompile(`^\d+$`)

func (r receipt) valid() bool {
	return jobNumber.MatchString(r.ID) && !slices.ContainsFunc(r.Shards, func(s experiment.Shard) bool {
		return s.Index < 1 || s.Index > s.Of || s.Of > experiment.MaxShards
	})
}

// attach waits for the job of an earlier command, if that is still in the queue.
func (s *submission) attach(ctx context.Context) error {
	path := s.path(receiptFile)
	text, err := os.ReadFile(path)
	if errors.Is(err, fs.ErrNotExist) {
		return nil
	} else if err != nil {
		return err
	}
	var r receipt
	if json.Unmarshal(text, &r) != nil || !r.valid() {
		return fmt.Errorf("%s is damaged; remove it once no job of this folder is in the queue", path)
	}
	switch ours, err := r.stillOurs(ctx); {
	case err != nil:
		return fmt.Errorf("cannot tell whether job %s is still running, so nothing was submitted: %w\nIf it has ended, remove %s", r.job, err, path)
	case !ours:
		s.dropReceipt()
		return nil
	case r.Runs != s.runsHash():
		// Its tasks read the files that a submission would replace.
		return fmt.Errorf("job %s is still working in %s, with other settings or another build; wait for it, end it with '%s', or choose another --out",
			r.job, s.folder.Dir, r.cancelCommand())
	}
	s.Notify("attached to job %s, which an earlier command submitted: %s", r.job, list(r.Shards))
	return s.follow(ctx, r.job, r.Shards)
}
