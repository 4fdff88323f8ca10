package stress

import (
	"maps"
	"slices"
	"testing"
	"time"

	"github.com/dtnemu/dtnemu/schemes/units"
)

// evaders returns who could hold a single copy after some contacts, if each holder hands it to any peer, but to its target first.
func evaders(n network, target string) []string {
	holders := map[string]bool{}
	for _, name := range n.names {
		holders[name] = name != target
	}
	var instants []time.Duration
	for _, c := range n.contacts {
		instants = append(instants, c.start, c.end)
	}
	slices.Sort(instants)
	for _, now := range slices.Compact(instants) {
		open := slices.DeleteFunc(slices.Clone(n.contacts), func(c contact) bool { return now < c.start || now >= c.end })
		meets := func(a, b string) bool {
			return slices.ContainsFunc(open, func(c contact) bool { return (c.a == a && c.b == b) || (c.a == b && c.b == a) })
		}
		for range n.names {
			maps.DeleteFunc(holders, func(name string, holds bool) bool { return !holds || meets(name, target) })
			for _, c := range open {
				if c.a != target && c.b != target && (holders[c.a] || holders[c.b]) {
					holders[c.a], holders[c.b] = !meets(c.a, target), !meets(c.b, target)
				}
			}
		}
	}
	maps.DeleteFunc(holders, func(_ string, holds bool) bool { return !holds })
	return slices.Sorted(maps.Keys(holders))
}

func TestASingleCopyEvadesItsTargetOnlyInARandomRound(t *testing.T) {
	const round = roughLength / 2 / calmRounds
	evaded := 0
	for seed := range units.Seed(20) {
		d := dice{seed.Stream("test", "")}
		names := inventNetwork(d, time.Second).names
		hosted, random := network{names: names}, network{names: names}
		hosted.addHostedRound(d, round)
		random.addRandomRound(d, round, time.Second)
		if len(hosted.contacts) != len(names)*(len(names)-1)/2 || slices.ContainsFunc(hosted.contacts, func(c contact) bool { return c.end > round }) {
			t.Errorf("seed %d: not one contact for each pair within the round: %v", seed, hosted.contacts)
		}
		for _, target := range names {
			if left := evaders(hosted, target); len(left) > 0 {
				t.Errorf("seed %d: a copy for %s can end at %v", seed, target, left)
			}
			evaded += len(evaders(random, target))
		}
	}
	if evaded == 0 {
		t.Error("no copy evades a random round either, so the search shows nothing")
	}
}
