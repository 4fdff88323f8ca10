package verdicts

import (
	"cmp"
	"fmt"
	"math"
	"path"
	"slices"
	"strings"

	"github.com/dtnemu/dtnemu/emulator/internal/present/chart"
	"github.com/dtnemu/dtnemu/emulator/internal/present/report"
	"github.com/dtnemu/dtnemu/emulator/internal/study/claims"
)

func (w *writer) chart(c claims.Chart) {
	var numbers []number
	for _, row := range slices.Concat(c.Curves, c.Bounds) {
		for _, f := range row.Figures {
			numbers = append(numbers, w.number(f))
		}
	}
	if !slices.ContainsFunc(numbers, func(n number) bool { return n.Seeds > 0 }) {
		return
	}
	inOneUnit(numbers)
	lines := chart.Lines{X: report.SweepAxis(c.Scenario.Swept[0], c.Scenario.Points), Y: chart.Axis{Title: report.MetricTitle(c.Metric)}}
	if suffix := strings.TrimSpace(numbers[0].suffix); suffix != "" {
		lines.Y.Title += " (" + suffix + ")"
	}
	if claims.IsShare(c.Metric) {
		lines.Y.Max = 100
	}
	curves := slices.Collect(slices.Chunk(numbers, len(c.Scenario.Points)))
	for i, curve := range curves[:len(c.Curves)] {
		lines.Series = append(lines.Series, chart.Series{Name: c.Curves[i].Label, Style: chart.Style(i), Points: points(lines.X, curve)})
	}
	if bounds := curves[len(c.Curves):]; len(bounds) > 0 {
		highest := slices.Clone(bounds[0])
		for _, curve := range bounds {
			for i, n := range curve {
				if n.Value > highest[i].Value {
					highest[i] = n
				}
			}
		}
		lines.Series = append(lines.Series, chart.Series{Name: "bound", Style: chart.Reference, Points: points(lines.X, highest)}.WithoutIntervals())
	}
	file := path.Join(folder, c.Scenario.Name+"-"+c.Metric+".svg")
	w.files[file] = fmt.Appendf(lines.Draw(c.Caption).SVG(), "<!-- %s -->\n", claims.Mark)
	w.paragraph("![%s](%s)", plain(report.MetricTitle(c.Metric)+" in "+c.Scenario.Name), w.link(file))
	w.paragraph("*%s.*", name(c.Caption))
}

// points places a curve along the axis, whose ticks are in rising order even where the sweep is not.
func points(x chart.Axis, curve []number) (all []chart.Point) {
	for _, n := range curve {
		tick := slices.IndexFunc(x.Ticks, func(t chart.Tick) bool { return t.Label == n.Of.Point })
		p := chart.Point{X: x.Ticks[tick].At, Value: chart.Value{Mean: n.Value / n.size, Margin: n.margin() / n.size}}
		if n.Seeds == 0 {
			p.Mean = math.NaN()
		}
		all = append(all, p)
	}
	slices.SortFunc(all, func(a, b chart.Point) int { return cmp.Compare(a.X, b.X) })
	return all
}
