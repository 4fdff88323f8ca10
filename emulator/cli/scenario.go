package cli

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/dtnemu/dtnemu/emulator/internal/run/engine"
	"github.com/dtnemu/dtnemu/emulator/internal/run/faults"
	"github.com/dtnemu/dtnemu/scenarios"
	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/traces"
)

// scenarioFlags loads a command's SCENARIO with its --trace and --set.
type scenarioFlags struct {
	options scenarios.Options
	cmd     *cobra.Command
}

// addScenarioFlags gives cmd the flags, and completion for its argument.
func addScenarioFlags(cmd *cobra.Command, registry *schemes.Registry) *scenarioFlags {
	f := &scenarioFlags{options: scenarios.Options{Registry: registry}, cmd: cmd}
	cmd.Flags().StringVar(&f.options.TraceFile, "trace", "", "use the trace in `FILE` in place of the scenario's")
	cmd.Flags().StringVar(&f.options.TraceDir, "trace-dir", "", "find traces by name in `DIR`")
	cmd.Flags().StringArrayVar(&f.options.Set, "set", nil, "override a key, as `KEY=VALUE`; may be repeated")
	cmd.ValidArgsFunction = completeScenario
	return f
}

func (f *scenarioFlags) load(source string) (*scenarios.Scenario, error) {
	if f.cmd.Flags().Changed("trace") && f.options.TraceFile == "" {
		return nil, errors.New("--trace: the file's name is empty")
	}
	s, err := scenarios.Load(source, f.options)
	if err != nil {
		return nil, err
	}
	for _, text := range s.Notices {
		notice(f.cmd, text)
	}
	return s, faults.CheckNames(s)
}

// oneScenario is the Args of a command that takes a SCENARIO.
func oneScenario(cmd *cobra.Command, args []string) error {
	if len(args) != 1 {
		return fmt.Errorf("%s takes one SCENARIO, a file or a name from 'dtnemu list scenarios', but got %d arguments", cmd.Name(), len(args))
	}
	return nil
}

func completeScenario(_ *cobra.Command, args []string, prefix string) ([]cobra.Completion, cobra.ShellCompDirective) {
	if len(args) > 0 {
		return nil, cobra.ShellCompDirectiveNoFileComp
	}
	return withPrefix(scenarios.Bundled(), prefix), cobra.ShellCompDirectiveDefault
}

// withPrefix keeps the names that fit. Only when none does will a shell offer files.
func withPrefix(names []string, prefix string) []string {
	return slices.DeleteFunc(names, func(name string) bool { return !strings.HasPrefix(name, prefix) })
}

type loadedTrace struct {
	trace  *traces.Trace
	report *traces.Report
}

func loadTrace(ctx context.Context, source scenarios.Trace) (loadedTrace, error) {
	return interruptible(ctx, func() (l loadedTrace, err error) {
		l.trace, l.report, err = source.Load()
		return l, err
	})
}

// loadedTraces holds a scenario's traces by [scenarios.Trace.Key].
type loadedTraces struct {
	byKey   map[string]*traces.Trace
	noticed map[string]bool
}

func newLoadedTraces() *loadedTraces {
	return &loadedTraces{map[string]*traces.Trace{}, map[string]bool{}}
}

// of returns the trace that the settings name.
func (l *loadedTraces) of(s scenarios.Settings) *traces.Trace { return l.byKey[s.Trace.Key()] }

// load reads a trace unless it is there, and prints the notices that are new.
func (l *loadedTraces) load(cmd *cobra.Command, s *scenarios.Scenario, t scenarios.Trace) error {
	key := t.Key()
	if l.byKey[key] != nil {
		return nil
	}
	got, err := loadTrace(cmd.Context(), t)
	if err != nil {
		return fmt.Errorf("%s: trace: %w", s.Locate("trace"), err)
	}
	l.byKey[key] = got.trace
	report := got.report
	if report.Format != "" {
		report.Notices = append([]string{fmt.Sprintf("read as %s (%s)", report.Format, report.Layout)}, report.Notices...)
	}
	for _, notice := range report.Notices {
		if !l.noticed[notice] {
			l.noticed[notice] = true
			notifier(cmd)("trace: %s", notice)
		}
	}
	return nil
}

// prepare loads each of the scenario's traces once and checks every run on
// its trace, so that bad input stops before the first run.
func prepare(cmd *cobra.Command, s *scenarios.Scenario) (*loadedTraces, error) {
	loaded := newLoadedTraces()
	for _, run := range s.Runs {
		if run.Settings.Seed != s.Runs[0].Settings.Seed {
			continue // a seed cannot make settings wrong
		}
		if err := loaded.load(cmd, s, run.Settings.Trace); err != nil {
			return nil, err
		}
		e, err := engine.Prepare(cmd.Context(), loaded.of(run.Settings), run.Settings)
		if err := cmd.Context().Err(); err != nil {
			return nil, err
		}
		if err != nil {
			key, _, _ := strings.Cut(err.Error(), ": ") // such an error starts with the key at fault
			return nil, fmt.Errorf("%s: run %s: %w", s.Locate(key), run.Name, err)
		}
		for _, text := range e.Notices() {
			notice(cmd, text)
		}
	}
	return loaded, nil
}
