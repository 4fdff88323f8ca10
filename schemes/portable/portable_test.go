package portable_test

import (
	"encoding/binary"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/cespare/xxhash/v2"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/dtnemu/dtnemu/schemes/portable"
)

func first(f func(float64) (a, b float64)) func(float64) float64 {
	return func(x float64) float64 { a, _ := f(x); return a }
}

func second(f func(float64) (a, b float64)) func(float64) float64 {
	return func(x float64) float64 { _, b := f(x); return b }
}

func with(f func(x, y float64) float64, y float64) func(float64) float64 {
	return func(x float64) float64 { return f(x, y) }
}

var functions = []struct {
	name               string
	ours, theirs       func(float64) float64
	low, high          float64
	relative, absolute float64
}{
	{"Exp", portable.Exp, math.Exp, -745, 709, 5e-16, 5e-324},
	{"Expm1", portable.Expm1, math.Expm1, -50, 50, 7e-16, 0},
	{"Log", portable.Log, math.Log, 0, 1e9, 5e-16, 0},
	{"Log1p", portable.Log1p, math.Log1p, -1, 100, 7e-16, 0},
	{"Log10", portable.Log10, math.Log10, 0, 1e9, 7e-16, 2e-16},
	{"Pow -1.3", with(portable.Pow, -1.3), with(math.Pow, -1.3), 0, 1e6, 5e-15, 0},
	{"Pow 17", with(portable.Pow, 17), with(math.Pow, 17), -100, 100, 5e-15, 0},
	{"Hypot", with(portable.Hypot, 3), with(math.Hypot, 3), -1e9, 1e9, 5e-16, 0},
	{"Sin", first(portable.Sincos), math.Sin, -1e6, 1e6, 0, 1e-15},
	{"Cos", second(portable.Sincos), math.Cos, -1e6, 1e6, 0, 1e-15},
}

// sample spreads its values over the range, and over the orders of magnitude within it.
func sample(r *rand.Rand, low, high float64) float64 {
	return math.Ldexp(low+float64(r.Float64()*(high-low)), -r.IntN(2)*r.IntN(40))
}

func TestAgreesWithPackageMath(t *testing.T) {
	for _, f := range functions {
		r := rand.New(rand.NewPCG(1, 2))
		for range 100_000 {
			x := sample(r, f.low, f.high)
			if got, want := f.ours(x), f.theirs(x); !(math.Abs(got-want) <= f.relative*math.Abs(want)+f.absolute) {
				t.Fatalf("%s(%v) = %v, want %v", f.name, x, got, want)
			}
		}
	}
}

func TestSpecialCases(t *testing.T) {
	special := []float64{0, 1, -1, 2, -2, 1e300, -1e300, math.Inf(1), math.Inf(-1), math.NaN()}
	alike := func(a, b float64) bool { return a == b || math.Abs(a/b-1) < 1e-12 || math.IsNaN(a) && math.IsNaN(b) }
	for _, x := range special {
		for _, f := range functions[:5] {
			if got, want := f.ours(x), f.theirs(x); !alike(got, want) {
				t.Errorf("%s(%v) = %v, want %v", f.name, x, got, want)
			}
		}
		for _, y := range append(special, 0.5, -0.5, 3) {
			if got, want := portable.Pow(x, y), math.Pow(x, y); !alike(got, want) {
				t.Errorf("Pow(%v, %v) = %v, want %v", x, y, got, want)
			}
			if got, want := portable.Hypot(x, y), math.Hypot(x, y); !alike(got, want) {
				t.Errorf("Hypot(%v, %v) = %v, want %v", x, y, got, want)
			}
		}
	}
	for n := -300; n <= 300; n++ {
		if got := portable.Log10(math.Pow10(n)); got != float64(n) {
			t.Errorf("Log10(1e%d) = %v", n, got)
		}
	}
}

func TestNormalQuantile(t *testing.T) {
	for _, p := range []float64{0, 1e-6, 1e-3, 0.025, 0.3, 0.5, 0.51, 0.99, 1 - 1e-6, 1} {
		if got, want := portable.NormalQuantile(p), distuv.UnitNormal.Quantile(p); got != want && !(math.Abs(got-want) < 1e-9) {
			t.Errorf("NormalQuantile(%v) = %v, want %v", p, got, want)
		}
	}
}

// A seed keeps the trace and the workload that it gave with math/rand/v2.
func TestDrawsAreThoseOfPackageRand(t *testing.T) {
	ours, theirs := rand.New(rand.NewPCG(3, 4)), rand.New(rand.NewPCG(3, 4))
	for i := range 1_000_000 {
		if got, want := portable.Exponential(ours), theirs.ExpFloat64(); math.Abs(got-want) > 1e-14 {
			t.Fatalf("exponential draw %d is %v, want %v", i, got, want)
		}
		if got, want := portable.Normal(ours), theirs.NormFloat64(); math.Abs(got-want) > 1e-14 {
			t.Fatalf("normal draw %d is %v, want %v", i, got, want)
		}
	}
}

// The hash is of one machine's results, and every other must give it too. A change to it changes runs' digests.
func TestSameBitsEverywhere(t *testing.T) {
	r, hash := rand.New(rand.NewPCG(5, 6)), xxhash.New()
	add := func(x float64) { _ = binary.Write(hash, binary.LittleEndian, x) }
	for range 20_000 {
		for _, f := range functions {
			add(f.ours(sample(r, f.low, f.high)))
		}
		add(portable.Exponential(r))
		add(portable.Normal(r))
		add(portable.NormalQuantile(r.Float64()))
	}
	if got, want := hash.Sum64(), uint64(0x633bbeb5ca0f63a5); got != want {
		t.Errorf("the results hash to %#x, want %#x", got, want)
	}
}

func BenchmarkExp(b *testing.B) {
	for name, exp := range map[string]func(float64) float64{"portable": portable.Exp, "math": math.Exp} {
		b.Run(name, func(b *testing.B) {
			for x := 0.0; b.Loop(); x -= 1e-7 {
				exp(x)
			}
		})
	}
}
