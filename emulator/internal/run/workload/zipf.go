package workload

import (
	"github.com/dtnemu/dtnemu/schemes/portable"
)

// Zipf gives the probabilities of Zipf distributions with one exponent.
type Zipf struct {
	Exponent      float64
	weights, sums []float64
}

// Probability returns that of the given place, counted from 0, among n.
func (z *Zipf) Probability(place, n int) float64 {
	for k := len(z.weights); k < n; k++ {
		weight := portable.Pow(float64(k+1), -z.Exponent)
		z.weights, z.sums = append(z.weights, weight), append(z.sums, weight)
		if k > 0 {
			z.sums[k] += z.sums[k-1]
		}
	}
	return z.weights[place] / z.sums[n-1]
}
