package holdings

import (
	"math"
	"testing"

	"github.com/dtnemu/dtnemu/schemes"
)

// A Bloom filter of m bits with k for each of n items claims (1 − e^(−kn/m))^k of the others.
func TestFilterAgainstTheFormula(t *testing.T) {
	const sets, strangers = 200, 200
	for _, n := range []int{8, Limit} {
		claimed, length := 0.0, 0.0
		for set := range sets {
			var f Filter
			item := func(i int) Probe { return ProbeOf(schemes.NewItemID(schemes.NodeID(i), set+1)) }
			for i := range n {
				f.Add(item(i))
			}
			for i := range n + strangers {
				if i < n && !f.Has(item(i)) {
					t.Fatalf("item %d of %d is missed", i, n)
				} else if i >= n && f.Has(item(i)) {
					claimed++
				}
			}
			length += f.Len()
		}
		set := 1 - math.Exp(-2*float64(n)/256)
		if got := claimed / (sets * strangers); math.Abs(got/(set*set)-1) > 0.25 {
			t.Errorf("with %d items it claims %.4f of the others, want %.4f", n, got, set*set)
		}
		if got := length / sets; math.Abs(got/float64(n)-1) > 0.05 {
			t.Errorf("%d items are counted as %.1f", n, got)
		}
	}
}
