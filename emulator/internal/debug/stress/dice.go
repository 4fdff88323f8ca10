package stress

import (
	"math/rand/v2"
	"time"

	"github.com/dtnemu/dtnemu/schemes/portable"
)

// dice draws the choices of one seed.
type dice struct{ *rand.Rand }

func pick[T any](d dice, options ...T) T { return options[d.IntN(len(options))] }

func (d dice) chance(p float64) bool { return d.Float64() < p }

// between draws from [low, high].
func (d dice) between(low, high int) int { return low + d.IntN(high-low+1) }

// instant draws a time in [from, to) on a grid, so that events coincide. It is never before from.
func (d dice) instant(from, to, grid time.Duration) time.Duration {
	return max(from, (from + time.Duration(d.Int64N(int64(max(1, to-from))))).Truncate(grid))
}

// span draws a duration whose logarithm is uniform, rounded up to the grid.
func (d dice) span(shortest, longest, grid time.Duration) time.Duration {
	span := time.Duration(float64(shortest) * portable.Pow(float64(longest)/float64(shortest), d.Float64()))
	return (span + grid - 1).Truncate(grid)
}

// some returns n of the names, in random order.
func (d dice) some(names []string, n int) []string {
	chosen := make([]string, min(n, len(names)))
	for i, j := range d.Perm(len(names))[:len(chosen)] {
		chosen[i] = names[j]
	}
	return chosen
}
