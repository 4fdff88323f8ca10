package cli

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/dtnemu/dtnemu/actors"
	"github.com/dtnemu/dtnemu/emulator/internal/debug/messagelog"
	"github.com/dtnemu/dtnemu/emulator/internal/run/engine"
	"github.com/dtnemu/dtnemu/emulator/internal/run/observe"
	"github.com/dtnemu/dtnemu/emulator/internal/study/experiment"
	"github.com/dtnemu/dtnemu/emulator/result"
	"github.com/dtnemu/dtnemu/scenarios"
	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/traces"
	"github.com/dtnemu/dtnemu/traces/nearest"
)

// messageFlags asks for message logs. Each of its other flags implies --messages.
type messageFlags struct {
	enabled, gzip bool
	types, items  []string
	nodes         string
	times         timeFlags
}

func (m *messageFlags) add(cmd *cobra.Command) {
	flags := cmd.Flags()
	m.times.prefix = "messages-"
	flags.BoolVar(&m.enabled, "messages", false, "also write every decoded message, as JSON Lines in "+experiment.MessagesDir)
	flags.StringSliceVar(&m.types, "messages-type", nil, "log only messages of these `TYPES`, such as offer,payload")
	flags.StringVar(&m.nodes, "messages-node", "", "log only messages from or to these `NODES`, such as 1-20,31")
	flags.StringSliceVar(&m.items, "messages-item", nil, "log only messages that name or carry these `ITEMS`")
	flags.StringVar(&m.times.from, "messages-from", "", "log only from `TIME` after the first contact on, such as 30h or 50%")
	flags.StringVar(&m.times.until, "messages-until", "", "log only before `TIME`")
	flags.BoolVar(&m.gzip, "messages-gzip", false, "compress the logs")
}

// check refuses a filter that cannot work, before the first run.
func (m *messageFlags) check(cmd *cobra.Command, s *scenarios.Scenario, loaded *loadedTraces) error {
	cmd.Flags().Visit(func(f *pflag.Flag) {
		m.enabled = m.enabled || (strings.HasPrefix(f.Name, "messages-") && f.Value.String() != "false")
	})
	var types []string
	unknown := slices.Clone(m.types)
	for _, run := range s.Runs {
		if !m.enabled || run.Settings.Seed != s.Runs[0].Settings.Seed {
			continue
		}
		e, err := engine.New(loaded.of(run.Settings), run.Settings)
		if err != nil {
			return err
		}
		if _, err := m.filter(e.Trace(), run.Settings.Scheme); err != nil {
			return err
		}
		messages := run.Settings.Scheme.Definition.Messages
		types = append(types, e.MessageNames()...)
		unknown = slices.DeleteFunc(unknown, func(name string) bool { return len(actors.SelectMessages(messages, name)) > 0 })
	}
	if len(unknown) > 0 {
		slices.Sort(types)
		return fmt.Errorf("--messages-type: no scheme of the scenario has the message type %.60q; %s", unknown[0], nearest.Hint(unknown[0], slices.Compact(types)))
	}
	return nil
}

func (m *messageFlags) filter(trace *traces.Trace, scheme scenarios.Scheme) (messagelog.Filter, error) {
	// The words stay in the list, since an empty one would pass every type of a scheme that has none of them.
	types := append(actors.SelectMessages(scheme.Definition.Messages, m.types...), m.types...)
	f := messagelog.Filter{Types: types, Items: m.items, Nodes: map[schemes.NodeID]bool{}}
	if m.nodes != "" {
		ids, err := trace.Select(m.nodes)
		if err != nil {
			return f, fmt.Errorf("--messages-node: %w", err)
		}
		for _, id := range ids {
			f.Nodes[schemes.NodeID(id)] = true
		}
	}
	from, until, err := m.times.within(trace)
	f.Until = until
	if from != nil {
		f.From = *from
	}
	return f, err
}

// log makes a run again and writes its log.
func (m *messageFlags) log(ctx context.Context, w io.Writer, trace *traces.Trace, settings scenarios.Settings) (again *result.Run, lines int, err error) {
	e, err := engine.New(trace, settings)
	if err != nil {
		return nil, 0, err
	}
	if m.gzip {
		packer := experiment.PackMessageLog(w)
		defer func() { err = cmp.Or(err, packer.Close()) }()
		w = packer
	}
	writer := messagelog.New(w, trace.Origin)
	writer.Filter, err = m.filter(e.Trace(), settings.Scheme)
	if err != nil {
		return nil, 0, err
	}
	e.Record = writer.Record
	again, err = e.Run(ctx)
	return again, writer.Lines, err
}

// rerun makes a run again, and tells record all that happens.
func rerun(ctx context.Context, trace *traces.Trace, settings scenarios.Settings, record func(observe.Entry)) (*result.Run, error) {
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
	lines := 0
	for _, run := range folder.Runs() {
		stored, err := folder.Result(run, 0)
		if err != nil {
			return err
		}
		if err := folder.Write(run.MessageLog(r.messages.gzip), func(w io.Writer) error {
			again, written, err := r.messages.log(ctx, w, loaded.of(settings[run.Name]), settings[run.Name])
			lines += written
			if err == nil && again.Digest != stored.Digest {
				progress.notify("notice: %s is not deterministic, so its log is not that of the run in the tables", run.Name)
			}
			return err
		}); err != nil {
			return fmt.Errorf("--messages: %w", err)
		}
		progress.finished(stored)
	}
	if lines == 0 {
		progress.notify("notice: the message logs are empty, because no frame passed the filters, or none was sent")
	}
	progress.notify("messages: %s", folder.Path(experiment.MessagesDir))
	return nil
}
