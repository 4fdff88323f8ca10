package refresh

import (
	"github.com/dtnemu/dtnemu/schemes/portable"
)

// The utilities of section 4.3. Times are in seconds.

// link holds a pair's rates per second: of meeting while apart (μ), and of parting while together (λ).
type link struct{ meeting, parting float64 }

// firstHop is how the time is modelled that an update takes from a parent to a relay.
type firstHop string

const (
	// apart is the time that equation 9 sets out to describe: the pair has yet to meet.
	apart firstHop = "apart"
	// together counts the contact in which the relay is selected.
	together firstHop = "together"
	// printed is equation 9 as it stands, which is no density: it integrates to 1 + λ/μ.
	printed firstHop = "printed"
)

// prospect is what an update is up against.
type prospect struct {
	// transfer is the contact time that it needs (θ), and revisions is the source's updates per second (γ).
	transfer, revisions float64
	// age is the time since the source's last update, and left the time until the child's copy expires.
	age, left float64
	first     firstHop
}

// direct returns the chance that a parent refreshes its child before the
// child's copy expires and before the source changes again (equation 8).
func (p prospect) direct(toChild link) float64 {
	w, survival := p.race(toChild, 1)
	return portable.Exp(-p.revisions*p.age) * survival * w.within(p.left-p.transfer)
}

// relayed returns the same chance for an update that must first cross to a relay (equation 10).
func (p prospect) relayed(toRelay, toChild link) float64 {
	second, survival := p.race(toChild, 1)
	if survival == 0 {
		return 0
	}
	return portable.Exp(-p.revisions*p.age) * survival * p.overFirstHop(toRelay, func(first wait) float64 {
		return bothWithin(first, second, p.left-2*p.transfer)
	})
}

// ceiling returns the most that [prospect.relayed] can be: its value for a relay that never leaves the child.
func (p prospect) ceiling(toRelay link) float64 {
	return portable.Exp(-p.revisions*(p.age+p.transfer)) * p.overFirstHop(toRelay, func(first wait) float64 {
		return first.within(p.left - 2*p.transfer)
	})
}

// overFirstHop returns the chance that the first hop ends before the source changes, times that of being in time then.
func (p prospect) overFirstHop(l link, inTime func(wait) float64) float64 {
	chance := func(meetings int) float64 {
		if w, survival := p.race(l, meetings); survival > 0 {
			return survival * inTime(w)
		}
		return 0
	}
	switch {
	case p.first == together:
		return chance(0)
	case p.first == printed && l.meeting > 0:
		// Differentiating by θ, not by time, adds λ/μ times the density of a wait for one more meeting.
		return chance(1) + float64(l.parting/l.meeting*chance(2))
	}
	return chance(1)
}

// race returns the chance that a hop ends before the source changes, and the hop's wait given that it does.
func (p prospect) race(l link, meetings int) (w wait, survival float64) {
	if l.meeting <= 0 {
		return wait{}, 0
	}
	faster := l.meeting + p.revisions
	breaks, wins := l.parting*p.transfer, l.meeting/faster
	survival = portable.Exp(float64(-p.revisions*p.transfer) - float64(breaks*(p.revisions/faster)))
	for range meetings {
		survival *= wins
	}
	return wait{rate: faster, meetings: meetings, breaks: breaks * wins}, survival
}
