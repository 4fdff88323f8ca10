package report

import (
	"slices"
	"testing"

	"github.com/dtnemu/dtnemu/emulator/internal/present/chart"
	"github.com/dtnemu/dtnemu/emulator/internal/study/stats"
	"github.com/dtnemu/dtnemu/emulator/result"
	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/units"
)

func TestSuccessOverTimeIsWeightedByRequests(t *testing.T) {
	var run runDigest
	for i, window := range []struct{ answered, closed int }{{1, 1}, {0, 0}, {0, 3}, {1, 4}, {0, 0}} {
		run.timeline = append(run.timeline, result.Sample{At: units.Time(10 * (i + 1)), Values: []schemes.Metric{
			schemes.Measured("requests_closed", float64(window.closed)), schemes.Ratio("success_ratio", window.answered, window.closed),
		}})
	}
	times, means := digest{runs: []runDigest{run}}.course(success)
	if !slices.Equal(times, []units.Time{20, 45}) || means[0].Mean != 2.0/8 || means[1].N != 0 {
		t.Errorf("got %v at %v, want 2 of 8 and then a gap", means, times)
	}
}

func TestDelayDistributionCountsUnansweredRequests(t *testing.T) {
	run := digestRun(1, &result.Run{Requests: []result.Request{
		{Created: 1e9, Answered: 9e9}, {Answered: units.Never}, {Created: 5e9, Answered: 7e9}, {Answered: units.Never},
	}})
	for within, want := range map[float64]float64{1.9: 0, 2: 0.25, 7.9: 0.25, 8: 0.5, 1e9: 0.5} {
		if got, _ := run.answeredWithin(within); got != want {
			t.Errorf("within %v s: got %v, want %v", within, got, want)
		}
	}
}

func TestSweptValuesArePlacedToScale(t *testing.T) {
	for _, c := range []struct {
		values          []string
		at              []float64
		log, categories bool
	}{
		{values: []string{"3h", "30m", "1h"}, at: []float64{1800e9, 3600e9, 10800e9}},
		{values: []string{"1Mb", "1MB", "100MB"}, at: []float64{125e3, 1e6, 1e8}, log: true},
		{values: []string{"0", "10%", "50%"}, at: []float64{0, 10, 50}},
		{values: []string{"1Mb/s", "unlimited"}, at: []float64{0, 1}, categories: true},
		{values: []string{"true", "false"}, at: []float64{0, 1}, categories: true},
	} {
		axis, _ := axisOf(c.values)
		placed := slices.EqualFunc(axis.Ticks, c.at, func(tick chart.Tick, at float64) bool { return tick.At == at })
		if !placed || axis.Log != c.log || axis.Categories != c.categories {
			t.Errorf("%v: got %+v", c.values, axis)
		}
	}
}

func TestFiguresKeepTheirSizeWhenRounded(t *testing.T) {
	for want, got := range map[string]string{
		"1.50 h": seconds.value(5400), "0 s": seconds.value(0), "2 ms": seconds.value(0.002), "-1.50 min": seconds.value(-90),
		"12.3 MB": sizes.value(12_345_678), "0.0040%": percent.value(4e-5), "12346": plain.value(12345.6),
		"0.59 ± 3.13": plain.estimate(stats.Estimate{N: 4, Mean: 0.587, Margin: 3.126}), none: plain.estimate(stats.Estimate{}),
	} {
		if got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}
