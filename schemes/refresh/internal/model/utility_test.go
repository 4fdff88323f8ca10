package model

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/integrate/quad"
	"gonum.org/v1/gonum/stat/distuv"
	"pgregory.net/rapid"

	"github.com/dtnemu/dtnemu/schemes/proptest"
)

// gathered is equation 7: the chance of more than transfer seconds of contact within t.
func gathered(l Link, transfer, t float64) float64 {
	return wait{rate: l.Meeting, meetings: 1, breaks: l.Parting * transfer}.within(t - transfer)
}

func near(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s = %.12g, want %.12g", what, got, want)
	}
}

// The reference values were computed apart from this code, by direct integration.
const referenceTolerance = 1e-7

func TestCumulativeContactMatchesTheReference(t *testing.T) {
	for _, c := range []struct {
		Link
		Transfer, t, want float64
	}{
		{Link{4.8642485514267814e-05, 0.002043385153580828}, 1200, 25200, 0.16500710570319693},
		{Link{4.8642485514267814e-05, 0.002043385153580828}, 300, 25200, 0.5070111604231343},
		{Link{1.637985539863654e-05, 0.0005756316694124297}, 3000, 93600, 0.332281736690972},
		{Link{4.8642485514267814e-05, 0.002043385153580828}, 1200, 1200, 0.0},
		{Link{0.01, 1.0}, 900, 90000, 0.4111915705838591},
		{Link{0.0016666666666666668, 0.016666666666666666}, 3600, 43200, 0.6879509609232418},
	} {
		near(t, "equation 7", gathered(c.Link, c.Transfer, c.t), c.want, referenceTolerance)
	}
}

func TestParentUtilityMatchesTheReference(t *testing.T) {
	for _, c := range []struct {
		Prospect
		Link
		want float64
	}{
		{Prospect{1200, 2.7694693696687715e-05, 600, 25200, Apart}, Link{4.8642485514267814e-05, 0.002043385153580828}, 0.11048396058019708},
		{Prospect{300, 2.7694693696687715e-05, 0, 25200, Apart}, Link{4.8642485514267814e-05, 0.002043385153580828}, 0.3751006812772645},
		{Prospect{3000, 1.2114163880408975e-05, 7200, 93600, Apart}, Link{1.637985539863654e-05, 0.0005756316694124297}, 0.17443372447249889},
		{Prospect{1200, 2.7694693696687715e-05, 1800, 14400, Apart}, Link{0.0002777777777777778, 0.0011111111111111111}, 0.6307632734862018},
	} {
		near(t, "equation 8", c.Direct(c.Link), c.want, referenceTolerance)
	}
}

func TestRelayUtilityMatchesTheReference(t *testing.T) {
	for _, c := range []struct {
		Prospect
		toRelay, toChild Link
		want             float64
	}{
		{
			Prospect{300, 2.7694693696687715e-05, 0, 25200, Apart},
			Link{4.8642485514267814e-05, 0.002043385153580828}, Link{4.8642485514267814e-05, 0.002043385153580828}, 0.09696110165837897,
		},
		{
			Prospect{1200, 2.7694693696687715e-05, 1800, 25200, Apart},
			Link{0.0002777777777777778, 0.0011111111111111111}, Link{0.00018518518518518518, 0.0005555555555555556}, 0.47449024224527997,
		},
		{
			Prospect{3000, 1.2114163880408975e-05, 7200, 93600, Apart},
			Link{1.637985539863654e-05, 0.0005756316694124297}, Link{5e-05, 0.0002777777777777778}, 0.08556266294213019,
		},
	} {
		near(t, "equation 10", c.Relayed(c.toRelay, c.toChild), c.want, referenceTolerance)
	}
}

func TestOneContactUtilityByHand(t *testing.T) {
	// Without a transfer time, the first meeting must come before the next update and the expiry.
	p := Prospect{Revisions: 1e-4, Age: 1000, Left: 5000}
	near(t, "utility", p.Direct(Link{3e-4, 0.01}), math.Exp(-0.1)*0.75*(1-math.Exp(-2)), 1e-12)
}

// finish plays the two-state chain until it has gathered the transfer time.
func finish(r *rand.Rand, l Link, transfer float64, inContact bool) (elapsed float64) {
	for ; ; inContact = false {
		if !inContact {
			elapsed += r.ExpFloat64() / l.Meeting
		}
		contact := r.ExpFloat64() / l.Parting
		if contact >= transfer {
			return elapsed + transfer
		}
		elapsed, transfer = elapsed+contact, transfer-contact
	}
}

func TestFormulasAgreeWithTheChain(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	for _, c := range []struct {
		Prospect
		toRelay, toChild Link
		trials           int
	}{
		{Prospect{300, 1 / 36000.0, 600, 25200, Apart}, Link{1 / 20558.0, 1 / 489.0}, Link{1 / 9000.0, 1 / 200.0}, 100_000},
		{Prospect{1200, 1 / 20000.0, 0, 14400, Apart}, Link{1 / 1800.0, 1 / 900.0}, Link{1 / 3000.0, 1 / 1500.0}, 100_000},
		// So many meetings that the formulas integrate.
		{Prospect{4000, 1 / 90000.0, 0, 20000, Apart}, Link{1 / 20.0, 1 / 12.0}, Link{1 / 900.0, 1 / 700.0}, 4000},
	} {
		var gathers, direct, relayed, fromContact float64
		share := func(happened bool) float64 {
			if happened {
				return 1 / float64(c.trials)
			}
			return 0
		}
		for range c.trials {
			deadline := min(c.Left, r.ExpFloat64()/c.Revisions-c.Age)
			hop := finish(r, c.toChild, c.Transfer, false)
			gathers += share(hop <= c.Left)
			direct += share(hop <= deadline)
			relayed += share(hop+finish(r, c.toRelay, c.Transfer, false) <= deadline)
			fromContact += share(hop+finish(r, c.toRelay, c.Transfer, true) <= deadline)
		}
		tolerance := 4 * 0.5 / math.Sqrt(float64(c.trials)) // four standard errors at most
		near(t, "equation 7", gathered(c.toChild, c.Transfer, c.Left), gathers, tolerance)
		near(t, "equation 8", c.Direct(c.toChild), direct, tolerance)
		near(t, "equation 10", c.Relayed(c.toRelay, c.toChild), relayed, tolerance)
		c.First = Together
		near(t, "equation 10 from a contact", c.Relayed(c.toRelay, c.toChild), fromContact, tolerance)
	}
}

// Equation 9 is the derivative of 1 minus equation 7 by θ, which is taken numerically here.
func TestPrintedFirstHopIsEquation9(t *testing.T) {
	const step = 0.01
	p, toRelay, toChild := Prospect{300, 1 / 36000.0, 600, 25200, Printed}, Link{1 / 20558.0, 1 / 489.0}, Link{1 / 9000.0, 1 / 200.0}
	want := quad.Fixed(func(at float64) float64 {
		density := (gathered(toRelay, p.Transfer-step, at) - gathered(toRelay, p.Transfer+step, at)) / (2 * step)
		return density * Prospect{p.Transfer, p.Revisions, p.Age + at, p.Left - at, Apart}.Direct(toChild)
	}, p.Transfer, p.Left-p.Transfer, 60, nil, 0)
	near(t, "utility", p.Relayed(toRelay, toChild), want, 1e-6)
	if want <= 1 {
		t.Errorf("the case gives %g, so it does not show that the result is no probability", want)
	}
}

func logUniform(t *rapid.T, name string, low, high float64) float64 {
	return math.Pow(10, rapid.Float64Range(low, high).Draw(t, name))
}

func TestUtilitiesAreProbabilitiesAtAnyRate(t *testing.T) {
	proptest.Check(t, func(t *rapid.T) {
		for range 20 {
			draw := func() Link { return Link{logUniform(t, "meeting", -15, 9), logUniform(t, "parting", -15, 9)} }
			toRelay, toChild := draw(), draw()
			p := Prospect{
				Transfer: logUniform(t, "transfer", -9, 8), Revisions: logUniform(t, "revisions", -12, 9),
				Age: logUniform(t, "age", -9, 9), Left: logUniform(t, "left", -9, 9), First: rapid.SampledFrom([]FirstHop{Apart, Together}).Draw(t, "first"),
			}
			relayed, ceiling := p.Relayed(toRelay, toChild), p.Ceiling(toRelay)
			for _, v := range []float64{gathered(toChild, p.Transfer, p.Left), p.Direct(toChild), relayed, ceiling} {
				if !(v >= 0 && v <= 1) {
					t.Fatalf("%g is no probability", v)
				}
			}
			if relayed > ceiling+1e-9 {
				t.Fatalf("utility %g is above its ceiling %g", relayed, ceiling)
			}
		}
	})
}

func TestStrangersHaveNoUtility(t *testing.T) {
	known := Link{1e-3, 1e-3}
	for _, first := range []FirstHop{Apart, Together, Printed} {
		p := Prospect{60, 1e-5, 0, 1e4, first}
		near(t, "utilities", p.Direct(Link{})+p.Relayed(Link{}, known)+p.Relayed(known, Link{})+p.Ceiling(Link{}), 0, 0)
	}
}

// The series and the integral share no code, and either side of longestSeries must give the same.
func TestSeriesAgreesWithIntegral(t *testing.T) {
	proptest.Check(t, func(t *rapid.T) {
		draw := func() wait {
			return wait{rate: logUniform(t, "rate", -2, 2.47), meetings: rapid.IntRange(0, 2).Draw(t, "meetings"), breaks: logUniform(t, "breaks", -3, 2.17)}
		}
		narrow, wide := draw(), draw()
		if narrow.deviation() > wide.deviation() {
			narrow, wide = wide, narrow
		}
		integral := narrow.integrate(1, func(spent float64) float64 { return wide.within(1 - spent) })
		if series := bothWithin(narrow, wide, 1); math.Abs(series-integral) > 1e-7 {
			t.Fatalf("series %.12g, integral %.12g", series, integral)
		}
	})
}

func TestVeryManyMeetingsAreNormal(t *testing.T) {
	const breaks = 1e12
	for _, deviations := range []float64{-3, -1, 0, 0.5, 2} {
		got := wait{rate: 1, meetings: 1, breaks: breaks}.within(breaks + deviations*math.Sqrt(2*breaks))
		near(t, "chance", got, distuv.UnitNormal.CDF(deviations), 1e-6)
	}
}

func BenchmarkRelayUtility(b *testing.B) {
	p, l := Prospect{1200, 1 / 36000.0, 600, 25200, Apart}, Link{1 / 5000.0, 1 / 489.0}
	for b.Loop() {
		p.Relayed(l, l)
	}
}
