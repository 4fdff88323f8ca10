package cli

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"

	"github.com/spf13/cobra"

	"github.com/dtnemu/dtnemu/emulator/internal/debug/explain"
	"github.com/dtnemu/dtnemu/emulator/internal/study/experiment"
	"github.com/dtnemu/dtnemu/emulator/result"
	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/units"
	"github.com/dtnemu/dtnemu/traces"
	"github.com/dtnemu/dtnemu/traces/nearest"
)

type explainCommand struct {
	cmd                          *cobra.Command
	registry                     *schemes.Registry
	run, request, trace, diagram string
}

func newExplain(registry *schemes.Registry) *cobra.Command {
	cmd := &cobra.Command{
		Use:   "explain DIR --run RUN --request REQUEST",
		Short: "Tell what happened to one request of a run",
		Long: `Explain replays one run of a result folder. It prints the messages that carried a request and its
data, and who answered it or where it stopped and why, and draws the same as a sequence diagram.
Runs are named in runs.csv, and requests in requests.csv, which 'dtnemu report DIR --requests' writes.`,
		Example: `  dtnemu explain results/quickstart --run ncl_s1 --request q7.2`,
		Args:    oneFolder,
	}
	c := &explainCommand{cmd: cmd, registry: registry}
	cmd.Flags().StringVar(&c.run, "run", "", "the `RUN`, as runs.csv names it")
	cmd.Flags().StringVar(&c.request, "request", "", "the `REQUEST`, as requests.csv names it")
	cmd.Flags().StringVar(&c.trace, "trace", "", "read the run's trace from `FILE`, if it has moved")
	cmd.Flags().StringVar(&c.diagram, "diagram", "", "write the diagram to `FILE` (default DIR/explain-RUN-REQUEST.svg)")
	cmd.RunE = func(_ *cobra.Command, args []string) error { return c.explain(cmd.Context(), args[0]) }
	return cmd
}

func (c *explainCommand) explain(ctx context.Context, dir string) error {
	if c.run == "" {
		return fmt.Errorf("--run is missing: name a run of %s", filepath.Join(dir, experiment.RunsFile))
	}
	stored, err := experiment.OpenRun(dir, c.run, c.registry)
	if err != nil {
		return blame(err)
	}
	request, err := c.find(stored.Result.Requests)
	if err != nil {
		return err
	}
	trace, err := c.traceOf(ctx, stored)
	if err != nil {
		return err
	}
	story := explain.New(request)
	again, err := replay(ctx, trace, stored.Settings, story.Record)
	if err != nil {
		return fmt.Errorf("run %s: %w", c.run, err)
	}
	if again.Digest != stored.Result.Digest || !slices.Contains(again.Requests, request) {
		why := "another build of dtnemu made it; make it again with 'dtnemu run'"
		if stored.SameBuild {
			why = "an input file has changed, or the scheme is not deterministic, which 'dtnemu stress' would show"
		}
		return failure{fmt.Errorf("run %s does not replay as it ran: %s", c.run, why)}
	}
	if _, err := c.cmd.OutOrStdout().Write(story.Text(c.run, again)); err != nil {
		return failure{err}
	}
	notify := notifier(c.cmd)
	if trace.Origin != 0 {
		notify("times count from the first contact; add %s s for the trace's own", units.FormatSeconds(trace.Origin))
	}
	if c.diagram == "" {
		c.diagram = filepath.Join(dir, experiment.FileName("explain-"+c.run)+"-"+experiment.FileName(c.request)+".svg")
	}
	if err := os.WriteFile(c.diagram, story.SVG(c.run, again), 0o644); err != nil {
		return failure{fmt.Errorf("%w; choose another place with --diagram", err)}
	}
	notify("diagram: %s", c.diagram)
	return nil
}

func (c *explainCommand) find(requests []result.Request) (none result.Request, _ error) {
	var names []string
	for _, r := range requests {
		if r.Name == c.request {
			return r, nil
		}
		names = append(names, r.Name)
	}
	if c.request == "" {
		return none, fmt.Errorf("--request is missing; %s", nearest.Hint("", names))
	}
	return none, fmt.Errorf("run %s has no request %.60q; %s", c.run, c.request, nearest.Hint(c.request, names))
}

func (c *explainCommand) traceOf(ctx context.Context, stored *experiment.Stored) (*traces.Trace, error) {
	source := stored.Settings.Trace
	switch {
	case c.trace == "":
	case source.File == "":
		return nil, errors.New("--trace: the run's trace did not come from a file")
	default:
		source.File = c.trace
	}
	loaded, err := loadTrace(ctx, source)
	if ctx.Err() != nil {
		return nil, ctx.Err()
	}
	if err == nil && loaded.trace.Hash() != stored.Trace.Hash {
		err = errors.New("its contacts are not those that the run was made on")
	}
	if err != nil && source.File != "" {
		err = fmt.Errorf("%w; give the run's own with --trace FILE", err)
	}
	if err != nil {
		return nil, fmt.Errorf("the trace of run %s (%s): %w", c.run, stored.Trace.Source, err)
	}
	return loaded.trace, nil
}
