package cli

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"os"
	"path/filepath"

	"github.com/spf13/cobra"

	"github.com/dtnemu/dtnemu/emulator/internal/present/report"
	"github.com/dtnemu/dtnemu/emulator/internal/study/compare"
	"github.com/dtnemu/dtnemu/emulator/internal/study/experiment"
)

func newCompare() *cobra.Command {
	var out string
	cmd := &cobra.Command{
		Use:   "compare DIR DIR...",
		Short: "Show how result folders differ from the first, in settings and in every metric",
		Long: `Compare lists the settings and the build that differ, and then each metric's difference for each scheme
and sweep point. Differences are paired by seed where a seed is the same workload in both, and flagged where not.`,
		Example: `  dtnemu compare results/before results/after
  dtnemu compare results/before results/after --out results/difference`,
		RunE: func(cmd *cobra.Command, dirs []string) error {
			if len(dirs) < 2 {
				return errors.New("compare needs at least two result folders")
			}
			if err := checkWorkersAndOut(cmd, 0, out); err != nil {
				return err
			}
			comparisons, err := compareFolders(dirs)
			if err != nil {
				return err
			}
			for i, c := range comparisons {
				if i > 0 {
					fmt.Fprintln(cmd.OutOrStdout())
				}
				if err := report.WriteComparison(cmd.OutOrStdout(), c); err != nil {
					return failure{err}
				}
				if len(c.Pairs) == 0 {
					notifier(cmd)("notice: %s and %s have no label and sweep point in common", c.A.Dir, c.B.Dir)
				}
			}
			if out == "" {
				return nil
			}
			var table bytes.Buffer
			path := filepath.Join(out, "compare.csv")
			if err := cmp.Or(compare.WriteCSV(&table, comparisons), os.MkdirAll(out, 0o777), os.WriteFile(path, table.Bytes(), 0o666)); err != nil {
				return failure{err}
			}
			notifier(cmd)("comparison: %s", path)
			return nil
		},
	}
	cmd.Flags().StringVar(&out, "out", "", "also write every difference to `DIR`/compare.csv")
	return cmd
}

func compareFolders(dirs []string) (comparisons []*compare.Comparison, _ error) {
	var first *experiment.Results
	for _, dir := range dirs {
		folder, err := experiment.Open(dir)
		if err != nil {
			return nil, blame(err)
		}
		results, err := folder.Results()
		folder.Close()
		if err != nil {
			return nil, blame(err)
		}
		if first == nil {
			first = results
			continue
		}
		c, err := compare.Folders(first, results)
		if err != nil {
			return nil, err
		}
		comparisons = append(comparisons, c)
	}
	return comparisons, nil
}
