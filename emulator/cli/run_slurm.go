package cli

import (
	"context"
	"errors"
	"fmt"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/dtnemu/dtnemu/emulator/internal/study/experiment"
	"github.com/dtnemu/dtnemu/emulator/internal/study/slurm"
	"github.com/dtnemu/dtnemu/scenarios"
)

// slurmFlags are the flags of run that send it to a cluster.
type slurmFlags struct {
	enabled bool
	options slurm.Options
}

func (s *slurmFlags) add(cmd *cobra.Command) {
	flags, o := cmd.Flags(), &s.options
	flags.BoolVar(&s.enabled, "slurm", false, "make the runs as a Slurm job array, wait for it and merge")
	flags.IntVar(&o.Shards, "slurm-shards", 32, "use at most `N` tasks")
	flags.StringVar(&o.Partition, "slurm-partition", "", "submit to the partition `NAME`")
	flags.StringVar(&o.Time, "slurm-time", "", "time `LIMIT` of each task, such as 2h or 02:00:00")
	flags.StringVar(&o.Memory, "slurm-mem", "", "memory `SIZE` of each task, as sbatch takes it, such as 4G")
	flags.IntVar(&o.Retries, "slurm-retries", 2, "submit a lost shard again at most `N` times")
	flags.StringArrayVar(&o.Extra, "slurm-option", nil, "pass `OPTION`, such as --account=lab, on to sbatch; may be repeated")
}

// check refuses what cannot work before anything is written or submitted.
func (s *slurmFlags) check(cmd *cobra.Command, scenario *scenarios.Scenario) (err error) {
	if !s.enabled {
		cmd.Flags().Visit(func(f *pflag.Flag) {
			if strings.HasPrefix(f.Name, "slurm-") {
				err = fmt.Errorf("--%s needs --slurm", f.Name)
			}
		})
		return err
	}
	for _, run := range scenario.Runs {
		if run.Settings.Trace.File == "-" {
			return errors.New("--slurm needs the trace in a file that the cluster's nodes can read, not on standard input")
		}
	}
	return s.options.Check()
}

func (s *slurmFlags) execute(ctx context.Context, folder *experiment.Folder, workers int, actors actorsFlag, progress *runProgress) error {
	s.options.Workers, s.options.Actors = max(workers, 1), string(actors)
	s.options.Notify, s.options.Progress = progress.notify, progress.reached
	return slurm.Execute(ctx, folder, s.options)
}
