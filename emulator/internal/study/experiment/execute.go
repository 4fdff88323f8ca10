package experiment

import (
	"context"
	"fmt"

	"golang.org/x/sync/errgroup"

	"github.com/dtnemu/dtnemu/emulator/result"
	"github.com/dtnemu/dtnemu/scenarios"
	"github.com/dtnemu/dtnemu/traces"
)

// Execution says how to make runs. Its functions are called from several goroutines at once.
type Execution struct {
	Workers int
	// Run makes one run. A broken check is in its result; an error ends the experiment.
	Run func(ctx context.Context, trace *traces.Trace, settings scenarios.Settings) (*result.Run, error)
	// Finished is called once a run is in the journal.
	Finished func(*result.Run)
}

// Execute makes the runs, and appends each to the folder's journal as it finishes.
func (p *Plan) Execute(ctx context.Context, f *Folder, runs []Run, e Execution) error {
	group, running := errgroup.WithContext(ctx)
	group.SetLimit(e.Workers)
	for _, run := range runs {
		if running.Err() != nil {
			break
		}
		group.Go(func() error {
			if running.Err() != nil { // it ended while this run waited for a worker
				return nil
			}
			res, err := e.Run(running, p.traces[run.Trace], *p.settings[run.Key])
			if err != nil {
				return inputErrorf("run %s: %w", run.Name, err)
			}
			if err := f.Store(run, res); err != nil {
				return fmt.Errorf("saving run %s: %w", run.Name, err)
			}
			e.Finished(res)
			return nil
		})
	}
	err := group.Wait()
	if ctx.Err() != nil {
		return ctx.Err()
	}
	return err
}
