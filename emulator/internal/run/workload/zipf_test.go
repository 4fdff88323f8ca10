package workload

import (
	"math"
	"slices"
	"testing"
)

func TestZipfByHand(t *testing.T) {
	z := Zipf{Exponent: 1}
	got := []float64{z.Probability(0, 3), z.Probability(2, 3), z.Probability(1, 2)}
	if want := []float64{6.0 / 11, 2.0 / 11, 1.0 / 3}; !slices.EqualFunc(got, want, func(a, b float64) bool { return math.Abs(a-b) < 1e-15 }) {
		t.Errorf("got %v, want %v", got, want)
	}
}
