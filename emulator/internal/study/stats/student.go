package stats

import (
	"math"

	"github.com/dtnemu/dtnemu/schemes/portable"
)

// student is Student's t distribution with a whole number of degrees of freedom.
// A library's would differ between processors in the last digits, which the tables print.
type student struct {
	freedom float64
	// beta is B(freedom/2, 1/2).
	beta float64
}

func newStudent(freedom int) student {
	k, beta := 2, 2.0
	if freedom%2 == 1 {
		k, beta = 1, math.Pi
	}
	for ; k < freedom; k += 2 {
		beta *= float64(k) / float64(k+1)
	}
	return student{float64(freedom), beta}
}

// beyond returns the chance of a value further from zero than t, which is an incomplete beta function.
func (s student) beyond(t float64) float64 {
	square := float64(t * t)
	if math.IsInf(square, 1) {
		return 0
	}
	a, x, rest := float64(s.freedom/2), s.freedom/(s.freedom+square), square/(s.freedom+square)
	front := portable.Exp(a*portable.Log(x)) * math.Sqrt(rest) / s.beta
	if x < (a+1)/(a+2.5) {
		return front / a / betaFraction(a, 0.5, x)
	}
	return 1 - 2*front/betaFraction(0.5, a, rest)
}

// betaFraction evaluates the continued fraction of DLMF 8.17.22 from the top down, by Lentz's method.
func betaFraction(a, b, x float64) float64 {
	const maxTerms, settled = 10_000, 1e-15
	value, upper, lower := 1.0, 1.0, math.Inf(1)
	for n := 1; n <= maxTerms; n++ {
		m, depth := float64(n/2), a+float64(n)
		term := m * (b - m)
		if n%2 == 1 {
			term = -(a + m) * (a + b + m)
		}
		term = term * x / ((depth - 1) * depth)
		upper, lower = 1+term/upper, 1+term/lower
		value *= upper / lower
		if math.Abs(upper/lower-1) < settled {
			break
		}
	}
	return value
}

// critical returns the t that is exceeded, on either side, with the given chance. It finds it by halving.
func (s student) critical(chance float64) float64 {
	low, high := 0.0, 1/chance // even one degree of freedom has less beyond that
	for {
		middle := float64((low + high) / 2)
		switch {
		case middle == low || middle == high:
			return middle
		case s.beyond(middle) > chance:
			low = middle
		default:
			high = middle
		}
	}
}
