package stats

import (
	"math"
	"testing"
)

// The variances of the means are 20/3 ÷ 4 and 1 ÷ 3, which sum to 2. That gives 4 ÷ (25/27 + 1/18) = 4.08 degrees, and t is 2.7764 for 4.
func TestDifferenceOfIndependentSamples(t *testing.T) {
	d := Difference(Mean([]float64{2, 4, 6, 8}), Mean([]float64{1, 2, 3}))
	if p, _ := d.P(); d.Mean != 3 || math.Abs(d.Margin-2.7764*math.Sqrt2) > 1e-3 || math.Abs(p-0.1012) > 1e-3 {
		t.Errorf("got %+v with p = %v", d, p)
	}
}
