package cli

import (
	"context"
	"errors"
	"fmt"
	"math"
	"path/filepath"
	"reflect"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/dtnemu/dtnemu/emulator/internal/debug/stress"
	"github.com/dtnemu/dtnemu/emulator/internal/study/experiment"
	"github.com/dtnemu/dtnemu/scenarios"
	"github.com/dtnemu/dtnemu/schemes"
)

type stressCommand struct {
	cmd      *cobra.Command
	scenario *scenarioFlags
	options  stress.Options
	out      string
	pinned   []string
}

func newStress(registry *schemes.Registry) *cobra.Command {
	cmd := &cobra.Command{
		Use:   "stress SCENARIO",
		Short: "Look for bugs in a scenario's schemes, and shrink what fails",
		Long: `Stress runs each scheme on small networks with faults and tight buffers, and then checks in a calm
phase that it has recovered. Each seed picks its own link, buffers, requests and faults; the scenario
gives the schemes, and the contacts if it has a trace file or lists them. Each broken check is cut down
to a small scenario that 'dtnemu run' replays, with a log and a sequence diagram.`,
		Example: `  dtnemu stress stress
  dtnemu stress stress --set schemes=ncl --runs 2000
  dtnemu stress stress --set schemes=ncl --set schemes.ncl.centrals=1 --pin centrals
  dtnemu stress study.yaml --seed 137 --runs 1`,
		Args: oneScenario,
	}
	s := &stressCommand{cmd: cmd, scenario: addScenarioFlags(cmd, registry)}
	cmd.Flags().IntVar(&s.options.Seeds, "runs", 200, "try `N` seeds on each scheme")
	cmd.Flags().Uint64Var((*uint64)(&s.options.First), "seed", 1, "start with seed `S`")
	cmd.Flags().IntVar(&s.options.Workers, "workers", 0, "make `N` runs at a time (default: one for each core)")
	cmd.Flags().StringVar(&s.out, "out", "", "put the failures in `DIR` (default results/NAME-failures)")
	cmd.Flags().StringSliceVar(&s.pinned, "pin", nil, "keep the scenario's value of these `KEYS` in every seed")
	cmd.Flags().BoolVar(&s.options.FailFast, "fail-fast", false, "try no more seeds on a scheme once one has failed")
	cmd.RunE = func(_ *cobra.Command, args []string) error { return s.run(cmd.Context(), args[0]) }
	return cmd
}

func (c *stressCommand) run(ctx context.Context, source string) error {
	if err := c.checkFlags(); err != nil {
		return err
	}
	s, err := c.scenario.load(source)
	if err != nil {
		return err
	}
	subjects, err := c.subjects(s)
	if err != nil {
		return err
	}
	if err := c.checkPins(s, subjects); err != nil {
		return err
	}
	c.tellOverrides(s, subjects)
	if c.out == "" {
		c.out = filepath.Join("results", experiment.FileName(s.Name)+"-failures")
	}
	prepareSmallHeap()
	var failed []string
	for _, subject := range subjects {
		v, err := c.test(ctx, subject)
		if err != nil {
			return err
		}
		if !v.Passed() {
			failed = append(failed, v.Name)
		}
	}
	if len(failed) > 0 {
		return failure{fmt.Errorf("the stress test was not passed by %s", strings.Join(failed, ", "))}
	}
	if _, err := fmt.Fprintln(c.cmd.OutOrStdout(), "No check was broken. The number after each name counts the seeds that exercised it."); err != nil {
		return failure{err}
	}
	return nil
}

func (c *stressCommand) checkFlags() error {
	switch o := c.options; {
	case o.Seeds < 1:
		return fmt.Errorf("--runs must be at least 1, not %d", o.Seeds)
	case uint64(o.First) > math.MaxInt64-uint64(o.Seeds):
		return fmt.Errorf("--seed: the last seed must be below %d", int64(math.MaxInt64))
	}
	return checkWorkersAndOut(c.cmd, c.options.Workers, c.out)
}

// subjects lists each scheme once for each of its swept parameters and traces.
func (c *stressCommand) subjects(s *scenarios.Scenario) ([]stress.Subject, error) {
	var subjects []stress.Subject
	loaded := newLoadedTraces()
	for _, run := range s.Runs {
		settings := run.Settings
		if settings.Seed != s.Runs[0].Settings.Seed {
			continue
		}
		subject := stress.Subject{Name: settings.Scheme.Label, Scheme: settings.Scheme, Pinned: c.pinned, Given: settings}
		if t := settings.Trace; t.File != "" || len(t.Contacts) > 0 {
			if err := loaded.load(c.cmd, s, t); err != nil {
				return nil, err
			}
			subject.Trace = loaded.of(settings)
			if len(subject.Trace.Contacts) == 0 {
				return nil, fmt.Errorf("%s: trace: it has no contact", s.Locate("trace"))
			}
		}
		sameLabel := func(other stress.Subject) bool { return other.Scheme.Label == subject.Scheme.Label }
		if slices.ContainsFunc(subjects, func(other stress.Subject) bool {
			return sameLabel(other) && other.Trace == subject.Trace && other.Scheme.Definition.Name == subject.Scheme.Definition.Name &&
				reflect.DeepEqual(other.Scheme.Params, subject.Scheme.Params) && other.PinsAlike(subject)
		}) {
			continue
		}
		if slices.ContainsFunc(subjects, sameLabel) {
			subject.Name = run.Name[:strings.LastIndex(run.Name, "_")]
		}
		subjects = append(subjects, subject)
	}
	return subjects, nil
}

// test tries one subject, prints its verdict and saves its failures.
func (c *stressCommand) test(ctx context.Context, subject stress.Subject) (*stress.Verdict, error) {
	progress := newRunProgress(c.cmd.ErrOrStderr(), c.options.Seeds, 0)
	c.options.Finished = progress.advance
	v, err := stress.Test(ctx, subject, c.options)
	progress.close()
	switch {
	case err != nil:
		return nil, errors.New("interrupted")
	case v.Ran == 0:
		return nil, fmt.Errorf("%s cannot run on the stress test's small networks: %w", v.Name, v.Refusal)
	}
	return v, tellFailures(ctx, c.cmd, v.String(), v.Failures, func(f *stress.Failure) string {
		return filepath.Join(c.out, experiment.FileName(fmt.Sprintf("%s_s%d", v.Name, f.Seed)))
	})
}

// tellFailures prints a verdict's text, and saves each of its failures under a stem.
func tellFailures(ctx context.Context, cmd *cobra.Command, text string, failures []*stress.Failure, stemOf func(*stress.Failure) string) (err error) {
	for _, f := range failures {
		stem := stemOf(f)
		if err = f.Save(ctx, stem); err != nil {
			text += fmt.Sprintf("\n%s", f.Scenario()) // so that it is not lost
			break
		}
		replay := "replay it: dtnemu run " + stem + ".yaml"
		if f.Violation.Check == stress.Deterministic {
			replay = "compare the digests of several runs of " + stem + ".yaml, each with a new --out, and of one with --set checks=basic"
		}
		text += fmt.Sprintf("\n  %s\n  %s\n  see it:    %s.svg and .txt\n", strings.ReplaceAll(f.String(), "\n", "\n  "), replay, stem)
	}
	_, printErr := fmt.Fprintln(cmd.OutOrStdout(), text)
	if err := errors.Join(err, printErr); err != nil {
		return failure{err}
	}
	return nil
}
