package portable

import (
	"math"
	"math/rand/v2"
)

// layer is a slice of a ziggurat, the method of Marsaglia and Tsang (2000). Layer 0 is the base, with the tail.
// As in the paper, its numbers have single precision, which makes the draws those of math/rand/v2.
type layer struct {
	// inner is the draw below which a point lies under the density for certain.
	inner uint32
	// scale turns a draw into a point, and height is the density at the layer's outer edge.
	scale, height float32
}

// ziggurat covers a falling density with layers of one area, for draws below span.
func ziggurat(count int, span, edge, area float64, density, inverse func(float64) float64) []layer {
	layers := make([]layer, count)
	base := area / density(edge)
	layers[0] = layer{uint32(edge / base * span), float32(base / span), 1}
	for i := count - 1; i > 0; i-- {
		next := 0.0
		if i > 1 {
			next = inverse(area/edge + density(edge))
		}
		layers[i], edge = layer{uint32(next / edge * span), float32(edge / span), float32(density(edge))}, next
	}
	return layers
}

// under draws a height within a layer, and reports whether it is below the density.
func under(r *rand.Rand, layers []layer, i uint64, density float64) bool {
	low, high := layers[i].height, layers[i-1].height
	return low+float32(float32(r.Float64())*(high-low)) < float32(density)
}

// Where the tails begin.
const (
	exponentialEdge = 7.69711747013104972
	normalEdge      = 3.442619855899
)

func bell(x float64) float64 { return Exp(-0.5 * x * x) }

var (
	exponentialLayers = ziggurat(256, 1<<32, 7.697117470131487, 3.949659822581572e-3,
		func(x float64) float64 { return Exp(-x) }, func(y float64) float64 { return -Log(y) })
	normalLayers = ziggurat(128, 1<<31, normalEdge, 9.91256303526217e-3,
		bell, func(y float64) float64 { return math.Sqrt(-2 * Log(y)) })
)

// Exponential draws from the exponential distribution with mean 1. It takes the place of r.ExpFloat64.
func Exponential(r *rand.Rand) float64 {
	for {
		bits := r.Uint64()
		draw, i := uint32(bits), bits>>32%256
		l := &exponentialLayers[i]
		switch x := float64(float64(draw) * float64(l.scale)); {
		case draw < l.inner:
			return x
		case i == 0:
			return exponentialEdge - Log(r.Float64())
		case under(r, exponentialLayers, i, Exp(-x)):
			return x
		}
	}
}

// Normal draws from the normal distribution with mean 0 and deviation 1. It takes the place of r.NormFloat64.
func Normal(r *rand.Rand) float64 {
	for {
		bits := r.Uint64()
		draw, i := float64(int32(bits)), bits>>32%128
		l := &normalLayers[i]
		switch x := float64(draw * float64(l.scale)); {
		case math.Abs(draw) < float64(l.inner):
			return x
		case i == 0:
			return math.Copysign(normalTail(r), draw)
		case under(r, normalLayers, i, bell(x)):
			return x
		}
	}
}

func normalTail(r *rand.Rand) float64 {
	for {
		beyond := float64(-Log(r.Float64()) * (1 / normalEdge))
		if -2*Log(r.Float64()) >= beyond*beyond {
			return normalEdge + beyond
		}
	}
}

// NormalQuantile returns the value below which a share p of the standard normal distribution lies.
// For a p from 1e-6 to 1 - 1e-6 it is correct to nine places.
func NormalQuantile(p float64) float64 {
	if !(p > 0 && p < 1) {
		return Log(p) - Log(1-p) // infinite at the ends, and NaN beyond
	}
	// Newton's method approaches from the middle without overshooting, so it has arrived when it turns.
	const maxSteps = 50
	x, target := 0.0, math.Abs(p-0.5)
	for range maxSteps {
		// The area from 0 to x, in units of the density at x.
		area := 0.0
		for n, term := 3.0, x; area+term > area; n, term = n+2, term*x*x/n {
			area += term
		}
		next := x + (target*math.Sqrt(2*math.Pi)/bell(x) - area)
		if next <= x {
			break
		}
		x = next
	}
	return math.Copysign(x, p-0.5)
}
