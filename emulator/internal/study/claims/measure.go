package claims

import (
	"math"
	"slices"

	"github.com/dtnemu/dtnemu/emulator/internal/study/stats"
	"github.com/dtnemu/dtnemu/schemes/units"
)

// Measurement is a figure's value with its 95% interval.
type Measurement struct {
	// Lacking is [NotRun] or [RunFailed] if the results cannot give the figure.
	Lacking Verdict
	// Seeds counts those in which every side has a value. Value needs one, and the interval two.
	Seeds            int
	Value, Low, High float64
}

// Sign is 1 or -1 if the whole interval lies on that side of zero, and otherwise 0.
func (m Measurement) Sign() int {
	switch {
	case m.Seeds > 1 && m.Low > 0:
		return 1
	case m.Seeds > 1 && m.High < 0:
		return -1
	}
	return 0
}

// Measure works out a figure. Comparisons are paired by seed.
func (e Evidence) Measure(f Figure) Measurement {
	var sides []map[units.Seed]float64
	for _, side := range f.sides() {
		values, lacking := e[side.Scenario].bySeed(side, f.Metric)
		if lacking != "" {
			return Measurement{Lacking: lacking}
		}
		sides = append(sides, values)
	}
	var a, b []float64
	for _, seed := range e[f.Of.Scenario].Seeds {
		ours, exists := sides[0][seed]
		if theirs, paired := sides[len(sides)-1][seed]; exists && paired {
			a, b = append(a, ours), append(b, theirs)
		}
	}
	m := Measurement{Seeds: len(a)}
	if f.Relation == Change || f.Relation == Factor {
		if stats.Mean(b).Mean <= 0 {
			return Measurement{}
		}
		m.Value, m.Low, m.High = stats.Ratio(a, b)
		m.Low = math.Max(m.Low, 0)
		if f.Relation == Change {
			m.Value, m.Low, m.High = m.Value-1, m.Low-1, m.High-1
		}
		return m
	}
	if f.Relation == Difference {
		for i := range a {
			a[i] -= b[i]
		}
	}
	mean := stats.Mean(a)
	m.Value, m.Low, m.High = mean.Mean, mean.Low(), mean.High()
	return m
}

// bySeed averages a metric over a side's points, for the seeds that have a value at all of them.
func (s *Study) bySeed(side Side, metric string) (map[units.Seed]float64, Verdict) {
	if s == nil {
		return nil, NotRun
	}
	samples := make([][]float64, len(s.Seeds))
	for _, point := range side.points() {
		i := slices.IndexFunc(s.Groups, func(g Group) bool { return g.Label == side.Label && g.Point == point })
		switch {
		case i >= 0 && s.Groups[i].Failed > 0:
			return nil, RunFailed
		case i < 0 || s.Groups[i].Values[metric] == nil:
			return nil, NotRun
		}
		for j, v := range s.Groups[i].Values[metric] {
			if v != nil {
				samples[j] = append(samples[j], *v)
			}
		}
	}
	values := map[units.Seed]float64{}
	for j, sample := range samples {
		if len(sample) == len(side.points()) {
			values[s.Seeds[j]] = stats.Mean(sample).Mean
		}
	}
	return values, ""
}
