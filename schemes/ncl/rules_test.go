package ncl

import (
	"math"
	"slices"
	"strings"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/ncl/internal/model"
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
		seats := rapid.SliceOfN(rapid.Custom(func(t *rapid.T) model.Seat {
			l := rapid.IntRange(0, 5).Draw(t, "location")
			return model.Seat{
				Location: model.Location(l), Central: schemes.NodeID(rapid.IntRange(0, 3).Draw(t, "central")),
				Epoch: rapid.Uint32Max(2).Draw(t, "epoch"), Metric: float64(l / 2),
			}
		}), 1, 12).Draw(t, "seats")
		var got model.Roster
		for _, s := range rapid.Permutation(slices.Concat(seats, seats)).Draw(t, "order") {
			got = merge(got, model.Roster{s}, 3)
		}
		if want := merge(nil, seats, 3); !slices.Equal(got, want) {
			t.Fatalf("got %v, want %v", got, want)
		}
	})
}

// The stress test's runs are too short to fill the ring.
func TestANeighbourIsForgottenWithItsLastRecentContact(t *testing.T) {
	var n node
	n.neighbours = map[schemes.NodeID]model.Status{1: {}, 2: {}}
	n.noteContact(1)
	n.noteContact(1)
	for range model.RecentContacts - 1 {
		n.noteContact(2)
	}
	if len(n.neighbours) != 2 {
		t.Fatal("forgot a neighbour that has a recent contact")
	}
	n.noteContact(2)
	if _, known := n.neighbours[1]; known || len(n.neighbours) != 1 {
		t.Errorf("knows %v, want only node 2", n.neighbours)
	}
}

func TestSettingsThatCannotWorkAreRefused(t *testing.T) {
	setup := &schemes.Setup{Length: 10 * time.Hour, Warmup: schemes.Time(5 * time.Hour)}
	if err := validate(defaults(), setup); err != nil {
		t.Fatal(err)
	}
	for key, change := range map[string]func(*model.Params){
		"select_at": func(p *model.Params) { p.SelectAt = units.Span{Percent: 100} },
		"broadcast_period": func(p *model.Params) {
			p.Selection, p.BroadcastPeriod = model.Distributed, units.Span{Duration: 5 * time.Hour}
		},
		"response_min":   func(p *model.Params) { p.Response, p.ResponseMin = model.BySigmoid, 0.4 },
		"migrate_period": func(p *model.Params) { p.MigrateProbability, p.MigratePeriod = 0.5, units.Span{} },
	} {
		p := defaults()
		change(&p)
		if err := validate(p, setup); err == nil || !strings.HasPrefix(err.Error(), key+":") {
			t.Errorf("%s: got %v", key, err)
		}
	}
}
