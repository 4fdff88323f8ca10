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
	freedom       int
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
		e.spread(math.Sqrt(squares/(n-1))/math.Sqrt(n), e.N-1)
	}
	return e
}

func (e *Estimate) spread(standardError float64, freedom int) {
	e.standardError, e.freedom = standardError, freedom
	e.Margin = float64(standardError * newStudent(freedom).critical(0.05))
}

// Difference estimates a minus b for independent samples, by Welch's method with the degrees of freedom rounded down.
// Its N is the smaller of theirs.
func Difference(a, b Estimate) Estimate {
	const slack = 1e-9 // a whole number of degrees stays whole
	d := Estimate{N: min(a.N, b.N)}
	if d.N > 0 {
		d.Mean = a.Mean - b.Mean
	}
	va, vb := float64(a.standardError*a.standardError), float64(b.standardError*b.standardError)
	if sum := va + vb; d.HasInterval() && sum > 0 {
		va, vb = va/sum, vb/sum
		d.spread(math.Sqrt(sum), int(1/(va*va/float64(a.freedom)+vb*vb/float64(b.freedom))+slack))
	}
	return d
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
	return newStudent(e.freedom).beyond(e.Mean / e.standardError), true
}

// Scaled returns the estimate in another unit. The factor must be positive.
func (e Estimate) Scaled(factor float64) Estimate {
	e.Mean *= factor
	e.Margin *= factor
	e.standardError *= factor
	return e
}
