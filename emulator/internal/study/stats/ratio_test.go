package stats

import (
	"math"
	"testing"

	"pgregory.net/rapid"

	"github.com/dtnemu/dtnemu/schemes/proptest"
)

func TestRatioOverAFixedBase(t *testing.T) {
	// The mean is 4, the standard error 2 ÷ √3, and Student's t for 2 degrees of freedom 4.302653.
	ratio, low, high := Ratio([]float64{2, 4, 6}, []float64{2, 2, 2})
	if margin := 4.302653 / math.Sqrt(3); ratio != 2 || math.Abs(low-(2-margin)) > 1e-5 || math.Abs(high-(2+margin)) > 1e-5 {
		t.Errorf("got %v (%v to %v)", ratio, low, high)
	}
}

func TestRatioHoldsWhatThePairedTestAllows(t *testing.T) {
	proptest.Check(t, func(t *rapid.T) {
		n, floor := rapid.IntRange(2, 12).Draw(t, "n"), rapid.SampledFrom([]float64{0.01, 50}).Draw(t, "floor")
		a := rapid.SliceOfN(rapid.Float64Range(0.01, 100), n, n).Draw(t, "a")
		b := rapid.SliceOfN(rapid.Float64Range(floor, 100), n, n).Draw(t, "b")
		_, low, high := Ratio(a, b)
		for r := 0.01; r < 1000; r *= 1.3 {
			rest := make([]float64, n)
			for i := range rest {
				rest[i] = a[i] - r*b[i]
			}
			e, inside := Mean(rest), low <= r && r <= high
			if gap := math.Abs(e.Mean) - e.Margin; gap < -1e-6 && !inside || gap > 1e-6 && inside && !math.IsInf(low, 0) {
				t.Fatalf("%v to %v, but a − %v × b is %v ± %v", low, high, r, e.Mean, e.Margin)
			}
		}
	})
}
