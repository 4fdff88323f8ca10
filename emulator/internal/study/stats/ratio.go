package stats

import "math"

// Ratio estimates the mean of a over the mean of b from pairs of values that are not negative, with
// Fieller's 95% interval: the ratios r for which the paired interval of a − r × b includes zero. An end
// is infinite where b is too uncertain to give one. It needs two pairs for an interval, and a mean of b above zero.
func Ratio(a, b []float64) (ratio, low, high float64) {
	base := Mean(b)
	ratio, low, high = Mean(a).Mean/base.Mean, math.Inf(-1), math.Inf(1)
	if !base.HasInterval() {
		return ratio, low, high
	}
	rest, sum := make([]float64, len(a)), make([]float64, len(a))
	for i := range a {
		rest[i] = a[i] - float64(ratio*b[i])
		sum[i] = rest[i] + b[i]
	}
	square := func(v float64) float64 { return float64(v * v) }
	ofRest, ofBase := square(Mean(rest).Margin), square(base.Margin)
	joint := float64((square(Mean(sum).Margin) - ofRest - ofBase) / 2)
	// The interval's ends lie at the steps s from the ratio with room × s² + 2 × joint × s = ofRest.
	room := square(base.Mean) - ofBase
	root := math.Sqrt(square(joint) + float64(room*ofRest))
	first, second := ratio+(-joint-root)/room, ratio+(-joint+root)/room
	switch {
	case room > 0:
		return ratio, first, second
	case room < 0 && second < 0 && first <= ratio: // all outside the two is possible, but no ratio is negative
		return ratio, first, high
	}
	return ratio, low, high
}
