package cli

import (
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"runtime"

	"github.com/spf13/cobra"

	"github.com/dtnemu/dtnemu/emulator/internal/run/engine"
	"github.com/dtnemu/dtnemu/emulator/internal/study/experiment"
	"github.com/dtnemu/dtnemu/emulator/result"
	"github.com/dtnemu/dtnemu/scenarios"
	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/traces"
)

type runCommand struct {
	cmd      *cobra.Command
	scenario *scenarioFlags
	out      string
	workers  int
	actors   actorsFlag
	requests bool
	messages messageFlags
	shard    string
	reuse    string
	cluster  slurmFlags
}

func newRun(registry *schemes.Registry) *cobra.Command {
	cmd := &cobra.Command{
		Use:   "run SCENARIO",
		Short: "Run a scenario and compare its schemes",
		Long: `Run makes every run of a scenario, prints the main figures, and writes tables, charts and
report.html to the result folder. Runs that the folder already holds are not made again,
so an interrupted experiment goes on where it stopped.`,
		Example: `  dtnemu run quickstart
  dtnemu run study.yaml --trace contacts.csv --set seeds=20 --out results/study
  dtnemu run study.yaml --shard 2/8
  dtnemu run study.yaml --slurm --slurm-partition short --slurm-time 2h`,
		Args: oneScenario,
	}
	r := &runCommand{cmd: cmd, scenario: addScenarioFlags(cmd, registry), actors: directActors}
	cmd.Flags().StringVar(&r.out, "out", "", "put the results in `DIR` (default results/NAME)")
	cmd.Flags().IntVar(&r.workers, "workers", 0, "make `N` runs at a time (default: one for each core)")
	cmd.Flags().Var(&r.actors, "actors", "the actors' `MAILBOX`: direct, or standard for Proto.Actor's own, which is slower and gives the same results")
	addRequestsFlag(cmd, &r.requests)
	r.messages.add(cmd)
	cmd.Flags().StringVar(&r.shard, "shard", "", "make only part `I/N` of the runs, for 'dtnemu merge'")
	cmd.Flags().StringVar(&r.reuse, "reuse", "", "take equal runs from the result folders in `DIR`")
	r.cluster.add(cmd)
	cmd.RunE = func(_ *cobra.Command, args []string) error { return r.run(cmd.Context(), args[0]) }
	return cmd
}

func (r *runCommand) run(ctx context.Context, source string) error {
	shard, err := r.checkFlags()
	if err != nil {
		return err
	}
	s, err := r.scenario.load(source)
	if err != nil {
		return err
	}
	if err := r.cluster.check(r.cmd, s); err != nil {
		return err
	}
	heap := prepareSmallHeap()
	loaded, err := prepare(r.cmd, s)
	if err != nil {
		return err
	}
	if err := r.messages.check(r.cmd, s, loaded); err != nil {
		return err
	}
	plan, err := experiment.NewPlan(s, loaded.of, version())
	if err != nil {
		return blame(err)
	}
	plan.Manifest.Shard = shard
	if r.out == "" {
		r.out = filepath.Join("results", experiment.FileName(s.Name))
		if !shard.IsZero() {
			r.out += "-" + shard.FolderName()
		}
	}
	folder, err := experiment.Create(ctx, r.out, plan.Manifest, notifier(r.cmd))
	if err != nil {
		return blame(err)
	}
	defer folder.Close()
	if r.messages.enabled {
		if err := folder.CheckMessageLogs(r.messages.gzip); err != nil {
			return blame(err)
		}
	}
	if r.reuse != "" {
		if err := reuseFrom(r.reuse, folder, notifier(r.cmd)); err != nil {
			return err
		}
	}
	if err := r.execute(ctx, plan, folder, heap); err != nil {
		return blame(err)
	}
	if err := folder.Compact(); err != nil {
		return blame(err)
	}
	if r.messages.enabled {
		if err := r.writeMessageLogs(ctx, s, loaded, folder); err != nil {
			return blame(err)
		}
	}
	return publish(r.cmd, folder, r.requests)
}

func (r *runCommand) checkFlags() (shard experiment.Shard, err error) {
	if err := checkWorkersAndOut(r.cmd, r.workers, r.out); err != nil {
		return shard, err
	}
	switch given := r.cmd.Flags().Changed; {
	case given("shard") && r.cluster.enabled:
		return shard, errors.New("--slurm makes its own shards, so it does not go with --shard")
	case given("shard"):
		if shard, err = experiment.ParseShard(r.shard); err != nil {
			return shard, fmt.Errorf("--shard: %w", err)
		}
	}
	return shard, nil
}

// execute makes the runs that the folder lacks, here or on the cluster.
func (r *runCommand) execute(ctx context.Context, plan *experiment.Plan, folder *experiment.Folder, heap hugePages) error {
	runs := experiment.Distinct(folder.Runs())
	missing := folder.Missing(runs)
	progress := newRunProgress(r.cmd.ErrOrStderr(), len(runs), len(runs)-len(missing))
	defer progress.close()
	if done := len(runs) - len(missing); done > 0 {
		progress.notify("reusing %d of %d runs from %s", done, len(runs), folder.Dir)
	}
	var err error
	if r.cluster.enabled {
		err = r.cluster.execute(ctx, folder, r.workers, r.actors, progress)
	} else {
		if r.workers == 0 {
			r.workers = runtime.GOMAXPROCS(0)
		}
		if len(missing) > 0 {
			prepareHeapFor(plan.Manifest.Traces[missing[0].Trace].Stats, heap)
		}
		run := func(ctx context.Context, trace *traces.Trace, settings scenarios.Settings) (*result.Run, error) {
			e, err := engine.Prepare(ctx, trace, settings)
			if err != nil {
				return nil, err
			}
			e.StandardActors = r.actors == standardActors
			e.Cores = max(1, min(r.workers, runtime.GOMAXPROCS(0))/len(missing))
			e.Progressed = progress.follow(fmt.Sprintf("%s, seed %d", settings.Scheme.Label, settings.Seed))
			return e.Run(ctx)
		}
		err = plan.Execute(ctx, folder, missing, experiment.Execution{Workers: r.workers, Run: run, Finished: progress.finished})
	}
	if ctx.Err() != nil {
		return fmt.Errorf("interrupted with %d of %d runs kept in %s; the same command makes the rest and the tables",
			len(runs)-len(folder.Missing(runs)), len(runs), folder.Dir)
	}
	return err
}
