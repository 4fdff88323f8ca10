package cli

import (
	"context"
	"fmt"
	"io"
	"os"

	"github.com/dtnemu/dtnemu/emulator/internal/debug/messagelog"
	"github.com/dtnemu/dtnemu/emulator/internal/run/engine"
	"github.com/dtnemu/dtnemu/emulator/internal/run/observe"
	"github.com/dtnemu/dtnemu/emulator/internal/study/experiment"
	"github.com/dtnemu/dtnemu/emulator/result"
	"github.com/dtnemu/dtnemu/scenarios"
	"github.com/dtnemu/dtnemu/traces"
)

// replay makes a run again, and tells record all that happens.
func replay(ctx context.Context, trace *traces.Trace, settings scenarios.Settings, record func(observe.Entry)) (*result.Run, error) {
	e, err := engine.New(trace, settings)
	if err != nil {
		return nil, err
	}
	e.Record = record
	return e.Run(ctx)
}

// writeMessageLogs replays each run of the folder, so that reused runs and those made on a cluster get a log too.
func (r *runCommand) writeMessageLogs(ctx context.Context, s *scenarios.Scenario, loaded *loadedTraces, folder *experiment.Folder) error {
	if err := os.MkdirAll(folder.Path(experiment.MessagesDir), 0o755); err != nil {
		return err
	}
	settings := map[string]scenarios.Settings{}
	for _, run := range s.Runs {
		settings[run.Name] = run.Settings
	}
	progress := newRunProgress(r.cmd.ErrOrStderr(), len(folder.Runs()), 0)
	defer progress.close()
	for _, run := range folder.Runs() {
		stored, err := folder.Result(run, 0)
		if err != nil {
			return err
		}
		if err := folder.Write(run.MessageLog(), func(w io.Writer) error {
			trace := loaded.of(settings[run.Name])
			again, err := replay(ctx, trace, settings[run.Name], messagelog.New(w, trace.Origin).Record)
			if err == nil && again.Digest != stored.Digest {
				progress.notify("notice: %s is not deterministic, so its log is not that of the run in the tables", run.Name)
			}
			return err
		}); err != nil {
			return fmt.Errorf("--messages: %w", err)
		}
		progress.finished(stored)
	}
	progress.notify("messages: %s", folder.Path(experiment.MessagesDir))
	return nil
}
