package report

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/dtnemu/dtnemu/emulator/internal/present/chart"
	"github.com/dtnemu/dtnemu/emulator/internal/present/words"
	"github.com/dtnemu/dtnemu/emulator/internal/study/experiment"
	"github.com/dtnemu/dtnemu/emulator/internal/study/stats"
)

// points is the unit of a difference between two percentages.
var points = ladder{{"points", 0.01}}

// ranked sorts the groups that have a success ratio by it, the best first, and lists the others apart.
func ranked(p *experiment.Point) (ranking, rest []*experiment.Group) {
	for _, g := range p.Groups {
		if success.of(g).N > 0 {
			ranking = append(ranking, g)
		} else {
			rest = append(rest, g)
		}
	}
	slices.SortStableFunc(ranking, func(a, b *experiment.Group) int { return cmp.Compare(success.of(b).Mean, success.of(a).Mean) })
	return ranking, rest
}

// verdict says what a paired t-test at the 5% level makes of a difference.
func verdict(difference stats.Estimate) string {
	p, tested := difference.P()
	switch {
	case difference.N == 0:
		return "no seed in common"
	case difference.N == 1:
		return "one seed: not tested"
	case !tested && difference.Mean == 0:
		return "equal in every seed"
	case !tested:
		return "the same in every seed: not tested"
	case p < 0.001:
		return "significant (p < 0.001)"
	case p < 0.05:
		return fmt.Sprintf("significant (p = %.3f)", p)
	}
	return fmt.Sprintf("not significant (p = %.2f)", p)
}

// lead sums up a ranking in a sentence or two.
func lead(ranking []*experiment.Group) string {
	if len(ranking) == 0 {
		return "No run here has a success ratio."
	}
	best := ranking[0]
	text := fmt.Sprintf("%s answers %s of the requests; the bound is %s.", best.Label, percent.estimate(success.of(best)), percent.mean(bound.of(best)))
	if len(ranking) > 1 {
		d := best.Difference(ranking[1], experiment.SuccessRatio)
		judged := strings.Replace(verdict(d), ": not tested", ", so not tested", 1)
		text += fmt.Sprintf(" Its lead over %s, paired by seed, is %s: %s.", ranking[1].Label, points.estimate(d), judged)
	}
	return text
}

func (b *builder) ranking(p *experiment.Point) block {
	ranking, rest := ranked(p)
	all := slices.Concat(ranking, rest)
	figures := &table{Header: []string{"Rank", "Scheme", "Seeds"}, Left: 2}
	columns := headline(b.Results)
	for _, m := range columns {
		figures.Header = append(figures.Header, m.title())
	}
	for i, g := range all {
		rank := none
		if i < len(ranking) { // equal means share a rank
			rank = strconv.Itoa(1 + slices.IndexFunc(ranking, func(o *experiment.Group) bool { return success.of(o).Mean == success.of(g).Mean }))
		}
		figures.Rows = append(figures.Rows, append([]string{rank, g.Label, seedsCell(g)}, headlineCells(columns, g, delay.ladderAcross(all))...))
	}
	out := block{Title: "Ranking", Text: lead(ranking), Tables: []*table{figures, b.allMetrics(all)}}
	if len(ranking) == 0 {
		return out
	}
	out.Figures = append(out.Figures,
		b.outcomes(p, ranking),
		b.bars(p, ranking, success, b.boundsNote()).leads(successPlace),
		b.traffic(p, ranking))
	if len(ranking) > 1 {
		out.Figures = append(out.Figures,
			b.tradeOff(p, ranking),
			b.bars(p, ranking, delay, "Of the answered requests only, so a scheme that answers more can look slower."),
			b.bars(p, ranking, copies, ""),
			b.bars(p, ranking, stored, "Cache, transit area and send queues together, on average over nodes and time."))
	}
	out.Figures = slices.DeleteFunc(out.Figures, func(f *figure) bool { return f == nil })
	return out
}

const fetchBoundNote = "The fetch bound is no limit: a cached copy, or a reply to an earlier query, can exceed it."

func (b *builder) boundsNote() string {
	note := "No scheme can exceed the bound, which is that of flooding among the nodes that have not crashed."
	if hasFetchBound(b.Results) {
		note += " " + fetchBoundNote
	}
	return note
}

// otherMetrics charts each metric that the ranking leaves out and that at least two schemes have.
func (b *builder) otherMetrics(p *experiment.Point, ranking []*experiment.Group) block {
	out := block{Title: "Charts of the other metrics", Folded: true}
	for _, name := range b.Metrics {
		m := metric(name)
		having := slices.DeleteFunc(slices.Clone(ranking), func(g *experiment.Group) bool { return m.of(g).N == 0 })
		_, titled := titles[m]
		shownElsewhere := titled || m.isOutcome()
		if most, _ := largest(m, having); !shownElsewhere && len(having) > 1 && most > 0 {
			out.Figures = append(out.Figures, b.bars(p, having, m, ""))
		}
	}
	return out
}

func (b *builder) allMetrics(groups []*experiment.Group) *table {
	t := &table{Summary: "All metrics", Header: []string{"Metric"}}
	for _, g := range groups {
		t.Header = append(t.Header, g.Label)
	}
	for _, name := range b.Metrics {
		row, ladder := []string{name}, metric(name).ladderAcross(groups)
		for _, g := range groups {
			e := g.Estimate(name)
			cell := ladder.estimate(e)
			if 0 < e.N && e.N < len(g.Passed) {
				cell += fmt.Sprintf(" (%s)", words.Count(e.N, "seed"))
			}
			row = append(row, cell)
		}
		t.Rows = append(t.Rows, row)
	}
	return t
}

// differences compares each scheme with the next in the ranking, and on a click with all below it.
func differences(ranking []*experiment.Group) block {
	const maxAllPairs = 20
	delays := delay.ladderAcross(ranking)
	header := []string{"Scheme", "minus", "Success ratio", "Paired test", "Mean delay", "Paired test"}
	neighbours := &table{Header: header, Left: 2}
	others := &table{Summary: "The other pairs", Header: header, Left: 2}
	for i, g := range ranking {
		for j, other := range ranking[i+1:] {
			t := neighbours
			if j > 0 {
				t = others
			}
			if j == 0 || i == 0 || len(ranking) <= maxAllPairs {
				s, d := g.Difference(other, experiment.SuccessRatio), g.Difference(other, experiment.DelayMean)
				t.Rows = append(t.Rows, []string{g.Label, other.Label, points.estimate(s), verdict(s), delays.estimate(d), verdict(d)})
			}
		}
	}
	out := block{
		Title: "Differences",
		Text: "Under one seed all schemes face the same workload, so differences are paired by seed. " +
			"Each has its own two-sided t-test at the 5% level, with no correction for the number of tests.",
		Tables: []*table{neighbours},
	}
	if len(others.Rows) > 0 {
		out.Tables = append(out.Tables, others)
	}
	return out
}

// largest returns the greatest mean of a metric, and whether any group has one.
func largest(m metric, groups []*experiment.Group) (value float64, exists bool) {
	for _, g := range groups {
		if e := m.of(g); e.N > 0 {
			value, exists = max(value, math.Abs(e.Mean)), true
		}
	}
	return value, exists
}

// bars returns nil for a metric that no scheme has.
func (b *builder) bars(p *experiment.Point, ranking []*experiment.Group, m metric, caption string) *figure {
	most, exists := largest(m, ranking)
	if !exists {
		return nil
	}
	axis, u := m.axis(most)
	c := chart.Rows{X: axis}
	if m == success {
		c.LimitName = "bound"
		if hasFetchBound(b.Results) {
			c.GuideName = "fetch bound"
		}
	}
	for _, g := range ranking {
		c.Rows = append(c.Rows, chart.Row{
			Name: g.Label, Style: b.style(g.Label), Value: plotted(m.of(g), u),
			Limit: plotted(bound.of(g), u).Mean, Guide: plotted(fetchBound.of(g), u).Mean, Note: m.ladderAcross(ranking).mean(m.of(g)),
		})
	}
	return b.pointFigure(p, c.Draw(m.title()), caption, string(m))
}

func (b *builder) traffic(p *experiment.Point, ranking []*experiment.Group) *figure {
	c := chart.Rows{X: chart.Axis{Title: "Bytes sent between nodes", Log: true, Format: sizes.value}, ValueName: "data", SecondName: "control"}
	for _, g := range ranking {
		row := chart.Row{Name: g.Label, Style: b.style(g.Label), Value: plotted(data.of(g), plain[0]), Second: plotted(control.of(g), plain[0])}
		if all := row.Value.Mean + row.Second.Mean; all > 0 {
			row.Note = percent.value(row.Second.Mean / all)
		}
		c.Rows = append(c.Rows, row)
	}
	return b.pointFigure(p, c.Draw("Control against data traffic"),
		"The figure on the right is control's share of all bytes. Zero has no place on this logarithmic axis.", "traffic")
}

// pointFigure adds a chart of one sweep point.
func (b *builder) pointFigure(p *experiment.Point, d *chart.Drawing, caption, name string) *figure {
	if len(p.Values) == 0 {
		return b.figure(d, caption, name)
	}
	return b.figure(d, caption, append([]string{name, "at"}, p.Values...)...)
}
