package route

import (
	"time"

	"github.com/dtnemu/dtnemu/schemes/internal/chance"
)

// PathWeight returns the probability that data crosses a path within the horizon,
// given each hop's contacts per second (equation 2 of the NCL paper).
func PathWeight(rates []float64, horizon time.Duration) float64 {
	expected := make([]float64, len(rates))
	for i, rate := range rates {
		expected[i] = rate * horizon.Seconds()
	}
	return chance.Crossing(expected)
}
