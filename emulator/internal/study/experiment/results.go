package experiment

import (
	"slices"
	"strings"

	"github.com/dtnemu/dtnemu/emulator/internal/study/stats"
	"github.com/dtnemu/dtnemu/emulator/result"
	"github.com/dtnemu/dtnemu/schemes/units"
)

// The metrics that every run has.
const (
	RequestCount    = "requests"
	AnsweredCount   = "answered"
	SuccessRatio    = "success_ratio"
	DelayMean       = "delay_mean_s"
	BoundRatio      = "bound_ratio"
	FetchBoundRatio = "fetch_bound_ratio"
	CopiesMean      = "copies_mean"
	ControlBytes    = "control_bytes"
	DataBytes       = "data_bytes"
)

var commonMetrics = []string{
	RequestCount, AnsweredCount, SuccessRatio, DelayMean, BoundRatio, CopiesMean, ControlBytes, DataBytes,
}

// Results holds the figures of a folder's runs. Their bulky parts stay on disk.
type Results struct {
	*Folder
	Rows []Row
	// Metrics and Sampled name the metrics and the timeline's values, in order of appearance.
	Metrics, Sampled []string
	Labels           []string
	Points           []*Point
}

// Row is a finished run.
type Row struct {
	Run
	Result *result.Run
}

// Point is one combination of the swept values. Without a sweep there is one, with no values.
type Point struct {
	Values []string
	Groups []*Group
}

// Group is the runs of one label at one point, which differ in their seed.
type Group struct {
	Label string
	// Passed holds the runs that count; Failed is the number of the others.
	Passed []Row
	Failed int
}

// Results reads the figures of all the folder's runs, which must be finished.
func (f *Folder) Results() (*Results, error) {
	runs := f.Runs()
	if missing := f.Missing(runs); len(missing) > 0 {
		return nil, inputErrorf("%s lacks %d of its %d runs, such as %s: run the scenario again to finish them",
			f.Dir, len(missing), len(Distinct(runs)), missing[0].Name)
	}
	r := &Results{Folder: f}
	metrics := names(slices.Clone(commonMetrics))
	sampled, labels := names{}, names{}
	points := map[string]*Point{}
	for _, run := range runs {
		stored, err := f.journal.read(run.Key)
		if err != nil {
			return nil, err
		}
		res := stored.Result // a copy, so that the record's bulk is freed
		if res.Failed() {
			res.Metrics, stored.Sampled = nil, nil
		}
		for _, m := range res.Metrics {
			metrics.add(m.Name)
		}
		sampled.add(stored.Sampled...)
		labels.add(run.Label)

		id := strings.Join(run.Point, "\x00")
		if points[id] == nil {
			points[id] = &Point{Values: run.Point}
			r.Points = append(r.Points, points[id])
		}
		row := Row{run, &res}
		points[id].add(row)
		r.Rows = append(r.Rows, row)
	}
	r.Metrics, r.Sampled, r.Labels = metrics, sampled, labels
	return r, nil
}

// HasOutcomes reports whether the runs were made by a version that records outcomes and stays in roles.
func (r *Results) HasOutcomes() bool { return slices.Contains(r.Metrics, result.Impossible.Metric()) }

// Failed lists the runs that broke a check.
func (r *Results) Failed() []Row {
	var failed []Row
	for _, row := range r.Rows {
		if row.Result.Failed() {
			failed = append(failed, row)
		}
	}
	return failed
}

// Notices lists the distinct notices of the runs.
func (r *Results) Notices() []string {
	var notices names
	for _, row := range r.Rows {
		notices.add(row.Result.Notices...)
	}
	return notices
}

// Group returns a label's runs, or nil if a shard has none.
func (p *Point) Group(label string) *Group {
	for _, g := range p.Groups {
		if g.Label == label {
			return g
		}
	}
	return nil
}

func (p *Point) add(row Row) {
	g := p.Group(row.Label)
	if g == nil {
		g = &Group{Label: row.Label}
		p.Groups = append(p.Groups, g)
	}
	if row.Result.Failed() {
		g.Failed++
	} else {
		g.Passed = append(g.Passed, row)
	}
}

// Estimate averages a metric over the seeds in which it has a value.
func (g *Group) Estimate(metric string) stats.Estimate {
	var values []float64
	for _, row := range g.Passed {
		if v, ok := row.Result.Metric(metric); ok {
			values = append(values, v)
		}
	}
	return stats.Mean(values)
}

// Traffic averages the bytes of data and control together.
func (g *Group) Traffic() stats.Estimate {
	var values []float64
	for _, row := range g.Passed {
		data, _ := row.Result.Metric(DataBytes)
		control, _ := row.Result.Metric(ControlBytes)
		values = append(values, data+control)
	}
	return stats.Mean(values)
}

// Difference estimates g's metric minus the other's, from the seeds in which both have a value.
// Under one seed all schemes face the same workload, so pairing removes its variance.
func (g *Group) Difference(other *Group, metric string) stats.Estimate {
	theirs := map[units.Seed]float64{}
	for _, row := range other.Passed {
		if v, ok := row.Result.Metric(metric); ok {
			theirs[row.Seed] = v
		}
	}
	var differences []float64
	for _, row := range g.Passed {
		ours, ok := row.Result.Metric(metric)
		if v, paired := theirs[row.Seed]; ok && paired {
			differences = append(differences, ours-v)
		}
	}
	return stats.Mean(differences)
}

// reports says whether the group's scheme has the metric at all, with or without a value.
func (g *Group) reports(metric string) bool {
	for _, row := range g.Passed {
		for _, m := range row.Result.Metrics {
			if m.Name == metric {
				return true
			}
		}
	}
	return false
}

// names is a short list of distinct names, in order of appearance.
type names []string

func (n *names) add(more ...string) {
	for _, name := range more {
		if !slices.Contains(*n, name) {
			*n = append(*n, name)
		}
	}
}
