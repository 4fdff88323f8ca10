package report

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"sort"

	"github.com/dtnemu/dtnemu/emulator/internal/present/chart"
	"github.com/dtnemu/dtnemu/emulator/internal/study/experiment"
	"github.com/dtnemu/dtnemu/emulator/internal/study/stats"
	"github.com/dtnemu/dtnemu/emulator/result"
	"github.com/dtnemu/dtnemu/schemes/units"
)

// curveSteps is the number of points that a distribution is drawn with.
const curveSteps = 120

// digest is what the charts need of the bulk of one group's runs.
type digest struct {
	label string
	runs  []runDigest
}

type runDigest struct {
	seed     units.Seed
	requests int
	// delays, in seconds, rise; loads, in bytes, fall.
	delays, loads []float64
	busiest       []result.Load
	timeline      []result.Sample
	marks         []result.Mark
	stays         []result.Stay
}

// point makes the section for one sweep point, or for an experiment with no sweep.
func (b *builder) point(ctx context.Context, p *experiment.Point) (*section, error) {
	s := &section{Title: "Results in detail", Blocks: []block{b.ranking(p)}}
	if len(p.Values) > 0 {
		s.Title = "At " + assignments(b.Manifest.Swept, p.Values)
	}
	if ranking, _ := ranked(p); len(ranking) > 1 {
		if len(b.Points) == 1 { // a sweep has its own charts of them
			s.Blocks = append(s.Blocks, b.otherMetrics(p, ranking))
		}
		s.Blocks = append(s.Blocks, differences(ranking))
	}
	var digests []digest
	for _, g := range p.Groups {
		d := digest{label: g.Label}
		for _, row := range g.Passed {
			res, err := b.Result(row.Run, experiment.Everything)
			if err := cmp.Or(err, ctx.Err()); err != nil {
				return nil, err
			}
			d.runs = append(d.runs, digestRun(row.Seed, res))
		}
		if len(d.runs) > 0 {
			digests = append(digests, d)
		}
	}
	spread := block{
		Title:   "Delays and load",
		Figures: slices.Concat(b.delays(p, digests), b.loads(p, digests)),
		Tables:  busiest(digests),
	}
	for _, part := range []block{b.roles(p, digests), spread, b.timeline(p, digests)} {
		if len(part.Figures) > 0 {
			s.Blocks = append(s.Blocks, part)
		}
	}
	return s, nil
}

func digestRun(seed units.Seed, res *result.Run) runDigest {
	const busiestListed = 5
	d := runDigest{seed: seed, requests: len(res.Requests), timeline: res.Timeline, marks: res.Marks, stays: res.Stays}
	for _, q := range res.Requests {
		if q.Answered != units.Never {
			d.delays = append(d.delays, q.Answered.Sub(q.Created).Seconds())
		}
	}
	slices.Sort(d.delays)
	slices.SortStableFunc(res.Nodes, func(a, b result.Load) int { return cmp.Compare(b.Sent+b.Received, a.Sent+a.Received) })
	for _, n := range res.Nodes {
		d.loads = append(d.loads, float64(n.Sent+n.Received))
	}
	d.busiest = slices.Clone(res.Nodes[:min(len(res.Nodes), busiestListed)])
	return d
}

// mean averages a figure over the runs that have it.
func (d digest) mean(figure func(runDigest) (float64, bool)) stats.Estimate {
	var values []float64
	for _, run := range d.runs {
		if v, ok := figure(run); ok {
			values = append(values, v)
		}
	}
	return stats.Mean(values)
}

// curves adds a dense chart of one sweep point.
func (b *builder) curves(p *experiment.Point, c chart.Lines, title, caption, name string) *figure {
	const maxBanded = 4 // more bands than this hide each other and the lines
	if len(c.Series) > maxBanded {
		for i, s := range c.Series {
			c.Series[i] = s.WithoutIntervals()
		}
		caption += " The intervals are left out."
	}
	return b.pointFigure(p, c.Draw(title), caption, name)
}

// answeredWithin is the share of all requests, so that it ends at the success ratio.
func (r runDigest) answeredWithin(delay float64) (share float64, exists bool) {
	answered := sort.Search(len(r.delays), func(i int) bool { return r.delays[i] > delay })
	return float64(answered) / float64(r.requests), r.requests > 0
}

func (b *builder) delays(p *experiment.Point, digests []digest) []*figure {
	longest := 0.0
	for _, d := range digests {
		for _, run := range d.runs {
			if n := len(run.delays); n > 0 {
				longest = max(longest, run.delays[n-1])
			}
		}
	}
	if longest == 0 {
		return nil
	}
	u := seconds.unitFor(longest, 2)
	c := chart.Lines{X: chart.Axis{Title: u.in("Delay"), Tight: true}, Y: chart.Axis{Title: "Requests answered (%)", Max: 100}, Dense: true}
	for _, d := range digests {
		series := chart.Series{Name: d.label, Style: b.style(d.label)}
		for i := range curveSteps + 1 {
			step := float64(i) / curveSteps
			within := longest * step * step // finer where the curves are steep
			share := d.mean(func(r runDigest) (float64, bool) { return r.answeredWithin(within) })
			series.Points = append(series.Points, chart.Point{X: within / u.size, Value: plotted(share, percent[0])})
		}
		c.Series = append(c.Series, series)
	}
	return []*figure{b.curves(p, c, "Delay distribution",
		"The share of all requests that is answered within a delay. Each curve ends at its scheme's success ratio.", "delays")}
}

func (b *builder) loads(p *experiment.Point, digests []digest) []*figure {
	var ranks []int
	most := 0.0
	for _, d := range digests {
		for _, run := range d.runs {
			for len(ranks) < len(run.loads) {
				ranks = append(ranks, len(ranks))
			}
			if len(run.loads) > 0 {
				most = max(most, run.loads[0])
			}
		}
	}
	if most == 0 {
		return nil
	}
	u := sizes.unitFor(most, 2)
	c := chart.Lines{X: chart.Axis{Title: "Nodes, from the busiest", Tight: true}, Y: chart.Axis{Title: u.in("Sent and received")}, Dense: true}
	for _, d := range digests {
		series := chart.Series{Name: d.label, Style: b.style(d.label)}
		for _, rank := range evenly(ranks, curveSteps) {
			load := d.mean(func(r runDigest) (float64, bool) {
				if rank >= len(r.loads) {
					return 0, false
				}
				return r.loads[rank], true
			})
			series.Points = append(series.Points, chart.Point{X: float64(rank + 1), Value: plotted(load, u)})
		}
		c.Series = append(c.Series, series)
	}
	return []*figure{b.curves(p, c, "Load per node", "The nodes of each run are sorted by their traffic. nodes.csv names them.", "load")}
}

func busiest(digests []digest) []*table {
	t := &table{
		Summary: "The busiest nodes of each scheme's first seed", Left: 3,
		Header: []string{"Scheme", "Node", "Roles held", "Sent", "Received", "Cache peak", "Transit peak", "Battery left"},
	}
	for _, d := range digests {
		for _, n := range d.runs[0].busiest {
			t.Rows = append(t.Rows, []string{
				fmt.Sprintf("%s, seed %d", d.label, d.runs[0].seed), n.Node, experiment.RoleNames(n),
				sizes.value(float64(n.Sent)), sizes.value(float64(n.Received)),
				sizes.value(float64(n.CachePeak)), sizes.value(float64(n.TransitPeak)), percent.value(n.Battery),
			})
		}
	}
	return []*table{t}
}
