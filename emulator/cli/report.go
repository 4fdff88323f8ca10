package cli

import (
	"fmt"
	"io"
	"strings"

	"github.com/spf13/cobra"

	"github.com/dtnemu/dtnemu/emulator/internal/present/chart"
	"github.com/dtnemu/dtnemu/emulator/internal/present/report"
	"github.com/dtnemu/dtnemu/emulator/internal/study/experiment"
)

func newReport() *cobra.Command {
	var requests bool
	var width string
	cmd := &cobra.Command{
		Use:   "report DIR",
		Short: "Write a result folder's report, charts and tables again",
		Long:  "Report needs only the folder. It makes no run and does not read the trace.",
		Example: `  dtnemu report results/quickstart
  dtnemu report results/quickstart --requests
  dtnemu report results/quickstart --chart-width column`,
		Args: oneFolder,
		RunE: func(cmd *cobra.Command, args []string) error {
			w, err := chart.ParseWidth(width)
			if err != nil {
				return fmt.Errorf("--chart-width: %w", err)
			}
			folder, err := experiment.Edit(cmd.Context(), args[0], notifier(cmd))
			if err != nil {
				return blame(err)
			}
			defer folder.Close()
			return publishAt(w, cmd, folder, requests || folder.Has(experiment.RequestsFile))
		},
	}
	addRequestsFlag(cmd, &requests)
	cmd.Flags().StringVar(&width, "chart-width", "default", "the `WIDTH` of the charts' files: default (5in), column (3.4in), page (7in), or a length such as 8.5cm")
	return cmd
}

func addRequestsFlag(cmd *cobra.Command, requests *bool) {
	cmd.Flags().BoolVar(requests, "requests", false, "also write requests.csv, with a row for each request")
}

// publish writes and prints all that follows from a finished folder. It is an error if a run failed.
func publish(cmd *cobra.Command, folder *experiment.Folder, requests bool) error {
	return publishAt(chart.Default, cmd, folder, requests)
}

func publishAt(width chart.Width, cmd *cobra.Command, folder *experiment.Folder, requests bool) error {
	results, err := folder.Results()
	if err == nil {
		err = results.WriteTables(cmd.Context(), requests)
	}
	if err == nil {
		err = report.Write(cmd.Context(), results, width)
	}
	if err == nil {
		err = report.WriteText(cmd.OutOrStdout(), results)
	}
	if err != nil {
		return blame(err)
	}
	notify := notifier(cmd)
	for _, text := range results.Notices() {
		notice(cmd, text)
	}
	failed := results.Failed()
	printFailedRuns(cmd.ErrOrStderr(), failed)
	notify("results: %s", folder.Path(experiment.ReportFile))
	if len(failed) > 0 {
		return failure{fmt.Errorf("%d of %d runs failed", len(failed), len(results.Rows))}
	}
	return nil
}

// printFailedRuns names each run with its violations. One bug often fails many runs, so each label's stack is shown once.
func printFailedRuns(w io.Writer, failed []experiment.Row) {
	const maxViolations = 3
	shown := map[string]bool{}
	for _, row := range failed {
		violations := row.Result.Violations
		for _, v := range violations[:min(len(violations), maxViolations)] {
			fmt.Fprintf(w, "run %s failed: %v\n", row.Name, v)
			if id := row.Label + "\x00" + v.Message; v.Stack != "" && !shown[id] {
				shown[id] = true
				fmt.Fprintf(w, "    %s\n", strings.ReplaceAll(strings.TrimSpace(v.Stack), "\n", "\n    "))
			}
		}
		if more := len(violations) - maxViolations; more > 0 {
			fmt.Fprintf(w, "run %s has more violations at that time (%d)\n", row.Name, more)
		}
	}
}
