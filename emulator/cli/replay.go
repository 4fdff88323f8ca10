package cli

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"

	"github.com/spf13/cobra"

	"github.com/dtnemu/dtnemu/emulator/internal/present/replay"
	"github.com/dtnemu/dtnemu/emulator/internal/present/words"
	"github.com/dtnemu/dtnemu/emulator/internal/run/engine"
	"github.com/dtnemu/dtnemu/emulator/internal/study/experiment"
	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/traces"
)

type replayCommand struct {
	storedRun
	cmd           *cobra.Command
	times         timeFlags
	nodes, output string
}

func newReplay(registry *schemes.Registry) *cobra.Command {
	cmd := &cobra.Command{
		Use:   "replay DIR --run RUN",
		Short: "Write one HTML file that plays a run",
		Long: `Replay makes one run of a result folder again, and writes a page that plays it offline: contacts,
transfers, roles, caches, batteries and faults. Pick a node, an item or a request in it to follow that.
Of a run that is too large it shows a part, and says which.`,
		Example: `  dtnemu replay results/quickstart --run ncl_s1
  dtnemu replay results/quickstart --run ncl_s1 --from 30h --until 36h --nodes 1-20 -o morning.html`,
		Args: oneFolder,
	}
	c := &replayCommand{cmd: cmd, storedRun: storedRun{registry: registry}}
	c.addFlags(cmd)
	cmd.Flags().StringVarP(&c.output, "output", "o", "", "write the page to `FILE` (default DIR/replay-RUN.html)")
	cmd.Flags().StringVar(&c.times.from, "from", "", "begin at `TIME` from the first contact, such as 30h or 50%")
	cmd.Flags().StringVar(&c.times.until, "until", "", "end at `TIME`")
	cmd.Flags().StringVar(&c.nodes, "nodes", "", "show only these `NODES`, such as 1-20,31")
	cmd.RunE = func(_ *cobra.Command, args []string) error { return c.replay(cmd.Context(), args[0]) }
	return cmd
}

func (c *replayCommand) replay(ctx context.Context, dir string) error {
	if c.cmd.Flags().Changed("output") && c.output == "" {
		return errors.New("-o: the file's name is empty")
	}
	stored, err := c.open(dir)
	if err != nil {
		return err
	}
	trace, err := c.traceOf(ctx, stored)
	if err != nil {
		return err
	}
	e, err := engine.New(trace, stored.Settings)
	if err != nil {
		return fmt.Errorf("run %s: %w", c.run, err)
	}
	trace = e.Trace()
	window, err := c.window(trace)
	if err != nil {
		return err
	}
	recorder := replay.NewRecorder(replay.Subject{
		Name: c.run, Trace: trace, Scheme: stored.Settings.Scheme.Definition, Limits: replay.DefaultLimits,
		About:  fmt.Sprintf("%s · %s · %s · seed %d", stored.Scheme, stored.Trace.Source, words.Count(len(trace.Names), "node"), stored.Seed),
		Warmup: schemes.Time(stored.Settings.Warmup.Of(trace.Length)),
	}, window, stored.Result.Nodes)
	recorder.Attach(e)
	again, err := e.Run(ctx)
	if err != nil {
		return err
	}
	if err := c.verify(stored, again); err != nil {
		return err
	}
	film := recorder.Finish(again)
	if c.output == "" {
		c.output = filepath.Join(dir, experiment.FileName("replay-"+c.run)+".html")
	}
	var page bytes.Buffer
	if err := film.Write(&page); err != nil {
		return failure{err}
	}
	if err := os.WriteFile(c.output, page.Bytes(), 0o644); err != nil {
		return failure{fmt.Errorf("%w; choose another place with -o", err)}
	}
	for _, notice := range film.Notices {
		notifier(c.cmd)("notice: %s", notice)
	}
	notifier(c.cmd)("replay: %s", c.output)
	return nil
}

func (c *replayCommand) window(trace *traces.Trace) (w replay.Window, err error) {
	if c.nodes != "" {
		if w.Nodes, err = trace.Select(c.nodes); err != nil {
			return w, fmt.Errorf("--nodes: %w", err)
		}
	}
	w.From, w.Until, err = c.times.within(trace)
	return w, err
}
