// Package portable has floating-point functions that give the same bits on every processor.
// It is for users who write a scheme.
//
// Those of package math do not: their last bit depends on the architecture, and on whether
// the processor has a fused multiply-add. One such bit can turn a comparison, and with it a run.
//
// Code that is to give the same results everywhere needs two habits:
//
//   - Take Exp, Log, Pow and their like from here. Sqrt, Floor, Ceil, Round, Abs and Mod of package math are exact.
//   - Convert a product before adding or subtracting it, as in float64(a*b) + c. Without the
//     conversion, Go rounds once on some processors and twice on others.
//
// The functions are correct to a few units in the last place, and have the special cases of package math.
package portable

import (
	"math"
	"math/big"
)

// ln2High has so few bits that its product with an exponent is exact.
const (
	ln2High = 0x1.62e42fep-1
	ln2Low  = math.Ln2 - ln2High
)

// polynomial evaluates at x the polynomial whose coefficients are given from the highest power down.
func polynomial(x float64, coefficients ...float64) (sum float64) {
	for _, c := range coefficients {
		sum = float64(sum*x) + c
	}
	return sum
}

// stepsPerOctave divides each doubling for [Exp], so that a short series covers what is left.
const (
	stepBits       = 6
	stepsPerOctave = 1 << stepBits
)

// steps holds 2^(i/stepsPerOctave), as the nearest float64 and the remainder.
var steps = func() (table [stepsPerOctave]struct{ high, low float64 }) {
	const bits = 128
	root, power := big.NewFloat(2).SetPrec(bits), big.NewFloat(1).SetPrec(bits)
	for range stepBits {
		root.Sqrt(root)
	}
	for i := range table {
		table[i].high, _ = power.Float64()
		table[i].low, _ = new(big.Float).Sub(power, big.NewFloat(table[i].high)).Float64()
		power.Mul(power, root)
	}
	return table
}()

// Exp returns e^x.
func Exp(x float64) float64 {
	const overflow, underflow = 710, -746
	switch {
	case x != x:
		return x
	case x > overflow:
		return math.Inf(1)
	case x < underflow:
		return 0
	}
	const whole = 0x1.8p52 // adding it rounds to a whole number
	n := float64(float64(x*(stepsPerOctave/math.Ln2))+whole) - whole
	r := x - float64(n*(ln2High/stepsPerOctave)) - float64(n*(ln2Low/stepsPerOctave))
	// The series of e^r - 1, in halves that the processor can work on side by side.
	r2 := r * r
	front, back := 1.0/2+float64(r*(1.0/6)), 1.0/24+float64(r*(1.0/120))+float64(r2*(1.0/720))
	series := r + float64(r2*(front+float64(r2*back)))
	step, octave := &steps[int(n)&(stepsPerOctave-1)], int(n)>>stepBits
	y := step.high + (step.low + float64(step.high*series))
	if octave < -1000 || octave > 1000 {
		return math.Ldexp(y, octave)
	}
	return math.Float64frombits(math.Float64bits(y) + uint64(octave)<<52)
}

// Expm1 returns e^x - 1, accurately also for an x near zero.
func Expm1(x float64) float64 {
	switch {
	case x == 0:
		return x
	case math.Abs(x) < 0.5:
		return x + float64(x*x*polynomial(x, 1.0/1307674368000, 1.0/87178291200, 1.0/6227020800, 1.0/479001600,
			1.0/39916800, 1.0/3628800, 1.0/362880, 1.0/40320, 1.0/5040, 1.0/720, 1.0/120, 1.0/24, 1.0/6, 1.0/2))
	}
	return Exp(x) - 1
}

// Log returns the natural logarithm of x.
func Log(x float64) float64 {
	switch {
	case x != x || x > math.MaxFloat64:
		return x
	case x < 0:
		return math.NaN()
	case x == 0:
		return math.Inf(-1)
	}
	fraction, exponent := math.Frexp(x)
	if fraction < math.Sqrt2/2 {
		fraction, exponent = fraction+fraction, exponent-1
	}
	// log(1+f) = 2 artanh(s) = f - s·(f - tail), in which the exact f carries most of the value.
	f, octaves := fraction-1, float64(exponent)
	s := f / (2 + f)
	tail := float64(s * s * polynomial(s*s, 2.0/21, 2.0/19, 2.0/17, 2.0/15, 2.0/13, 2.0/11, 2.0/9, 2.0/7, 2.0/5, 2.0/3))
	return float64(octaves*ln2High) + (f - (float64(s*(f-tail)) - float64(octaves*ln2Low)))
}

// Log1p returns the natural logarithm of 1 + x, accurately also for an x near zero.
func Log1p(x float64) float64 {
	sum := 1 + x
	if sum == 1 || x > math.MaxFloat64 {
		return x
	}
	return float64(Log(sum) * (x / (sum - 1))) // the quotient undoes the rounding of the sum
}

// Log10 returns the decimal logarithm of x. It is exact for a power of ten.
func Log10(x float64) float64 {
	y := Log(x) / math.Ln10
	if whole := math.Round(y); math.Abs(whole) <= 308 && math.Pow10(int(whole)) == x {
		return whole
	}
	return y
}

// Pow returns x^y. Its error grows by up to a unit in the last place for each unit of y.
func Pow(x, y float64) float64 {
	whole, fraction := math.Modf(math.Abs(y))
	trivialBase := x == 0 || math.Abs(x) == 1
	notFinite := math.IsNaN(x-x) || math.IsNaN(y-y)
	rootOfNegative := x < 0 && fraction != 0
	switch {
	case trivialBase, notFinite, rootOfNegative, whole >= 1<<63:
		return math.Pow(x, y) //nolint:forbidigo // these results are exact
	case y == 0.5:
		return math.Sqrt(x)
	}
	power := 1.0
	if fraction != 0 {
		power = Exp(fraction * Log(x))
	}
	for n := uint64(whole); n > 0; n, x = n/2, x*x {
		if n%2 == 1 {
			power *= x
		}
	}
	if y < 0 {
		return 1 / power
	}
	return float64(power)
}

// Hypot returns the square root of p² + q², without needless overflow.
func Hypot(p, q float64) float64 {
	long, short := max(math.Abs(p), math.Abs(q)), min(math.Abs(p), math.Abs(q))
	switch {
	case math.IsInf(p, 0) || math.IsInf(q, 0):
		return math.Inf(1)
	case long == 0:
		return 0
	}
	ratio := short / long
	return float64(long * math.Sqrt(1+float64(ratio*ratio)))
}

// Sincos returns the sine and the cosine of x radians, each to within 1e-15 for an x of up to a million.
func Sincos(x float64) (sin, cos float64) {
	const quarterHigh = 0x1.921fb544p0 // of a turn
	const quarterLow = math.Pi/2 - quarterHigh
	quarters := math.Round(x * (2 / math.Pi))
	r := x - float64(quarters*quarterHigh) - float64(quarters*quarterLow)
	sin = r + float64(r*r*r*polynomial(r*r, 1.0/355687428096000, -1.0/1307674368000, 1.0/6227020800, -1.0/39916800,
		1.0/362880, -1.0/5040, 1.0/120, -1.0/6))
	cos = polynomial(r*r, 1.0/20922789888000, -1.0/87178291200, 1.0/479001600, -1.0/3628800, 1.0/40320, -1.0/720, 1.0/24, -1.0/2, 1)
	switch math.Mod(quarters, 4) {
	case 1, -3:
		return cos, -sin
	case 2, -2:
		return -sin, -cos
	case 3, -1:
		return -cos, sin
	}
	return sin, cos
}
