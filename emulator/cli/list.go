package cli

import (
	"fmt"
	"io"
	"slices"
	"strings"
	"text/tabwriter"

	"github.com/spf13/cobra"

	"github.com/dtnemu/dtnemu/actors"
	"github.com/dtnemu/dtnemu/scenarios"
	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/traces/nearest"
)

// topic is one kind of thing that a scenario can name.
type topic struct {
	name    string
	entries func(*schemes.Registry) []listEntry
}

type listEntry struct {
	name string
	// summary is the rest of the entry's line, with tabs between columns.
	summary string
	// detail is all there is to say about it.
	detail string
}

var topics = []topic{
	{"schemes", schemeEntries}, {"workloads", workloadEntries}, {"faults", faultEntries}, {"scenarios", scenarioEntries},
}

func newList(registry *schemes.Registry) *cobra.Command {
	return &cobra.Command{
		Use:   "list [schemes|workloads|faults|scenarios] [NAME]",
		Short: "List what a scenario can name, or show the keys and defaults of one",
		Example: `  dtnemu list
  dtnemu list schemes ncl
  dtnemu list scenarios quickstart > mine.yaml`,
		Args: cobra.MaximumNArgs(2),
		RunE: func(cmd *cobra.Command, args []string) error {
			text, err := listText(registry, args)
			if err != nil {
				return err
			}
			if _, err := io.WriteString(cmd.OutOrStdout(), text); err != nil {
				return failure{err}
			}
			return nil
		},
		ValidArgsFunction: func(_ *cobra.Command, args []string, prefix string) ([]cobra.Completion, cobra.ShellCompDirective) {
			var names []string
			if len(args) == 0 {
				names = topicNames()
			} else if i := slices.Index(topicNames(), args[0]); i >= 0 && len(args) == 1 {
				names = entryNames(topics[i].entries(registry))
			}
			return withPrefix(names, prefix), cobra.ShellCompDirectiveNoFileComp
		},
	}
}

func topicNames() []string {
	var names []string
	for _, t := range topics {
		names = append(names, t.name)
	}
	return names
}

func entryNames(entries []listEntry) []string {
	var names []string
	for _, e := range entries {
		names = append(names, e.name)
	}
	return names
}

func listText(registry *schemes.Registry, args []string) (string, error) {
	if len(args) == 0 {
		var text string
		for _, t := range topics {
			text += t.name + ":\n" + summaries(t.entries(registry), "  ") + "\n"
		}
		return text + "For the keys and defaults of one, as in: dtnemu list schemes NAME\n", nil
	}
	t := slices.Index(topicNames(), args[0])
	if t < 0 {
		for _, t := range topics {
			if slices.Contains(entryNames(t.entries(registry)), args[0]) {
				return "", fmt.Errorf("cannot list %q; did you mean \"list %s %s\"?", args[0], t.name, args[0])
			}
		}
		return "", fmt.Errorf("cannot list %q; %s", args[0], nearest.Hint(args[0], topicNames()))
	}
	entries := topics[t].entries(registry)
	if len(args) == 1 {
		return summaries(entries, ""), nil
	}
	if i := slices.Index(entryNames(entries), args[1]); i >= 0 {
		return entries[i].detail, nil
	}
	return "", fmt.Errorf("unknown %s %q; %s", strings.TrimSuffix(args[0], "s"), args[1], nearest.Hint(args[1], entryNames(entries)))
}

func summaries(entries []listEntry, indent string) string {
	var rows []string
	for _, e := range entries {
		rows = append(rows, indent+e.name+"\t"+e.summary)
	}
	return alignRows(rows)
}

// alignRows lines up rows whose cells are separated by tabs.
func alignRows(rows []string) string {
	var text strings.Builder
	w := tabwriter.NewWriter(&text, 0, 0, 2, ' ', 0)
	for _, row := range rows {
		fmt.Fprintln(w, row)
	}
	w.Flush()
	return text.String()
}

func keyTable(keys []scenarios.Key) string {
	if len(keys) == 0 {
		return "It has no keys.\n"
	}
	rows := []string{"KEY\tDEFAULT\tMEANING"}
	for _, k := range keys {
		if k.Allowed != "" {
			k.Doc += " (" + k.Allowed + ")"
		}
		if k.Default == "" {
			k.Default = "-"
		}
		rows = append(rows, k.Name+"\t"+k.Default+"\t"+k.Doc)
	}
	return alignRows(rows)
}

func schemeEntries(registry *schemes.Registry) []listEntry {
	var entries []listEntry
	for _, d := range registry.All() {
		detail := fmt.Sprintf("%s: %s\nWorkload: %s\n", d.Name, d.Summary, d.Workload)
		if len(d.Roles) > 0 {
			detail += "Roles, for a fault's nodes:"
			for _, role := range d.Roles {
				detail += fmt.Sprintf(" role:%s", role)
			}
			detail += "\n"
		}
		if protocol, err := actors.NewProtocol(d.Messages); err == nil && len(d.Messages) > 0 {
			detail += "Types, for a fault's message: " + strings.Join(protocol.Names(), " ") + "\n"
		}
		entries = append(entries, listEntry{d.Name, string(d.Workload) + "\t" + d.Summary, detail + "\n" + keyTable(scenarios.Keys(d.Defaults))})
	}
	return entries
}

func workloadEntries(registry *schemes.Registry) []listEntry {
	var entries []listEntry
	for _, k := range scenarios.WorkloadKinds() {
		var users []string
		for _, d := range registry.All() {
			if d.Workload == k.Defaults.Kind() {
				users = append(users, d.Name)
			}
		}
		buffer := k.Buffer.Min.String()
		if k.Buffer.Max != k.Buffer.Min {
			buffer += " to " + k.Buffer.Max.String()
		}
		name := string(k.Defaults.Kind())
		detail := fmt.Sprintf("%s: %s\nSchemes: %s\nDefault warmup: %s\nDefault buffer: %s\n\n%s",
			name, k.Summary, strings.Join(users, " "), k.Warmup, buffer, keyTable(scenarios.Keys(k.Defaults)))
		entries = append(entries, listEntry{name, k.Summary, detail})
	}
	return entries
}

func faultEntries(*schemes.Registry) []listEntry {
	var entries []listEntry
	for _, info := range scenarios.FaultKinds() {
		var keys []scenarios.Key
		zero := scenarios.Keys(scenarios.Fault{})
		for i, k := range scenarios.Keys(info.Defaults) {
			switch {
			case !slices.Contains(info.Keys, k.Name):
				continue
			case slices.Contains(info.Required, k.Name):
				k.Default = "required"
			case k.Default == zero[i].Default && k.Default != "false":
				k.Default = "" // the description says what leaving it out means
			}
			keys = append(keys, k)
		}
		name := string(info.Defaults.Kind)
		entries = append(entries, listEntry{name, info.Summary, fmt.Sprintf("%s: %s\n\n%s", name, info.Summary, keyTable(keys))})
	}
	return entries
}

func scenarioEntries(registry *schemes.Registry) []listEntry {
	var entries []listEntry
	for _, name := range scenarios.Bundled() {
		// Not Load, which would prefer a file of that name in the working folder.
		text, err := scenarios.BundledText(name)
		var s *scenarios.Scenario
		if err == nil {
			s, err = scenarios.Parse(name, text, scenarios.Options{Registry: registry})
		}
		summary := fmt.Sprintf("cannot be loaded: %v", err)
		if err == nil {
			summary, _, _ = strings.Cut(s.Description, "\n")
		}
		entries = append(entries, listEntry{name, summary, string(text)})
	}
	return entries
}
