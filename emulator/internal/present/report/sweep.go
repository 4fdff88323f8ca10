package report

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/dtnemu/dtnemu/emulator/internal/present/chart"
	"github.com/dtnemu/dtnemu/emulator/internal/study/experiment"
	"github.com/dtnemu/dtnemu/emulator/internal/study/stats"
	"github.com/dtnemu/dtnemu/schemes/units"
)

// Limits that keep a sweep of many keys readable. The tables have every point.
const (
	maxSeries = 7
	maxFacets = 8
)

// sweepAxis is the swept key that runs along the charts.
type sweepAxis struct {
	key int
	chart.Axis
}

// slice is the points that differ only in the key along the axis.
type slice struct {
	others []string
	points map[string]*experiment.Point
}

func (b *builder) sweep() *section {
	x := b.sweepAxis()
	all := b.slices(x.key)
	otherKeys := slices.Delete(slices.Clone(b.Manifest.Swept), x.key, x.key+1)
	// Few enough lines share one chart. Otherwise each value of the other keys gets charts of its own.
	facets := [][]*slice{all}
	if len(all)*len(b.Labels) > maxSeries {
		facets = slices.Collect(slices.Chunk(evenly(all, maxFacets), 1))
	}
	s := &section{Title: "Sweep over " + strings.Join(b.Manifest.Swept, " and "), Blocks: []block{b.overview()}}
	more := block{Title: "Other metrics"}
	for _, facet := range facets {
		var main block
		if len(facet) == 1 {
			main.Title = assignments(otherKeys, facet[0].others)
		}
		for _, name := range b.Metrics {
			m := metric(name)
			to := &more
			if !slices.Contains(bookkeeping, m) && !m.isOutcome() {
				to = &main
			}
			if m != bound && m != fetchBound {
				to.Figures = append(to.Figures, b.sweepFigure(m, x, otherKeys, facet)...)
			}
		}
		s.Blocks = append(s.Blocks, main)
	}
	if len(more.Figures) > 0 {
		more.Folded = true
		s.Blocks = append(s.Blocks, more)
	}
	return s
}

func (b *builder) overview() block {
	t := &table{Left: min(len(b.Manifest.Swept), 3)}
	out := block{Text: "Success ratio at each point.", Tables: []*table{t}}
	for _, key := range b.Manifest.Swept {
		t.Header = append(t.Header, keyTitle(key))
	}
	t.Header = slices.Concat(t.Header, b.Labels, []string{"Bound"})
	if len(b.Labels) > 1 {
		out.Text += " The lead of the best scheme over the second is tested with the seeds paired."
		t.Header, t.Prose = append(t.Header, "Lead of the best"), true
	}
	for _, p := range b.Points {
		row := slices.Clone(p.Values)
		for _, label := range b.Labels {
			cell := none
			if g := p.Group(label); g != nil {
				cell = percent.estimate(success.of(g))
			}
			row = append(row, cell)
		}
		highest, differs := highestOf(bound, p.Groups)
		if differs {
			t.Header[len(row)] = "Highest bound"
		}
		row = append(row, percent.mean(highest))
		if ranking, _ := ranked(p); len(ranking) > 1 {
			judged, _, _ := strings.Cut(verdict(ranking[0].Difference(ranking[1], experiment.SuccessRatio)), " (")
			row = append(row, ranking[0].Label+": "+judged)
		}
		t.Rows = append(t.Rows, row)
	}
	if len(b.Points) > maxDetailed {
		t.Summary = fmt.Sprintf("All %d points", len(b.Points))
		out.Text += fmt.Sprintf(" %d evenly spaced points have sections of their own below, and summary.csv has every figure.", maxDetailed)
	}
	return out
}

// sweepAxis picks the key with the most values, and of two such the one whose values are quantities.
func (b *builder) sweepAxis() sweepAxis {
	var best sweepAxis
	bestScore := 0
	for key, name := range b.Manifest.Swept {
		var values []string
		for _, p := range b.Points {
			if !slices.Contains(values, p.Values[key]) {
				values = append(values, p.Values[key])
			}
		}
		axis, quantities := axisOf(values)
		axis.Title = keyTitle(name)
		score := 2 * len(values)
		if quantities {
			score++
		}
		if score > bestScore {
			best, bestScore = sweepAxis{key, axis}, score
		}
	}
	return best
}

func keyTitle(key string) string {
	if rest, ok := strings.CutPrefix(key, "schemes."); ok {
		if label, parameter, ok := strings.Cut(rest, "."); ok {
			return heading(parameter) + " of " + label
		}
	}
	if rest, ok := strings.CutPrefix(key, "faults."); ok {
		switch _, parameter, _ := strings.Cut(rest, "."); parameter {
		case "count":
			return "Nodes struck by the fault"
		case "at":
			return "Time of the fault"
		case "":
		default:
			return heading(parameter) + " of the fault"
		}
	}
	return heading(strings.TrimPrefix(key, "workload."))
}

// quantities read the swept values that have a place on a scale. "unlimited" has none.
var quantities = []func(string) (float64, error){
	func(s string) (float64, error) { return strconv.ParseFloat(s, 64) },
	func(s string) (float64, error) { return strconv.ParseFloat(strings.TrimSuffix(s, "%"), 64) },
	func(s string) (float64, error) { return asFloat(units.ParseDuration(s)) },
	func(s string) (float64, error) { return asFloat(units.ParseSize(s)) },
	func(s string) (float64, error) { return asFloat(units.ParseRate(s)) },
}

func asFloat[T ~int64](v T, err error) (float64, error) {
	if v >= T(units.Unlimited) {
		return math.Inf(1), err
	}
	return float64(v), err
}

// axisOf places quantities to scale. Other values stand side by side.
func axisOf(values []string) (axis chart.Axis, areQuantities bool) {
	for _, parse := range quantities {
		var ticks []chart.Tick
		for _, v := range values {
			if at, err := parse(v); err == nil && !math.IsInf(at, 0) && !math.IsNaN(at) {
				ticks = append(ticks, chart.Tick{At: at, Label: v})
			}
		}
		if len(ticks) == len(values) {
			slices.SortStableFunc(ticks, func(a, b chart.Tick) int { return cmp.Compare(a.At, b.At) })
			return chart.Axis{Ticks: ticks, Log: suitLogAxis(ticks)}, true
		}
	}
	for i, v := range values {
		axis.Ticks = append(axis.Ticks, chart.Tick{At: float64(i), Label: v})
	}
	axis.Categories = true
	return axis, false
}

// suitLogAxis reports whether sorted ticks span much, and would crowd at the start of a linear axis.
func suitLogAxis(ticks []chart.Tick) bool {
	first, last := ticks[0].At, ticks[len(ticks)-1].At
	spanMuch := first > 0 && last >= 16*first
	median := ticks[(len(ticks)-1)/2].At
	return len(ticks) > 2 && spanMuch && median < last/4
}

func (b *builder) slices(key int) []*slice {
	var all []*slice
	byOthers := map[string]*slice{}
	for _, p := range b.Points {
		others := slices.Delete(slices.Clone(p.Values), key, key+1)
		id := strings.Join(others, "\x00")
		if byOthers[id] == nil {
			byOthers[id] = &slice{others, map[string]*experiment.Point{}}
			all = append(all, byOthers[id])
		}
		byOthers[id].points[p.Values[key]] = p
	}
	return all
}

// along returns a label's groups along the axis, with an empty one where a shard has none.
func (s *slice) along(x sweepAxis, label string) []*experiment.Group {
	groups := make([]*experiment.Group, len(x.Ticks))
	for i, t := range x.Ticks {
		groups[i] = &experiment.Group{}
		if p := s.points[t.Label]; p != nil && p.Group(label) != nil {
			groups[i] = p.Group(label)
		}
	}
	return groups
}

// sweepFigure charts a metric over the swept key. One that is always missing or zero gets no chart.
func (b *builder) sweepFigure(m metric, x sweepAxis, otherKeys []string, facet []*slice) []*figure {
	var everywhere []*experiment.Group
	for _, s := range facet {
		for _, label := range b.Labels {
			everywhere = append(everywhere, s.along(x, label)...)
		}
	}
	most, _ := largest(m, everywhere)
	if most == 0 && m != success {
		return nil
	}
	y, u := m.axis(most)
	c := chart.Lines{X: x.Axis, Y: y}
	for i, s := range facet {
		for _, label := range b.Labels {
			groups := s.along(x, label)
			if _, exists := largest(m, groups); !exists {
				continue
			}
			series := chart.Series{Name: label, Style: b.style(label) + chart.Style(i*len(b.Labels))}
			if len(facet) > 1 {
				for k, key := range otherKeys {
					series.Name += ", " + key[strings.LastIndex(key, ".")+1:] + " " + s.others[k]
				}
			}
			for j, g := range groups {
				series.Points = append(series.Points, chart.Point{X: x.Ticks[j].At, Value: plotted(m.of(g), u)})
			}
			c.Series = append(c.Series, series)
		}
	}
	if m == success {
		c.Series = append(c.Series, boundLine(bound, chart.Reference, x, facet))
		if hasFetchBound(b.Results) {
			c.Series = append(c.Series, boundLine(fetchBound, chart.Guide, x, facet))
		}
	}
	name := []string{string(m), "by", b.Manifest.Swept[x.key]}
	var caption string
	if len(facet) == 1 && len(otherKeys) > 0 {
		name, caption = slices.Concat(name, []string{"at"}, facet[0].others), "At "+assignments(otherKeys, facet[0].others)+"."
	}
	f := b.figure(c.Draw(m.title()+" by "+b.Manifest.Swept[x.key]), caption, name...)
	if m == success {
		f.Caption, f.place = strings.TrimSpace(caption+" "+b.boundsNote()), successPlace
	}
	return []*figure{f}
}

func boundLine(m metric, style chart.Style, x sweepAxis, facet []*slice) chart.Series {
	name := strings.ToLower(m.title())
	limit := chart.Series{Name: name, Style: style}
	for _, t := range x.Ticks {
		var groups []*experiment.Group
		for _, s := range facet {
			if p := s.points[t.Label]; p != nil {
				groups = append(groups, p.Groups...)
			}
		}
		highest, differs := highestOf(m, groups)
		if differs {
			limit.Name = "highest " + name
		}
		limit.Points = append(limit.Points, chart.Point{X: t.At, Value: plotted(highest, percent[0])})
	}
	return limit
}

// highestOf also says whether the bounds differ, as they do where the requests depend on the scheme or runs failed.
func highestOf(m metric, groups []*experiment.Group) (highest stats.Estimate, differs bool) {
	for _, g := range groups {
		if e := m.of(g); e.N > 0 {
			differs = differs || highest.N > 0 && e.Mean != highest.Mean
			highest = stats.Estimate{N: 1, Mean: max(highest.Mean, e.Mean)}
		}
	}
	return highest, differs
}
