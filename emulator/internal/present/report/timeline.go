package report

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/dtnemu/dtnemu/emulator/internal/present/chart"
	"github.com/dtnemu/dtnemu/emulator/internal/study/experiment"
	"github.com/dtnemu/dtnemu/emulator/internal/study/stats"
	"github.com/dtnemu/dtnemu/emulator/result"
	"github.com/dtnemu/dtnemu/schemes/units"
)

const (
	sinceStart = "Time since the first contact"
	// pooledSamples is how many samples make one period of the success ratio. One alone has too few requests.
	pooledSamples = 4
)

func (b *builder) timeline(p *experiment.Point, digests []digest) block {
	out := block{Title: "Timeline"}
	var end units.Time
	for _, d := range digests {
		for _, run := range d.runs {
			if n := len(run.timeline); n > 0 {
				end = max(end, run.timeline[n-1].At)
			}
		}
	}
	clock := seconds.unitFor(end.Seconds(), 5)
	for _, name := range b.Sampled {
		m := metric(name)
		c, varies := b.timelineChart(m, digests, clock)
		if m == closed || !varies {
			continue
		}
		var caption string
		if m == success {
			caption = "Of the requests whose deadline passed in each period."
		}
		out.Figures = append(out.Figures, b.curves(p, c, m.title()+" over time", caption, "timeline-"+name))
	}
	if t := events(digests, clock); len(t.Rows) > 0 {
		out.Text = "The charts mark the faults and events of all seeds. timeline.csv has each one with its node."
		out.Tables = []*table{t}
	}
	return out
}

// course calls visit for each time at which a run has sampled the metric, with or without a value.
func (r runDigest) course(m metric, visit func(at units.Time, value float64, exists bool)) {
	var answered, requests float64
	var since units.Time
	for i, sample := range r.timeline {
		values := result.Run{Metrics: sample.Values}
		value, exists := values.Metric(string(m))
		weight, weighted := values.Metric(string(closed))
		if m != success || !weighted {
			visit(sample.At, value, exists)
			continue
		}
		answered, requests = answered+float64(value*weight), requests+weight
		if (i+1)%pooledSamples == 0 || i+1 == len(r.timeline) {
			visit(since+(sample.At-since)/2, answered/requests, requests > 0)
			answered, requests, since = 0, 0, sample.At
		}
	}
}

// course averages a sampled value over the seeds, at each time.
func (d digest) course(m metric) (times []units.Time, means []stats.Estimate) {
	values := map[units.Time][]float64{}
	for _, run := range d.runs {
		run.course(m, func(at units.Time, value float64, exists bool) {
			known := values[at] // a time with no value still leaves a gap
			if exists {
				known = append(known, value)
			}
			values[at] = known
		})
	}
	times = slices.Sorted(maps.Keys(values))
	for _, at := range times {
		means = append(means, stats.Mean(values[at]))
	}
	return times, means
}

// timelineChart also says whether there is anything to see: success, or a value that is not always the same.
func (b *builder) timelineChart(m metric, digests []digest, clock unit) (c chart.Lines, worthShowing bool) {
	times, means := make([][]units.Time, len(digests)), make([][]stats.Estimate, len(digests))
	least, most := math.Inf(1), math.Inf(-1)
	for i, d := range digests {
		times[i], means[i] = d.course(m)
		for _, e := range means[i] {
			if e.N > 0 {
				least, most = min(least, e.Mean), max(most, e.Mean)
			}
		}
	}
	y, u := m.axis(most)
	c = chart.Lines{X: chart.Axis{Title: clock.in(sinceStart), Tight: true}, Y: y, Dense: true}
	faults, marks := map[string]bool{}, map[string]bool{}
	for i, d := range digests {
		if !slices.ContainsFunc(means[i], func(e stats.Estimate) bool { return e.N > 0 }) {
			continue
		}
		series := chart.Series{Name: d.label, Style: b.style(d.label)}
		for j, at := range times[i] {
			series.Points = append(series.Points, chart.Point{X: at.Seconds() / clock.size, Value: plotted(means[i][j], u)})
		}
		for _, run := range d.runs {
			for _, mark := range run.marks {
				if at := mark.At.Seconds() / clock.size; mark.Fault {
					c.Rules, faults[mark.What] = append(c.Rules, at), true
				} else {
					series.Events, marks[mark.What] = append(series.Events, at), true
				}
			}
		}
		c.Series = append(c.Series, series)
	}
	c.RulesName, c.EventsName = legendName(faults, "fault"), legendName(marks, "event")
	return c, most > least || m == success && len(c.Series) > 0
}

// legendName names what is marked, if that is short.
func legendName(whats map[string]bool, general string) string {
	const longest = 24
	if name := strings.Join(slices.Sorted(maps.Keys(whats)), ", "); len(name) <= longest {
		return name
	}
	return general
}

func events(digests []digest, clock unit) *table {
	const maxOpen, maxRows = 12, 200
	t := &table{Header: []string{"Scheme", "Event", "In seeds", "Times per run", "First at"}, Left: 2}
	for _, d := range digests {
		first := map[string]units.Time{}
		for _, run := range d.runs {
			for _, mark := range run.marks {
				if at, seen := first[mark.What]; !seen || mark.At < at {
					first[mark.What] = mark.At
				}
			}
		}
		whats := slices.SortedFunc(maps.Keys(first), func(a, b string) int { return cmp.Or(cmp.Compare(first[a], first[b]), cmp.Compare(a, b)) })
		for _, what := range whats[:min(len(whats), maxRows-len(t.Rows))] {
			times := d.mean(func(r runDigest) (float64, bool) { return float64(len(r.timesOf(what))), true })
			earliest := d.mean(func(r runDigest) (float64, bool) {
				if times := r.timesOf(what); len(times) > 0 {
					return slices.Min(times).Seconds(), true
				}
				return 0, false
			})
			t.Rows = append(t.Rows, []string{
				d.label, what, fmt.Sprintf("%d of %d", earliest.N, len(d.runs)), plain.estimate(times), ladder{clock}.estimate(earliest),
			})
		}
	}
	if len(t.Rows) > maxOpen {
		t.Summary = "Faults and events"
	}
	return t
}

func (r runDigest) timesOf(what string) []units.Time {
	var times []units.Time
	for _, mark := range r.marks {
		if mark.What == what {
			times = append(times, mark.At)
		}
	}
	return times
}
