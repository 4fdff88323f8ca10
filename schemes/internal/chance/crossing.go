// Package chance works out how likely data is to cross a path of contacts in time (equation 2 of the NCL paper).
package chance

import "github.com/dtnemu/dtnemu/schemes/portable"

// Crossing returns the chance of crossing a path, given the contacts that each hop expects in the time.
//
// The paper's sum divides by the differences between rates, which are often zero
// or tiny. The same value is the product of the expectations x times the divided
// difference of exp at 0, -x₁, -x₂, ..., and that can be evaluated stably.
func Crossing(expected []float64) float64 {
	product := 1.0
	for _, x := range expected {
		if x <= 0 {
			return 0
		}
		product *= x
	}
	if len(expected) == 1 {
		return -portable.Expm1(-product)
	}
	var pointsArray, powersArray [MaxHops + 1]float64
	points := pointsArray[:1]
	for _, x := range expected { // an insertion sort, as there are so few
		points = append(points, x)
		for i := len(points) - 1; points[i-1] > x; i-- {
			points[i], points[i-1] = points[i-1], x
		}
	}
	last := len(points) - 1
	if areClose(points) {
		return min(1, product*closeDifference(points)*portable.Exp(-points[last]))
	}
	powers := append(powersArray[:0], 1)
	for i, x := range points[1:] {
		powers = append(powers, powers[i])
		if x != points[i] {
			powers[i+1] = portable.Exp(-x)
		}
	}
	// Each round turns the differences over n-1 neighbouring gaps into those over n.
	var differencesArray [MaxHops + 1]float64
	differences := append(differencesArray[:0], powers...)
	for n := 1; n <= last; n++ {
		for i := range last - n + 1 {
			switch span := points[i : i+n+1]; {
			case span[n]-span[0] >= closeSpread(last):
				differences[i] = (differences[i] - differences[i+1]) / (span[n] - span[0])
			case isNeeded(points, i, i+n):
				differences[i] = closeDifference(span) * powers[i+n]
			}
		}
	}
	return min(1, product*differences[0])
}

// closeSpread is the spread of points below which subtracting their differences would cancel
// too many digits. The loss compounds with each hop, so short paths can afford a smaller one.
func closeSpread(hops int) float64 {
	switch {
	case hops <= 3:
		return 0.25
	case hops <= MaxHops:
		return 0.75
	}
	return 2
}

func areClose(points []float64) bool {
	return points[len(points)-1]-points[0] < closeSpread(len(points)-1)
}

// isNeeded reports whether the difference over close points i to j goes into one over points that are not.
func isNeeded(points []float64, i, j int) bool {
	limit := closeSpread(len(points) - 1)
	return (i > 0 && points[j]-points[i-1] >= limit) || (j+1 < len(points) && points[j+1]-points[i] >= limit)
}

// closeDifference returns the divided difference over exp(-last point), by the Taylor
// series around that point, whose terms are all positive.
func closeDifference(points []float64) float64 {
	last := len(points) - 1
	// sums[k] is the complete homogeneous polynomial of the present degree in the first k+1 distances.
	var sumsArray [MaxHops]float64
	sums, factor := sumsArray[:0], 1.0
	for k := range last {
		sums = append(sums, 1)
		factor /= float64(k + 1)
	}
	total := factor
	for degree := 1; ; degree++ {
		sum := 0.0
		for k := range sums {
			sum += float64((points[last] - points[k]) * sums[k])
			sums[k] = sum
		}
		factor *= 1 / float64(last+degree)
		term := float64(sum * factor)
		total += term
		if term <= total*1e-14 {
			return total
		}
	}
}
