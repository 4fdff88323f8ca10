package cli

import (
	"context"
	"fmt"
	"os"
	"path/filepath"

	"github.com/spf13/cobra"

	"github.com/dtnemu/dtnemu/emulator/internal/debug/explain"
	"github.com/dtnemu/dtnemu/emulator/internal/study/experiment"
	"github.com/dtnemu/dtnemu/emulator/result"
	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/units"
	"github.com/dtnemu/dtnemu/traces/nearest"
)

type explainCommand struct {
	storedRun
	cmd              *cobra.Command
	request, diagram string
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
	c := &explainCommand{cmd: cmd, storedRun: storedRun{registry: registry}}
	c.addFlags(cmd)
	cmd.Flags().StringVar(&c.request, "request", "", "the `REQUEST`, as requests.csv names it")
	cmd.Flags().StringVar(&c.diagram, "diagram", "", "write the diagram to `FILE` (default DIR/explain-RUN-REQUEST.svg)")
	cmd.RunE = func(_ *cobra.Command, args []string) error { return c.explain(cmd.Context(), args[0]) }
	return cmd
}

func (c *explainCommand) explain(ctx context.Context, dir string) error {
	stored, err := c.open(dir)
	if err != nil {
		return err
	}
	request, err := c.find(stored.Result.Requests)
	if err != nil {
		return err
	}
	trace, err := c.traceOf(ctx, stored)
	if err != nil {
		return err
	}
	story := explain.New(request, stored.Workload)
	again, err := rerun(ctx, trace, stored.Settings, story.Record)
	if err != nil {
		return fmt.Errorf("run %s: %w", c.run, err)
	}
	if err := c.verify(stored, again); err != nil {
		return err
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
