package cli

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"text/tabwriter"

	"github.com/spf13/cobra"

	"github.com/dtnemu/dtnemu/emulator/internal/present/verdicts"
	"github.com/dtnemu/dtnemu/emulator/internal/study/claims"
	"github.com/dtnemu/dtnemu/schemes"
)

type verdictsCommand struct {
	registry            *schemes.Registry
	claims, out, manual string
}

func newVerdicts(registry *schemes.Registry) *cobra.Command {
	c := &verdictsCommand{registry: registry}
	cmd := &cobra.Command{
		Use:   "verdicts DIR",
		Short: "Hold the papers' claims against the results of their scenarios",
		Long: `Verdicts reads the result folders in DIR that are named after the papers' scenarios, and writes pages
with each claim's figures, verdict and charts. A claim without results is "not run". It makes no run.
In place of DIR it takes the figures.json that it has written before.`,
		Example: `  dtnemu run papers/refresh-fig6-infocom05 --trace contacts.Exp3.dat
  dtnemu verdicts results`,
		Args: oneFolder,
		RunE: c.run,
	}
	cmd.Flags().StringVar(&c.claims, "claims", "", "read the claims files in `DIR` (default: the bundled ones)")
	cmd.Flags().StringVar(&c.out, "out", "", "write the pages into `DIR` (default: beside the results)")
	cmd.Flags().StringVar(&c.manual, "manual", "", "link to the manual's pages in `DIR`")
	return cmd
}

func (c *verdictsCommand) run(cmd *cobra.Command, args []string) error {
	if err := checkWorkersAndOut(cmd, 0, c.out); err != nil {
		return err
	}
	book, err := claims.Load(c.claims, c.registry)
	if err != nil {
		return err
	}
	evidence, err := book.Gather(args[0], func(format string, args ...any) { notice(cmd, fmt.Sprintf(format, args...)) })
	if err != nil {
		return err
	}
	if info, err := os.Stat(args[0]); c.out == "" && err == nil && !info.IsDir() {
		return errors.New("--out is missing: name the folder for the pages")
	}
	out := cmp.Or(c.out, args[0])
	manual, err := c.manualFrom(out)
	if err != nil {
		return fmt.Errorf("--manual: %w", err)
	}
	pages, err := verdicts.Render(book, evidence, manual)
	if err == nil {
		err = pages.Save(out)
	}
	if errors.Is(err, verdicts.ErrForeign) {
		return err
	} else if err != nil {
		return failure{err}
	}
	table := tabwriter.NewWriter(cmd.OutOrStdout(), 0, 0, 2, ' ', 0)
	for _, row := range pages.Tally {
		fmt.Fprintln(table, strings.Join(row, "\t"))
	}
	if err := table.Flush(); err != nil {
		return failure{err}
	}
	notifier(cmd)("verdicts: %s", filepath.Join(out, verdicts.IndexFile))
	return nil
}

// manualFrom returns the way from the pages to the manual, if there is one.
func (c *verdictsCommand) manualFrom(out string) (string, error) {
	if c.manual == "" {
		return "", nil
	}
	_, errStat := os.Stat(c.manual)
	from, errFrom := filepath.Abs(out)
	to, errTo := filepath.Abs(c.manual)
	way, err := filepath.Rel(from, to)
	return filepath.ToSlash(way), cmp.Or(errStat, errFrom, errTo, err)
}
