package model

import (
	"math"

	"github.com/dtnemu/dtnemu/schemes/portable"
)

const quadraturePoints = 48

// legendre holds the points in (-1, 1) and the weights of Gauss-Legendre quadrature.
// A library's would differ between processors in the last bit.
var legendre = func() (rule [quadraturePoints]struct{ x, weight float64 }) {
	const n, newtonSteps = quadraturePoints, 6
	for i := range rule {
		_, x := portable.Sincos(math.Pi * (float64(i) + 0.75) / (n + 0.5)) // close to the polynomial's root
		var slope float64
		for range newtonSteps {
			value, before := x, 1.0
			for k := 2; k <= n; k++ {
				next := (float64(float64(2*k-1)*x*value) - float64(float64(k-1)*before)) / float64(k)
				before, value = value, next
			}
			slope = n * (float64(x*value) - before) / (float64(x*x) - 1)
			x -= value / slope
		}
		rule[i].x = x
		rule[i].weight = 2 / ((1 - float64(x*x)) * slope * slope)
	}
	return rule
}()

// integral returns that of a smooth f from low to high.
func integral(f func(float64) float64, low, high float64) float64 {
	centre, half := float64((low+high)/2), (high-low)/2
	sum := 0.0
	for _, p := range &legendre {
		sum += float64(p.weight * f(centre+float64(half*p.x)))
	}
	return float64(half * sum)
}
