package chance

import (
	"math"
	"testing"

	"pgregory.net/rapid"

	"github.com/dtnemu/dtnemu/schemes/proptest"
)

func drawPath(t *rapid.T) (c Counts, expected []float64, s Scale) {
	s.Set(math.Pow(10, rapid.Float64Range(-4, 3).Draw(t, "exponent")))
	most := rapid.SampledFrom([]uint32{2, 5, smallCount, 500}).Draw(t, "most")
	for _, count := range rapid.SliceOfN(rapid.Uint32Range(1, most), 1, MaxHops).Draw(t, "counts") {
		c.Add(count)
		expected = append(expected, float64(count)*s.perCount)
	}
	return c, expected, s
}

// Package route compares Crossing with reference values and with a Markov chain.
func TestScaleAgreesWithCrossing(t *testing.T) {
	proptest.Check(t, func(t *rapid.T) {
		for range 50 {
			c, expected, s := drawPath(t)
			if got, want := s.Weight(&c), Crossing(expected); !(math.Abs(got-want) <= 1e-7*want) {
				t.Fatalf("%v weighs %.17g, want %.17g", expected, got, want)
			}
		}
	})
}

func BenchmarkWeight(b *testing.B) {
	var c Counts
	var s Scale
	s.Set(0.3)
	for _, count := range []uint32{3, 1, 2, 1} {
		c.Add(count)
	}
	for b.Loop() {
		s.Weight(&c)
	}
}
