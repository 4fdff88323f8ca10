package stats_test

import (
	"math"
	"testing"

	"github.com/dtnemu/dtnemu/emulator/internal/study/stats"
)

func TestIntervalUsesStudentsT(t *testing.T) {
	for _, c := range []struct {
		values       []float64
		mean, margin float64
	}{
		// The standard errors are 1, √½ and √(55/60); t is from the table for 1, 4 and 9 degrees of freedom.
		{[]float64{1, 3}, 2, 12.7062},
		{[]float64{1, 2, 3, 4, 5}, 3, 2.77645 * math.Sqrt(0.5)},
		{[]float64{1, 2, 3, 4, 5, 6, 7, 8, 9, 10}, 5.5, 2.26216 * math.Sqrt(55.0/60)},
	} {
		e := stats.Mean(c.values)
		if e.Mean != c.mean || math.Abs(e.Margin-c.margin) > 1e-4 {
			t.Errorf("%v: got %v ± %v, want %v ± %v", c.values, e.Mean, e.Margin, c.mean, c.margin)
		}
	}
}

func TestPairedTestOnStudentsSleepData(t *testing.T) {
	// The differences in Student's 1908 example give t = 4.0621 and p = 0.002833.
	e := stats.Mean([]float64{1.2, 2.4, 1.3, 1.3, 0, 1.0, 1.8, 0.8, 4.6, 1.4})
	for _, e := range []stats.Estimate{e, e.Scaled(60)} {
		if p, ok := e.P(); !ok || math.Abs(p-0.002833) > 1e-6 {
			t.Errorf("p = %v, %v", p, ok)
		}
	}
}

func TestTooFewOrEqualValuesAreNotTested(t *testing.T) {
	for _, values := range [][]float64{nil, {0.1}, {0.1, 0.1, 0.1}} {
		e := stats.Mean(values)
		if _, tested := e.P(); tested || e.Margin != 0 || e.HasInterval() != (len(values) > 1) || e.N > 0 && e.Mean != 0.1 {
			t.Errorf("%v: got %+v", values, e)
		}
	}
}
