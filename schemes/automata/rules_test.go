package automata

import (
	"math"
	"slices"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/cache"
	"github.com/dtnemu/dtnemu/schemes/proptest"
)

func TestTiesBetweenScenarios(t *testing.T) {
	for name, c := range map[string]struct {
		own, peer, favourite weight
		want                 vote
	}{
		"a peer that equals the voter gets the vote":      {7, 7, 0, vote{peer: 4000}},
		"a favourite that equals the peer gets none":      {1, 7, 7, vote{peer: 4000}},
		"a favourite that equals the voter gets none":     {7, 1, 7, vote{own: 4000}},
		"a better favourite gets (2 + 4) / (2 + 4 + 2)":   {7, 7, 8, vote{peer: 1000, favourite: 3000, countsFavourite: true}},
		"a favourite above a better voter gets the whole": {7, 1, 8, vote{favourite: 4000, countsFavourite: true}},
	} {
		e := encounter{
			place: 2, known: true, own: c.own, peer: c.peer, favourite: c.favourite,
			favouriteListed: true, withPeer: 2, withFavourite: 3, peerWithFavourite: 2,
		}
		if got := e.cast(5); got != c.want {
			t.Errorf("%s: got %+v", name, got)
		}
	}
}

func TestLearning(t *testing.T) {
	for name, c := range map[string]struct {
		standing
		want float64
	}{
		"no votes":               {standing{best: 10, other: mean{10, 1}}, 0},
		"no caching neighbour":   {standing{own: 2, best: 10, other: mean{10, 1}}, 0.6},
		"all neighbours caching": {standing{own: 8, best: 10, caching: mean{10, 1}}, 0.4},
		"at the midpoint":        {standing{own: 6, best: 12, caching: mean{20, 2}, other: mean{6, 3}}, 0.75},
		"below the midpoint":     {standing{own: 3, best: 12, caching: mean{20, 2}, other: mean{6, 3}}, 0.125},
		"the best, penalised":    {standing{own: 20, best: 10, caching: mean{10, 1}}, 0.5},
	} {
		if got := c.learn(0.5); math.Abs(got-c.want) > 1e-12 {
			t.Errorf("%s: p = %v, want %v", name, got, c.want)
		}
	}
}

func TestUtilityDecays(t *testing.T) {
	at := func(seconds time.Duration) schemes.Time { return schemes.Time(seconds * time.Second) }
	item, demand := schemes.Data{Expires: at(400)}, cache.Demand{Count: 2, First: at(100), Last: at(300)}
	// The rate is 2 in 200 s.
	for now, expected := range map[time.Duration]float64{300: 1, 350: 0.5, 400: 0} {
		if got, want := utility(demand, item, at(now)), 1-math.Exp(-expected); math.Abs(got-want) > 1e-12 {
			t.Errorf("at %d s: %v, want %v", now, got, want)
		}
	}
}

func TestTableKeepsTheLatestMet(t *testing.T) {
	proptest.Check(t, func(t *rapid.T) {
		neighbours := table[struct{}]{size: rapid.IntRange(1, 5).Draw(t, "size")}
		var latest []schemes.NodeID
		for _, n := range rapid.SliceOf(rapid.Int32Range(0, 8)).Draw(t, "contacts") {
			id := schemes.NodeID(n)
			neighbours.meet(id)
			latest = append(slices.DeleteFunc(latest, func(other schemes.NodeID) bool { return other == id }), id)
			latest = latest[max(0, len(latest)-neighbours.size):]
		}
		if got, want := slices.Sorted(slices.Values(neighbours.ids)), slices.Sorted(slices.Values(latest)); !slices.Equal(got, want) {
			t.Fatalf("holds %v, want %v", got, want)
		}
		ranked := slices.Clone(neighbours.ids)
		slices.SortStableFunc(ranked, func(a, b schemes.NodeID) int { return neighbours.find(b).contacts - neighbours.find(a).contacts })
		for i, id := range ranked {
			if got := neighbours.place(neighbours.find(id)); got != i+1 {
				t.Fatalf("%d is in place %d of %v", id, got, ranked)
			}
		}
	})
}

func TestDominatingSetIsConnectedAndDominates(t *testing.T) {
	proptest.Check(t, func(t *rapid.T) {
		n := rapid.IntRange(2, 12).Draw(t, "nodes")
		links := make([][]schemes.NodeID, n)
		for a := 1; a < n; a++ { // each links to earlier nodes, so the graph is connected
			for _, b := range rapid.SliceOfNDistinct(rapid.IntRange(0, a-1), 1, a, rapid.ID).Draw(t, "links") {
				links[a], links[b] = append(links[a], schemes.NodeID(b)), append(links[b], schemes.NodeID(a))
			}
			slices.Sort(links[a])
		}
		var set []schemes.NodeID
		for id := range schemes.NodeID(n) {
			if dominates(id, links[id], func(id schemes.NodeID) []schemes.NodeID { return links[id] }) {
				set = append(set, id)
			}
		}
		if len(set) == 0 {
			t.Fatal("the set is empty")
		}
		// If only members pass it on, a flood from one member reaches every node.
		reached := set[:1:1]
		for i := 0; i < len(reached); i++ {
			for _, next := range links[reached[i]] {
				if slices.Contains(set, reached[i]) && !slices.Contains(reached, next) {
					reached = append(reached, next)
				}
			}
		}
		if len(reached) != n {
			t.Fatalf("the set %v reaches only %v", set, reached)
		}
		if !slices.ContainsFunc(links, func(l []schemes.NodeID) bool { return len(l) < n-1 }) && len(set) != 1 {
			t.Fatalf("a complete graph has the set %v", set)
		}
	})
}
