// Package stats estimates means and differences from the seeds of an experiment.
package stats

import "math"

// Estimate is the mean of a sample with its 95% confidence interval, by Student's t.
type Estimate struct {
	N int
	// Mean exists if N is at least 1.
	Mean float64
	// Margin is half the interval's width. It exists if N is at least 2.
	Margin float64

	standardError float64
}

// Mean estimates the mean of the population that the values were drawn from.
func Mean(values []float64) Estimate {
	e := Estimate{N: len(values)}
	if e.N == 0 {
		return e
	}
	// Working from the first value makes equal values give exactly that value and no spread.
	n, sum, squares := float64(e.N), 0.0, 0.0
	for _, v := range values {
		sum += v - values[0]
	}
	mean := sum / n
	for _, v := range values {
		deviation := v - values[0] - mean
		squares += float64(deviation * deviation)
	}
	e.Mean = values[0] + mean
	if e.HasInterval() {
		e.standardError = math.Sqrt(squares/(n-1)) / math.Sqrt(n)
		e.Margin = float64(e.standardError * newStudent(e.N-1).critical(0.05))
	}
	return e
}

// HasInterval reports whether there were enough values for an interval.
func (e Estimate) HasInterval() bool { return e.N >= 2 }

// Low is the interval's lower end.
func (e Estimate) Low() float64 { return e.Mean - e.Margin }

// High is the interval's upper end.
func (e Estimate) High() float64 { return e.Mean + e.Margin }

// P is the two-sided p-value for a true mean of zero: for differences, the paired t-test.
// There is none for fewer than two values, or for values that do not vary.
func (e Estimate) P() (p float64, exists bool) {
	if e.standardError == 0 {
		return 0, false
	}
	return newStudent(e.N - 1).beyond(e.Mean / e.standardError), true
}

// Scaled returns the estimate in another unit. The factor must be positive.
func (e Estimate) Scaled(factor float64) Estimate {
	e.Mean *= factor
	e.Margin *= factor
	e.standardError *= factor
	return e
}
