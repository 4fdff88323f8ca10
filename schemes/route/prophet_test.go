package route

import (
	"cmp"
	"maps"
	"slices"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/proptest"
)

// The expected tables are maps, cut to size by sorting. No time passes, so many values are equal.
func TestFullProphetTablesKeepTheStrongest(t *testing.T) {
	proptest.Check(t, func(t *rapid.T) {
		const nodes = 16
		params := DefaultProphet(time.Minute)
		params.TableSize = rapid.IntRange(1, nodes).Draw(t, "size")
		net := newNetwork(nodes, func(n schemes.Node) Metric { return NewProphet(n, params) })
		var want [nodes]map[schemes.NodeID]float64
		for i := range want {
			want[i] = map[schemes.NodeID]float64{}
		}
		raise := func(self schemes.NodeID, gains map[schemes.NodeID]float64, factor float64) {
			own := want[self]
			weakest := 0.0
			if len(own) == params.TableSize {
				weakest = slices.Min(slices.Collect(maps.Values(own)))
			}
			for node, gain := range gains {
				if node != self && (own[node] > 0 || factor == 1 || factor*gain > weakest) {
					own[node] += (1 - own[node]) * (factor * gain)
				}
			}
			ranked := slices.SortedFunc(maps.Keys(own), func(a, b schemes.NodeID) int { return cmp.Or(cmp.Compare(own[b], own[a]), cmp.Compare(b, a)) })
			for _, node := range ranked[min(len(ranked), params.TableSize):] {
				delete(own, node)
			}
		}
		for _, pair := range rapid.SliceOfN(rapid.IntRange(0, nodes*(nodes-1)-1), 40, 80).Draw(t, "pairs") {
			a, b := schemes.NodeID(pair%nodes), schemes.NodeID((pair%nodes+1+pair/nodes)%nodes)
			net.meet(a, b)
			raise(a, map[schemes.NodeID]float64{b: params.Encounter}, 1)
			raise(b, map[schemes.NodeID]float64{a: params.Encounter}, 1)
			fromA := maps.Clone(want[a])
			raise(a, want[b], want[a][b]*params.Transitivity)
			raise(b, fromA, want[b][a]*params.Transitivity)
		}
		for from, own := range want {
			for to := range schemes.NodeID(nodes) {
				if got := net.metrics[from].Weight(to); got != own[to] {
					t.Fatalf("P(%d, %d) = %v, want %v", from, to, got, own[to])
				}
			}
		}
	})
}
