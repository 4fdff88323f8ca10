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

// acquaintance is a node that another has met, and how often.
type acquaintance struct {
	node     NodeID
	contacts int32
}

// Suggest takes each pair's contacts for a Poisson process, as the NCL scheme does.
func Suggest(t *Trace) Suggestions {
	if len(t.Contacts) == 0 {
		return Suggestions{}
	}
	peers := make([][]acquaintance, len(t.Names))
	var pairsWith []int // by number of contacts
	t.eachPair(func(meetings []Contact) {
		a, b, n := meetings[0].A, meetings[0].B, len(meetings)
		peers[a] = append(peers[a], acquaintance{b, int32(n)})
		peers[b] = append(peers[b], acquaintance{a, int32(n)})
		for len(pairsWith) <= n {
			pairsWith = append(pairsWith, 0)
		}
		pairsWith[n]++
	})
	horizon, chance := suggestHorizon(pairsWith, t.Length)
	return Suggestions{Horizon: horizon, Centrals: suggestCentrals(peers, chance)}
}

// suggestHorizon also returns a pair's chance of meeting within it. Both lists go by the pair's number of contacts.
func suggestHorizon(pairsWith []int, length time.Duration) (best time.Duration, chance []float64) {
	pairs := 0
	for _, count := range pairsWith {
		pairs += count
	}
	closest := math.Inf(1)
	for _, horizon := range []time.Duration{
		time.Second, 10 * time.Second, time.Minute, 5 * time.Minute, 15 * time.Minute, 30 * time.Minute, time.Hour, 3 * time.Hour,
		6 * time.Hour, 12 * time.Hour, units.Day, 3 * units.Day, units.Week, 2 * units.Week, 4 * units.Week,
	} {
		within := make([]float64, len(pairsWith))
		mean := 0.0
		for n, count := range pairsWith {
			within[n] = -portable.Expm1(-float64(n) * horizon.Seconds() / length.Seconds())
			mean += within[n] * float64(count) / float64(pairs)
		}
		if miss := math.Abs(mean - 0.3); miss < closest {
			closest = miss
			best, chance = horizon, within
		}
	}
	return best, chance
}

// suggestCentrals takes the best connected nodes first, and never more than a tenth.
func suggestCentrals(peers [][]acquaintance, chance []float64) int {
	nodes := len(peers)
	order := make([]int, nodes)
	reach := make([]float64, nodes)
	missed := slices.Repeat([]float64{1}, nodes) // each node's chance of meeting no central node
	for id := range peers {
		order[id] = id
		for _, p := range peers[id] {
			reach[id] += chance[p.contacts]
		}
	}
	slices.SortStableFunc(order, func(i, j int) int { return cmp.Compare(reach[j], reach[i]) })

	most := min((nodes+9)/10, maxCentrals)
	left := float64(nodes)
	for taken, central := range order[:most] {
		if left <= float64(nodes)/10 {
			return taken
		}
		left -= missed[central]
		missed[central] = 0
		for _, p := range peers[central] {
			met := float64(missed[p.node] * chance[p.contacts])
			left -= met
			missed[p.node] -= met
		}
	}
	return most
}
