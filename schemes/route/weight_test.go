package route

import (
	"math"
	"math/rand/v2"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/dtnemu/dtnemu/schemes/proptest"
)

// The weights were computed with 400-digit arithmetic.
func TestPathWeightMatchesReferenceValues(t *testing.T) {
	for _, c := range []struct {
		rates   []float64
		seconds time.Duration
		want    float64
	}{
		{[]float64{0.0001}, 3600, 0.3023236739289689},
		{[]float64{0.0001, 0.0003}, 3600, 0.12328327371592299},
		{[]float64{0.0002, 0.0002}, 3600, 0.16278611974884877},
		{[]float64{0.0002, 0.0002, 0.0002, 0.0002}, 3600, 0.0063400506652661935},
		{[]float64{0.0002, 0.00020000001, 0.00019999999}, 3600, 0.03661993500402402},
		{[]float64{1e-07, 0.01, 0.01}, 604800, 0.058668578383654794},
		{[]float64{1e-07, 2e-07, 3e-07, 1e-07, 2e-07}, 3600, 6.04335335921635e-19},
		{[]float64{0.005, 0.005, 0.004}, 604800, 1.0},
		{[]float64{3e-06, 3e-06, 9e-06, 1.2e-05, 6e-06, 3e-06}, 604800, 0.07197408998602088},
	} {
		if got := PathWeight(c.rates, c.seconds*time.Second); math.Abs(got-c.want) > 1e-11*c.want {
			t.Errorf("PathWeight(%v, %d s) = %.17g, want %.17g", c.rates, c.seconds, got, c.want)
		}
	}
}

// uniformised steps through the path's Markov chain at its fastest rate: slow, but with no subtraction.
func uniformised(expected []float64) float64 {
	fastest := 0.0
	for _, x := range expected {
		fastest = max(fastest, x)
	}
	state := make([]float64, len(expected)+1)
	state[0] = 1
	total, poisson := 0.0, math.Exp(-fastest)
	for step := 1; step < 600; step++ {
		for i := len(expected) - 1; i >= 0; i-- {
			moved := state[i] * expected[i] / fastest
			state[i], state[i+1] = state[i]-moved, state[i+1]+moved
		}
		poisson *= fastest / float64(step)
		total += poisson * state[len(expected)]
	}
	return total
}

func TestPathWeightMatchesTheMarkovChain(t *testing.T) {
	proptest.Check(t, func(t *rapid.T) {
		var expected []float64
		for range rapid.IntRange(1, 9).Draw(t, "hops") {
			x := math.Pow(10, rapid.Float64Range(-4, 2).Draw(t, "exponent"))
			if n := len(expected); n > 0 && rapid.Bool().Draw(t, "close") {
				x = expected[n-1] * (1 + rapid.SampledFrom([]float64{0, 1e-12, 1e-6, 1e-2}).Draw(t, "gap"))
			}
			expected = append(expected, x)
		}
		if got, want := PathWeight(expected, time.Second), uniformised(expected); math.Abs(got-want) > 1e-9*want {
			t.Fatalf("PathWeight(%v) = %.17g, want %.17g", expected, got, want)
		}
	})
}

func BenchmarkPathWeight(b *testing.B) {
	r := rand.New(rand.NewPCG(1, 2))
	for b.Loop() {
		PathWeight([]float64{r.Float64(), 3 * r.Float64(), r.Float64()}, time.Second)
	}
}
