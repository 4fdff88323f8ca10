package traces

import (
	"math/rand/v2"
	"time"

	"github.com/dtnemu/dtnemu/schemes/portable"
	"github.com/dtnemu/dtnemu/schemes/units"
)

// habits are the parameters of a model. Those of conference and campus are fitted to the
// statistics of Infocom06 and MIT Reality that docs/traces.md lists.
type habits struct {
	nodes    int
	duration time.Duration
	// contactsPerDay is each node's mean, before overlapping contacts are joined. It does not depend on the number of nodes.
	contactsPerDay float64
	// inequality is the standard deviation of the logarithm of a node's popularity.
	inequality float64
	// A share of a node's encounters is within its community, another within its wider crowd, and the rest with anybody.
	communitySize, crowdSize int
	inCommunity, inCrowd     float64
	// burst is the mean number of contacts in an encounter, and gap the time between them.
	burst        float64
	contact, gap lengths
	// byHour is the relative activity from midnight on, and weekend scales Saturday and Sunday.
	byHour  [24]float64
	weekend float64
}

func habitsOf(model string) (habits, bool) {
	switch model {
	case "conference":
		return habits{
			nodes: 78, duration: 4 * units.Day, contactsPerDay: 720, inequality: 0.35,
			communitySize: 13, crowdSize: 78, inCommunity: 0.15, inCrowd: 0.75, burst: 5,
			contact: lengths{least: 120, atLeast: 0.58, median: 115, spread: 1.25, most: 12 * 3600},
			gap:     lengths{least: 1, median: 280, spread: 1.1, most: 12 * 3600},
			byHour:  [24]float64{.05, .03, .02, .02, .02, .02, .03, .1, .5, 1, 1, 1, 1.3, 1.2, 1, 1.1, 1, .9, .6, .5, .4, .3, .15, .08},
			weekend: 1,
		}, true
	case "campus":
		return habits{
			nodes: 96, duration: 196 * units.Day, contactsPerDay: 8.5, inequality: 0.85,
			communitySize: 12, crowdSize: 48, inCommunity: 0.4, inCrowd: 0.45, burst: 2.3,
			contact: lengths{least: 300, atLeast: 0.5, median: 1800, spread: 1.15, most: 24 * 3600},
			gap:     lengths{least: 1, median: 4000, spread: 1.5, most: 7 * 24 * 3600},
			byHour:  [24]float64{.08, .05, .03, .02, .02, .02, .03, .08, .3, .7, .9, 1, 1, 1, 1, 1, 1, .8, .6, .4, .3, .25, .2, .12},
			weekend: 0.2,
		}, true
	case "poisson":
		h := habits{nodes: 50, duration: units.Day, contactsPerDay: 100, burst: 1, weekend: 1, contact: lengths{least: 120, atLeast: 1}}
		for i := range h.byHour {
			h.byHour[i] = 1
		}
		return h, true
	}
	return habits{}, false
}

// activity is the relative rate of encounters in the hour that starts at an offset from Monday 9:00.
func (h *habits) activity(offset time.Duration) float64 {
	sinceMonday := (offset + 9*time.Hour) % units.Week
	level := h.byHour[sinceMonday%units.Day/time.Hour]
	if sinceMonday >= 5*units.Day {
		level *= h.weekend
	}
	return level
}

// activeHours sums the activity over the first d of a trace.
func (h *habits) activeHours(d time.Duration) (sum float64) {
	for hour := time.Duration(0); hour < units.Week; hour += time.Hour {
		times := float64(d/units.Week) + min(max(d%units.Week-hour, 0), time.Hour).Hours()
		sum += float64(times * h.activity(hour))
	}
	return sum
}

// encountersPerHour is the whole network's rate at an activity of 1.
func (h *habits) encountersPerHour(nodes int) float64 {
	return float64(nodes) / 2 * h.contactsPerDay / h.burst * 7 / h.activeHours(units.Week)
}

func (h *habits) expectedContacts(m Model) float64 {
	return h.encountersPerHour(m.Nodes) * h.activeHours(m.Duration) * h.burst
}

// lengths is a heavy-tailed distribution in seconds: least with probability atLeast,
// as for a single sighting, and otherwise least plus a log-normal time, up to most.
type lengths struct{ least, atLeast, median, spread, most float64 }

func (l lengths) draw(rng *rand.Rand) time.Duration {
	seconds := l.least
	if rng.Float64() >= l.atLeast {
		seconds = min(seconds+float64(l.median*portable.Exp(l.spread*portable.Normal(rng))), l.most)
	}
	return time.Duration(seconds) * time.Second
}
