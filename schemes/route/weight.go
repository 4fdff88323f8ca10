package route

import (
	"math"
	"slices"
	"time"
)

// PathWeight returns the probability that data crosses a path within the horizon,
// given each hop's contacts per second (equation 2 of the NCL paper).
func PathWeight(rates []float64, horizon time.Duration) float64 {
	expected := make([]float64, len(rates))
	for i, rate := range rates {
		expected[i] = rate * horizon.Seconds()
	}
	return crossing(expected)
}

// crossing is [PathWeight] for the contacts that each hop expects within the horizon.
//
// The paper's sum divides by the differences between rates, which are often zero
// or tiny. The same value is the product of the expectations x times the divided
// difference of exp at 0, -x₁, -x₂, ..., and that can be evaluated stably.
func crossing(expected []float64) float64 {
	product := 1.0
	for _, x := range expected {
		if x <= 0 {
			return 0
		}
		product *= x
	}
	if len(expected) == 1 {
		return -math.Expm1(-product)
	}
	var pointsArray [maxHops + 1]float64
	points := append(pointsArray[:1], expected...)
	slices.Sort(points)
	if points[len(points)-1] < closeTogether {
		return min(1, product*closeDifference(points))
	}
	var memoArray [(maxHops + 1) * (maxHops + 1)]float64
	memo := memoArray[:]
	if n := len(points) * len(points); n > len(memo) {
		memo = make([]float64, n)
	}
	return min(1, product*difference(points, memo, 0, len(points)-1))
}

// closeTogether is the spread of points below which subtracting their differences would cancel digits.
const closeTogether = 2

// difference returns the divided difference of exp at the negated points i to j, which are in order.
func difference(points, memo []float64, i, j int) float64 {
	known := &memo[i*len(points)+j]
	switch spread := points[j] - points[i]; {
	case *known != 0:
	case i == j:
		*known = math.Exp(-points[i])
	case spread < closeTogether:
		*known = closeDifference(points[i : j+1])
	default:
		*known = (difference(points, memo, i, j-1) - difference(points, memo, i+1, j)) / spread
	}
	return *known
}

// closeDifference sums the Taylor series around the last point, whose terms are all positive.
func closeDifference(points []float64) float64 {
	last := len(points) - 1
	// sums[k] is the complete homogeneous polynomial of the present degree in the first k+1 distances.
	var sumsArray [maxHops]float64
	sums, factor := sumsArray[:0], 1.0
	for k := range last {
		sums = append(sums, 1)
		factor /= float64(k + 1)
	}
	total := factor
	for degree := 1; ; degree++ {
		sum := 0.0
		for k := range sums {
			sum += (points[last] - points[k]) * sums[k]
			sums[k] = sum
		}
		factor *= 1 / float64(last+degree)
		term := sum * factor
		if total += term; term <= total*1e-15 {
			return total * math.Exp(-points[last])
		}
	}
}
