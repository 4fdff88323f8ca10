package report

import (
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"
	"text/tabwriter"

	"github.com/dtnemu/dtnemu/emulator/internal/present/words"
	"github.com/dtnemu/dtnemu/emulator/internal/study/experiment"
)

// column is a metric in a table, with a short name for a terminal.
type column struct {
	metric
	short    string
	interval bool
}

// headline lists the metrics that every table shows.
func headline(r *experiment.Results) []column {
	columns := []column{{success, "success", true}, {bound, "bound", false}}
	if hasFetchBound(r) {
		columns = append(columns, column{fetchBound, "fetch bound", false})
	}
	return append(columns, []column{
		{delay, "delay", true}, {copies, "copies", true}, {stored, "stored", false}, {control, "control", false}, {data, "data", false},
	}...)
}

func hasFetchBound(r *experiment.Results) bool {
	return slices.ContainsFunc(r.Rows, func(row experiment.Row) bool {
		_, exists := row.Result.Metric(string(fetchBound))
		return exists
	})
}

func headlineCells(columns []column, g *experiment.Group, delays ladder) []string {
	var cells []string
	for _, m := range columns {
		l := m.ladder()
		if m.metric == delay {
			l = delays
		}
		if m.interval {
			cells = append(cells, l.estimate(m.of(g)))
		} else {
			cells = append(cells, l.mean(m.of(g)))
		}
	}
	return cells
}

func seedsCell(g *experiment.Group) string {
	if g.Failed > 0 {
		return fmt.Sprintf("%d (%d failed)", len(g.Passed), g.Failed)
	}
	return strconv.Itoa(len(g.Passed))
}

// WriteText writes the main figures as a table for a terminal.
func WriteText(w io.Writer, r *experiment.Results) error {
	table := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	row := func(cells []string) {
		for i := range cells {
			cells[i] = words.Printable(cells[i])
		}
		fmt.Fprintln(table, strings.Join(cells, "\t"))
	}
	header, columns := slices.Concat(r.Manifest.Swept, []string{"scheme", "seeds"}), headline(r)
	for _, m := range columns {
		header = append(header, m.short)
	}
	row(header)
	intervals := false
	for _, p := range r.Points {
		delays := delay.ladderAcross(p.Groups)
		for _, g := range p.Groups {
			row(slices.Concat(p.Values, []string{g.Label, seedsCell(g)}, headlineCells(columns, g, delays)))
			intervals = intervals || len(g.Passed) > 1
		}
	}
	if intervals {
		fmt.Fprintln(table, "\nMeans over the seeds ± the 95% confidence interval. No scheme's success can exceed the bound.")
		if hasFetchBound(r) {
			fmt.Fprintln(table, fetchBoundNote)
		}
	}
	if err := writeFailures(table, r, row); err != nil {
		return err
	}
	return table.Flush()
}
