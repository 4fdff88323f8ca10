package observe

import (
	"math"
	"testing"

	"pgregory.net/rapid"

	"github.com/dtnemu/dtnemu/emulator/result"
	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/proptest"
)

func TestLoadGiniIsTheMeanDifferenceOfAllPairs(t *testing.T) {
	proptest.Check(t, func(t *rapid.T) {
		traffic := rapid.SliceOfN(rapid.Int64Range(0, 1e12), 1, 30).Draw(t, "traffic")
		var loads []result.Load
		var differences, total float64
		for _, a := range traffic {
			loads, total = append(loads, result.Load{Sent: schemes.Size(a / 3), Received: schemes.Size(a - a/3)}), total+float64(a)
			for _, b := range traffic {
				differences += math.Abs(float64(a - b))
			}
		}
		got, want := loadGini(loads), differences/(2*float64(len(traffic))*total)
		if got.Exists != (total > 0) || (got.Exists && math.Abs(got.Value-want) > 1e-12) {
			t.Fatalf("got %+v, want %v", got, want)
		}
	})
}
