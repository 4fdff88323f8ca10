package refresh

import (
	"math"

	"gonum.org/v1/gonum/integrate/quad"
)

// The two-state model of a pair's contacts (sections 4.2 and 4.3). Times are in seconds.
//
// While a transfer gathers its contact time, the contact breaks a Poisson number of times, and the pair
// must meet once more than that. Each formula is about the time spent waiting for those meetings.

const (
	// longestSeries is the largest Poisson mean that is summed term by term. Beyond it e^-mean nears underflow.
	longestSeries = 300
	// negligible ends a series, relative to its sum.
	negligible = 1e-12
)

// link holds a pair's rates per second: of meeting while apart (μ), and of parting while together (λ).
type link struct{ meeting, parting float64 }

// wait is the time that a pair spends apart before a transfer is whole.
type wait struct {
	meeting float64
	// breaks is the mean number of interruptions.
	breaks float64
}

// prospect is what an update is up against.
type prospect struct {
	// transfer is the contact time that it needs (θ), and revisions is the source's updates per second (γ).
	transfer, revisions float64
	// age is the time since the source's last update, and left the time until the child's copy expires.
	age, left float64
}

// direct returns the chance that a parent refreshes its child before the
// child's copy expires and before the source changes again (equation 8).
func (p prospect) direct(toChild link) float64 {
	w, survival := p.race(toChild)
	return math.Exp(-p.revisions*p.age) * survival * w.within(p.left-p.transfer)
}

// relayed returns the same chance for an update that must first cross to a relay
// (equation 10, with the density of the first hop's finishing time for equation 9).
func (p prospect) relayed(toRelay, toChild link) float64 {
	first, firstSurvival := p.race(toRelay)
	second, secondSurvival := p.race(toChild)
	survival := math.Exp(-p.revisions*p.age) * firstSurvival * secondSurvival
	if survival == 0 {
		return 0
	}
	return survival * bothWithin(first, second, p.left-2*p.transfer)
}

// ceiling returns the most that [prospect.relayed] can be: its value for a relay that never leaves the child.
func (p prospect) ceiling(toRelay link) float64 {
	p.age, p.left = p.age+p.transfer, p.left-p.transfer
	return p.direct(toRelay)
}

// race returns the chance that a hop ends before the source changes, and the hop's wait given that it does.
func (p prospect) race(l link) (w wait, survival float64) {
	if l.meeting <= 0 {
		return wait{}, 0
	}
	faster := l.meeting + p.revisions
	breaks, wins := l.parting*p.transfer, l.meeting/faster
	return wait{faster, breaks * wins}, wins * math.Exp(-p.revisions*p.transfer-breaks*(p.revisions/faster))
}

// within returns the chance that the wait is at most t, which is that of more meetings
// than breaks. It is equation 7 for a time of t plus the transfer time.
func (w wait) within(t float64) float64 {
	meetings := w.meeting * t
	switch {
	case meetings <= 0:
		return 0
	case meetings > longestSeries || w.breaks > longestSeries:
		return w.integrate(t, func(float64) float64 { return 1 })
	}
	exactly, enough := math.Exp(-w.breaks), 0.0
	return sumOverMeetings(meetings, 1, func(n float64) float64 {
		enough += exactly
		exactly *= w.breaks / n
		return enough
	})
}

// bothWithin returns the chance that two waits together are at most t.
//
// The integral has a series. Each meeting of the slower pair is a geometric number of ticks at the faster
// pair's rate, so the ticks needed have the generating function share·z²·H(z)/(1-(1-share)z), where
// H = exp(fast.breaks·(z-1) + slow.breaks·(share·z/(1-(1-share)z) - 1)). Differentiating H gives a
// recurrence whose terms are all positive, so nothing cancels.
func bothWithin(fast, slow wait, t float64) float64 {
	if fast.meeting < slow.meeting {
		fast, slow = slow, fast
	}
	ticks := fast.meeting * t
	switch {
	case slow.meeting <= 0 || ticks <= 0:
		return 0
	case ticks > longestSeries || fast.breaks+slow.breaks > longestSeries:
		// Over the narrower density, the other wait's distribution is smooth.
		if fast.deviation() > slow.deviation() {
			fast, slow = slow, fast
		}
		return fast.integrate(t, func(spent float64) float64 { return slow.within(t - spent) })
	}
	share := slow.meeting / fast.meeting
	// h, once and twice are coefficients of H, and of H divided once and twice by 1-(1-share)z.
	h, once, twice, enough := math.Exp(-fast.breaks-slow.breaks), 0.0, 0.0, 0.0
	return sumOverMeetings(ticks, 2, func(n float64) float64 {
		once = h + (1-share)*once
		twice = once + (1-share)*twice
		enough += share * once
		h = (fast.breaks*h + slow.breaks*share*twice) / (n - 1)
		return enough
	})
}

// sumOverMeetings returns the mean of enough(n) for a Poisson n, taking it as 0 below the least n.
// It calls enough, which is a probability, for each n in turn.
func sumOverMeetings(mean, least float64, enough func(n float64) float64) float64 {
	exactly, sum := math.Exp(-mean), 0.0
	for n := 1.0; ; n++ {
		if exactly *= mean / n; n >= least {
			sum += exactly * enough(n)
			if n > mean && exactly <= negligible*sum {
				return min(sum, 1)
			}
		}
	}
}

func (w wait) deviation() float64 { return math.Sqrt(1+2*w.breaks) / w.meeting }

// integrate returns the mean of the probability f over the wait, taking it as 0 beyond t.
// In the square root of the meetings expected, the density is a bell of fixed width about that of the breaks.
func (w wait) integrate(t float64, f func(spent float64) float64) float64 {
	const reach, points = 6, 48
	centre := math.Sqrt(w.breaks)
	low, high := max(-reach, -centre), min(reach, math.Sqrt(w.meeting*t)-centre)
	if high <= low {
		return 0
	}
	return min(1, quad.Fixed(func(offset float64) float64 {
		root := centre + offset
		return 2 * root * math.Exp(-offset*offset) * scaledBessel(2*root*centre) * f(root*root/w.meeting)
	}, low, high, points, quad.Legendre{}, 0))
}

// scaledBessel returns e^-x·I₀(x), by the power series or, for large x, the asymptotic one.
func scaledBessel(x float64) float64 {
	const large = 25
	sum, term := 1.0, 1.0
	for k := 1.0; term > negligible*sum; k++ {
		if x < large {
			term *= x * x / (4 * k * k)
		} else {
			term *= (2*k - 1) * (2*k - 1) / (8 * k * x)
		}
		sum += term
	}
	if x < large {
		return sum * math.Exp(-x)
	}
	return sum / math.Sqrt(2*math.Pi*x)
}
