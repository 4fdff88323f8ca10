package model

import (
	"math"

	"github.com/dtnemu/dtnemu/schemes/portable"
)

const (
	// longestSeries is the largest Poisson mean that is summed term by term. Beyond it, integrating is cheaper.
	longestSeries = 300
	// negligible ends a series, relative to its sum.
	negligible = 1e-12
)

// wait is the time that a pair spends apart before a transfer is whole, in the two-state model of section 4.2.
// While the transfer gathers its contact time, the contact breaks a Poisson number of times, and each break costs a meeting.
type wait struct {
	// rate is that of meeting, per second apart.
	rate float64
	// meetings, from 0 to 2, are needed beside those for the breaks: 1 for a pair that starts apart.
	meetings int
	// breaks is the mean number of breaks.
	breaks float64
}

// within returns the chance that the wait is at most t. It is equation 7 for a time of t plus the transfer time.
func (w wait) within(t float64) float64 {
	switch {
	case t <= 0 || w.rate <= 0:
		return 0
	case w.rate*t > longestSeries || w.breaks > longestSeries:
		return w.integrate(t, func(float64) float64 { return 1 })
	}
	exactly := portable.Exp(-w.breaks)
	return enoughMeetings(w.rate*t, w.meetings, func(k float64) float64 {
		chance := exactly
		exactly = exactly * w.breaks / (k + 1)
		return chance
	})
}

// bothWithin returns the chance that two waits together are at most t.
//
// The integral has a series. A meeting of the slower pair is a geometric number of ticks at the faster pair's
// rate, with the generating function g = share·z/(1-(1-share)z). So the ticks needed have z^fast.meetings·
// g^slow.meetings·H, where H = exp(fast.breaks·(z-1) + slow.breaks·(g-1)). Differentiating H gives a
// recurrence whose terms are all positive, so nothing cancels.
func bothWithin(fast, slow wait, t float64) float64 {
	if fast.rate < slow.rate {
		fast, slow = slow, fast
	}
	switch {
	case t <= 0 || slow.rate <= 0:
		return 0
	case fast.rate*t > longestSeries || fast.breaks+slow.breaks > longestSeries:
		// Over the narrower density, the other wait's distribution is smooth.
		if fast.deviation() > slow.deviation() {
			fast, slow = slow, fast
		}
		return fast.integrate(t, func(spent float64) float64 { return slow.within(t - spent) })
	}
	share := slow.rate / fast.rate
	// h, once and twice are coefficients of H, and of H divided once and twice by 1-(1-share)z.
	h := portable.Exp(-fast.breaks - slow.breaks)
	var once, twice float64
	return enoughMeetings(fast.rate*t, fast.meetings+slow.meetings, func(k float64) float64 {
		once = h + float64((1-share)*once)
		twice = once + float64((1-share)*twice)
		chance := [...]float64{h, share * once, share * share * twice}[slow.meetings]
		h = (float64(fast.breaks*h) + float64(slow.breaks*share*twice)) / (k + 1)
		return chance
	})
}

// enoughMeetings returns the chance that a Poisson number with the given mean covers a need.
// That is least+k with the chance need(k), which is called for k = 0, 1, 2 and so on.
func enoughMeetings(mean float64, least int, need func(k float64) float64) float64 {
	exactly := portable.Exp(-mean)
	var covered, sum float64
	for n := 0; ; n++ {
		if n >= least {
			covered += need(float64(n - least))
			sum += float64(exactly * covered)
			if float64(n) > mean && exactly <= negligible*sum {
				return min(sum, 1)
			}
		}
		exactly *= mean / float64(n+1)
	}
}

func (w wait) deviation() float64 { return math.Sqrt(float64(w.meetings)+2*w.breaks) / w.rate }

// integrate returns the mean of the probability f over the wait, taking it as 0 beyond t.
// In the square root of the meetings expected, the density is a bell of fixed width about that of the breaks.
func (w wait) integrate(t float64, f func(spent float64) float64) float64 {
	const reach = 6
	centre := math.Sqrt(w.breaks)
	sum := 0.0
	if w.meetings == 0 {
		sum = portable.Exp(-w.breaks) * f(0) // the contact lasts
	}
	low, high := max(-reach, -centre), min(reach, math.Sqrt(w.rate*t)-centre)
	if low < high {
		sum += integral(func(offset float64) float64 {
			root := centre + offset
			shape := [...]float64{w.breaks, 1, root * root}[w.meetings] * scaledBessel(w.meetings != 1, 2*root*centre)
			return 2 * root * portable.Exp(-offset*offset) * shape * f(root*root/w.rate)
		}, low, high)
	}
	return min(sum, 1)
}

// scaledBessel returns e^-x times I₀(x), or of the first order times I₁(x)·2/x: by the power series, or for large x the asymptotic one.
func scaledBessel(firstOrder bool, x float64) float64 {
	const large = 25
	order := 0.0
	if firstOrder {
		order = 1
	}
	sum, term := 1.0, 1.0
	for k := 1.0; math.Abs(term) > negligible*sum; k++ {
		if x < large {
			term *= x * x / (4 * k * (k + order))
		} else {
			term *= (float64((2*k-1)*(2*k-1)) - float64(4*order)) / (8 * k * x)
		}
		sum += term
	}
	if x < large {
		return sum * portable.Exp(-x)
	}
	return sum * portable.Pow(2/x, order) / math.Sqrt(2*math.Pi*x)
}
