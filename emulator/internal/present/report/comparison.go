package report

import (
	"cmp"
	"fmt"
	"io"
	"slices"
	"strings"
	"text/tabwriter"

	"github.com/dtnemu/dtnemu/emulator/internal/present/words"
	"github.com/dtnemu/dtnemu/emulator/internal/study/compare"
)

// WriteComparison writes for a terminal how a folder differs from another.
func WriteComparison(w io.Writer, c *compare.Comparison) error {
	table := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	row := func(cells ...string) {
		for i := range cells {
			cells[i] = words.Printable(cells[i])
		}
		fmt.Fprintln(table, strings.Join(cells, "\t"))
	}
	row("A: " + c.A.Dir)
	row("B: " + c.B.Dir)
	row()
	if len(c.Settings) == 0 {
		row("The settings, the trace and the build are the same.")
	} else {
		row("differs", "A", "B")
	}
	for _, s := range c.Settings {
		row(s.Key, cmp.Or(s.A, none), cmp.Or(s.B, none))
	}
	for _, p := range c.Pairs {
		row()
		row(p.Name + ": " + pairing(p))
		switch {
		case p.A.Failed+p.B.Failed > 0:
			row(fmt.Sprintf("Failed runs are left out: %d in A, %d in B.", p.A.Failed, p.B.Failed))
		case p.SameFrames:
			row("The digests are equal, so the runs exchanged the same frames.")
		}
		changed := slices.DeleteFunc(slices.Clone(p.Metrics), compare.Metric.Equal)
		if len(changed) > 0 {
			row("metric", "A", "B", "B - A", "test")
		}
		for _, m := range changed {
			values := metric(m.Name).ladder()
			differences := values
			if slices.Equal(values, percent) {
				differences = points
			}
			row(m.Name, values.mean(m.A), values.mean(m.B), differences.estimate(m.Difference), judged(p, m))
		}
		if equal := len(p.Metrics) - len(changed); equal > 0 {
			row(fmt.Sprintf("Equal in both: %s.", words.Count(equal, "metric")))
		}
	}
	for i, only := range [][]string{c.OnlyA, c.OnlyB} {
		if len(only) > 0 {
			row()
			row(fmt.Sprintf("Only in %c: %s.", 'A'+i, strings.Join(only, "; ")))
		}
	}
	return table.Flush()
}

func pairing(p compare.Pair) string {
	if p.Unpaired != "" {
		return fmt.Sprintf("NOT PAIRED, because %s; Welch's test on %s and %d", p.Unpaired, words.Count(len(p.A.Passed), "seed"), len(p.B.Passed))
	}
	return "paired by seed, on " + words.Count(len(p.A.Passed), "seed") + " that both have"
}

func judged(p compare.Pair, m compare.Metric) string {
	_, tested := m.Difference.P()
	switch {
	case m.A.N == 0:
		return "only in B"
	case m.B.N == 0:
		return "only in A"
	case p.Unpaired != "" && !tested && m.Difference.N > 1:
		return "no spread: not tested"
	}
	return verdict(m.Difference)
}
