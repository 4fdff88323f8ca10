package model

import (
	"github.com/dtnemu/dtnemu/schemes/portable"
)

// The utilities of section 4.3. Times are in seconds.

// Link holds a pair's rates per second: of meeting while apart (μ), and of parting while together (λ).
type Link struct{ Meeting, Parting float64 }

// FirstHop is how the time is modelled that an update takes from a parent to a relay.
type FirstHop string

const (
	// Apart is the time that equation 9 sets out to describe: the pair has yet to meet.
	Apart FirstHop = "apart"
	// Together counts the contact in which the relay is selected.
	Together FirstHop = "together"
	// Printed is equation 9 as it stands, which is no density: it integrates to 1 + λ/μ.
	Printed FirstHop = "printed"
)

// Prospect is what an update is up against.
type Prospect struct {
	// Transfer is the contact time that it needs (θ), and Revisions is the source's updates per second (γ).
	Transfer, Revisions float64
	// Age is the time since the source's last update, and Left the time until the child's copy expires.
	Age, Left float64
	First     FirstHop
}

// Direct returns the chance that a parent refreshes its child before the
// child's copy expires and before the source changes again (equation 8).
func (p Prospect) Direct(toChild Link) float64 {
	w, survival := p.race(toChild, 1)
	return portable.Exp(-p.Revisions*p.Age) * survival * w.within(p.Left-p.Transfer)
}

// Relayed returns the same chance for an update that must first cross to a relay (equation 10).
func (p Prospect) Relayed(toRelay, toChild Link) float64 {
	second, survival := p.race(toChild, 1)
	if survival == 0 {
		return 0
	}
	return portable.Exp(-p.Revisions*p.Age) * survival * p.overFirstHop(toRelay, func(first wait) float64 {
		return bothWithin(first, second, p.Left-2*p.Transfer)
	})
}

// Ceiling returns the most that [Prospect.Relayed] can be: its value for a relay that never leaves the child.
func (p Prospect) Ceiling(toRelay Link) float64 {
	return portable.Exp(-p.Revisions*(p.Age+p.Transfer)) * p.overFirstHop(toRelay, func(first wait) float64 {
		return first.within(p.Left - 2*p.Transfer)
	})
}

// overFirstHop returns the chance that the first hop ends before the source changes, times that of being in time then.
func (p Prospect) overFirstHop(l Link, inTime func(wait) float64) float64 {
	chance := func(meetings int) float64 {
		w, survival := p.race(l, meetings)
		if survival > 0 {
			return survival * inTime(w)
		}
		return 0
	}
	switch {
	case p.First == Together:
		return chance(0)
	case p.First == Printed && l.Meeting > 0:
		// Differentiating by θ, not by time, adds λ/μ times the density of a wait for one more meeting.
		return chance(1) + float64(l.Parting/l.Meeting*chance(2))
	}
	return chance(1)
}

// race returns the chance that a hop ends before the source changes, and the hop's wait given that it does.
func (p Prospect) race(l Link, meetings int) (w wait, survival float64) {
	if l.Meeting <= 0 {
		return wait{}, 0
	}
	faster := l.Meeting + p.Revisions
	breaks := l.Parting * p.Transfer
	wins := l.Meeting / faster // the chance that a meeting comes before a revision
	survival = portable.Exp(float64(-p.Revisions*p.Transfer) - float64(breaks*(p.Revisions/faster)))
	for range meetings {
		survival *= wins
	}
	return wait{rate: faster, meetings: meetings, breaks: breaks * wins}, survival
}
