package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"github.com/dtnemu/dtnemu/emulator/internal/debug/stress"
	"github.com/dtnemu/dtnemu/emulator/internal/study/experiment"
	"github.com/dtnemu/dtnemu/schemes"
)

type exploreCommand struct {
	cmd          *cobra.Command
	scenario     *scenarioFlags
	options      stress.Options
	depth, limit int
	out          string
}

func newExplore(registry *schemes.Registry) *cobra.Command {
	cmd := &cobra.Command{
		Use:   "explore SCENARIO",
		Short: "Try every fault, or pair of faults, on a small scenario",
		Long: `Explore makes each run of a small scenario again and again, with all protocol checks. In turn, every
frame is lost, repeated and delayed, and followed by a cut and by a crash of either end. Depth 2 also
tries every pair of these. A failure is saved as a scenario that 'dtnemu run' replays, with a log and a
sequence diagram.`,
		Example: `  dtnemu explore handshake.yaml
  dtnemu explore handshake.yaml --depth 2 --set schemes=epidemic`,
		Args: oneScenario,
	}
	x := &exploreCommand{cmd: cmd, scenario: addScenarioFlags(cmd, registry)}
	cmd.Flags().IntVar(&x.depth, "depth", 1, "add up to `N` faults to a run: 1 or 2")
	cmd.Flags().IntVar(&x.limit, "limit", stress.DefaultLimit, "refuse a scenario that would take more than about `N` runs")
	cmd.Flags().IntVar(&x.options.Workers, "workers", 0, "make `N` runs at a time (default: one for each core)")
	cmd.Flags().StringVar(&x.out, "out", "", "put the failures in `DIR` (default results/NAME-failures)")
	cmd.RunE = func(_ *cobra.Command, args []string) error { return x.run(cmd.Context(), args[0]) }
	return cmd
}

func (c *exploreCommand) run(ctx context.Context, source string) error {
	spaces, err := c.spaces(ctx, source)
	if err != nil {
		return err
	}
	prepareSmallHeap()
	var failed []string
	for _, space := range spaces {
		progress := newRunProgress(c.cmd.ErrOrStderr(), space.Runs(), 0)
		progress.notify("%s: %d frames, about %d runs", space.Name, space.Frames, space.Runs())
		c.options.Finished = progress.advance
		x, err := space.Explore(ctx, c.options)
		progress.close()
		if err != nil {
			return errors.New("interrupted")
		}
		if err := tellFailures(ctx, c.cmd, x.String(), x.Failures, func(f *stress.Failure) string {
			return filepath.Join(c.out, experiment.FileName(fmt.Sprintf("%s_x%d", x.Name, f.Seed)))
		}); err != nil {
			return err
		}
		if !x.Passed() {
			failed = append(failed, x.Name)
		}
	}
	if len(failed) > 0 {
		return failure{fmt.Errorf("the exploration was not passed by %s", strings.Join(failed, ", "))}
	}
	if _, err := fmt.Fprintln(c.cmd.OutOrStdout(), "No check was broken. The number after each name counts the runs that exercised it."); err != nil {
		return failure{err}
	}
	return nil
}

// spaces sizes up every run of the scenario, so that one that is too large stops the command before it begins.
func (c *exploreCommand) spaces(ctx context.Context, source string) ([]*stress.Space, error) {
	switch {
	case c.depth != 1 && c.depth != 2:
		return nil, fmt.Errorf("--depth must be 1 or 2, not %d", c.depth)
	case c.limit < 1:
		return nil, fmt.Errorf("--limit must be at least 1, not %d", c.limit)
	}
	if err := checkWorkersAndOut(c.cmd, c.options.Workers, c.out); err != nil {
		return nil, err
	}
	s, err := c.scenario.load(source)
	if err != nil {
		return nil, err
	}
	c.out = cmp.Or(c.out, filepath.Join("results", experiment.FileName(s.Name)+"-failures"))
	loaded, err := prepare(c.cmd, s)
	if err != nil {
		return nil, err
	}
	var spaces []*stress.Space
	total := 0
	for _, run := range s.Runs {
		if err := loaded.load(c.cmd, s, run.Settings.Trace); err != nil {
			return nil, err
		}
		space, err := stress.NewSpace(ctx, run.Name, loaded.of(run.Settings), run.Settings, c.depth, c.limit)
		if err != nil {
			return nil, err
		}
		total += space.Runs()
		if total > c.limit {
			return nil, fmt.Errorf("the first %d of the scenario's %d runs would take about %d runs to explore, and the limit is %d; take fewer seeds or schemes, or raise --limit",
				len(spaces)+1, len(s.Runs), total, c.limit)
		}
		spaces = append(spaces, space)
	}
	return spaces, nil
}
