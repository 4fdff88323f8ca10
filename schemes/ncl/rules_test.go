package ncl

import (
	"math"
	"slices"
	"strings"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/proptest"
	"github.com/dtnemu/dtnemu/schemes/units"
)

// The paper's figure 9. Halfway, exp(-k₂t) is 1/√8.
func TestSigmoid(t *testing.T) {
	for left, want := range map[time.Duration]float64{0: 0.45, 5 * time.Hour: 0.9 / (1 + 1/math.Sqrt(8)), 10 * time.Hour: 0.8} {
		if got := sigmoid(left, 10*time.Hour, 0.45, 0.8); math.Abs(got-want) > 1e-12 {
			t.Errorf("with %v left: %v, want %v", left, got, want)
		}
	}
}

func TestRostersMergeAlikeInAnyOrder(t *testing.T) {
	proptest.Check(t, func(t *rapid.T) {
		seats := rapid.SliceOfN(rapid.Custom(func(t *rapid.T) seat {
			l := rapid.IntRange(0, 5).Draw(t, "location")
			return seat{location(l), schemes.NodeID(rapid.IntRange(0, 3).Draw(t, "central")), rapid.Uint32Max(2).Draw(t, "epoch"), float64(l / 2)}
		}), 1, 12).Draw(t, "seats")
		var got roster
		for _, s := range rapid.Permutation(slices.Concat(seats, seats)).Draw(t, "order") {
			got = got.merge(roster{s}, 3)
		}
		if want := roster(nil).merge(seats, 3); !slices.Equal(got, want) {
			t.Fatalf("got %v, want %v", got, want)
		}
	})
}

// One node has the best two, and one the first and fourth: (0 + (0+2)/2) / 2.
func TestSuboptimality(t *testing.T) {
	all := roster{{Location: 0, Metric: 0.1}, {Location: 1, Metric: 0.4}, {Location: 2, Metric: 0.3}, {Location: 3, Metric: 0.2}}
	if got := suboptimality(all, []roster{{all[1], all[2]}, {all[1], all[0]}}); got.Value != 0.5 {
		t.Errorf("got %v, want 0.5", got)
	}
}

func TestSettingsThatCannotWorkAreRefused(t *testing.T) {
	setup := &schemes.Setup{Length: 10 * time.Hour, Warmup: schemes.Time(5 * time.Hour)}
	if err := defaults().check(setup); err != nil {
		t.Fatal(err)
	}
	for key, change := range map[string]func(*params){
		"select_at":        func(p *params) { p.SelectAt = units.Span{Percent: 100} },
		"broadcast_period": func(p *params) { p.Selection, p.BroadcastPeriod = distributed, units.Span{Duration: 5 * time.Hour} },
		"response_min":     func(p *params) { p.Response, p.ResponseMin = bySigmoid, 0.4 },
		"migrate_period":   func(p *params) { p.MigrateProbability, p.MigratePeriod = 0.5, units.Span{} },
	} {
		p := defaults()
		change(&p)
		if err := p.check(setup); err == nil || !strings.HasPrefix(err.Error(), key+":") {
			t.Errorf("%s: got %v", key, err)
		}
	}
}
