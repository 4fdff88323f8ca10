package traces

import (
	"cmp"
	"math"
	"slices"
	"time"

	"github.com/dtnemu/dtnemu/schemes/portable"
	"github.com/dtnemu/dtnemu/schemes/units"
)

// Suggestions are first values for the settings that depend on a trace. They are rules of thumb.
type Suggestions struct {
	// Horizon is the round time within which 30% of the pairs that ever meet can expect to.
	Horizon time.Duration
	// Centrals is the fewest nodes that 90% of all nodes can expect to meet within the horizon, and at most a tenth or 1,000.
	Centrals int
}

// maxCentrals is the most that the NCL scheme takes.
const maxCentrals = 1000

// Suggest takes each pair's contacts for a Poisson process, as the NCL scheme does.
func Suggest(t *Trace) Suggestions {
	if len(t.Contacts) == 0 {
		return Suggestions{}
	}
	type peer struct {
		node     NodeID
		contacts int32
	}
	peers := make([][]peer, len(t.Names))
	var pairsWith []int // by number of contacts
	pairs := 0
	t.eachPair(func(meetings []Contact) {
		a, b, n := meetings[0].A, meetings[0].B, len(meetings)
		peers[a], peers[b] = append(peers[a], peer{b, int32(n)}), append(peers[b], peer{a, int32(n)})
		pairsWith = append(pairsWith, make([]int, max(0, n+1-len(pairsWith)))...)
		pairsWith[n]++
		pairs++
	})
	chances := func(horizon time.Duration) (byContacts []float64, mean float64) {
		for n, count := range pairsWith {
			byContacts = append(byContacts, -portable.Expm1(-float64(n)*horizon.Seconds()/t.Length.Seconds()))
			mean += byContacts[n] * float64(count) / float64(pairs)
		}
		return byContacts, mean
	}
	var s Suggestions
	var chance []float64
	closest := math.Inf(1)
	for _, horizon := range []time.Duration{
		time.Second, 10 * time.Second, time.Minute, 5 * time.Minute, 15 * time.Minute, 30 * time.Minute, time.Hour, 3 * time.Hour,
		6 * time.Hour, 12 * time.Hour, units.Day, 3 * units.Day, units.Week, 2 * units.Week, 4 * units.Week,
	} {
		if byContacts, mean := chances(horizon); math.Abs(mean-0.3) < closest {
			s.Horizon, chance, closest = horizon, byContacts, math.Abs(mean-0.3)
		}
	}

	// Take the best connected nodes first, and never more than a tenth.
	order, reach, missed := make([]int, len(peers)), make([]float64, len(peers)), make([]float64, len(peers))
	for id := range peers {
		order[id], missed[id] = id, 1
		for _, p := range peers[id] {
			reach[id] += chance[p.contacts]
		}
	}
	slices.SortStableFunc(order, func(i, j int) int { return cmp.Compare(reach[j], reach[i]) })
	for left := float64(len(peers)); left > float64(len(peers))/10 && s.Centrals < min((len(peers)+9)/10, maxCentrals); s.Centrals++ {
		central := order[s.Centrals]
		left, missed[central] = left-missed[central], 0
		for _, p := range peers[central] {
			met := float64(missed[p.node] * chance[p.contacts])
			left, missed[p.node] = left-met, missed[p.node]-met
		}
	}
	return s
}
