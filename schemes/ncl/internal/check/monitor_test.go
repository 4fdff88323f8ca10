package check

import (
	"slices"
	"testing"
	"time"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/internal/witness/witnesstest"
	"github.com/dtnemu/dtnemu/schemes/ncl/internal/model"
	"github.com/dtnemu/dtnemu/schemes/units"
)

// Each history begins with all three nodes agreed on the central node a, whose backup is b. It ends a day later.
func TestFalseHistoriesOfTheSeats(t *testing.T) {
	const a, b, c = 0, 1, 2
	first, second := model.Seat{Location: a, Central: a}, model.Seat{Location: a, Central: b, Epoch: 1}
	choose := func(m schemes.Monitor, s model.Seat, nodes ...schemes.NodeID) {
		for _, node := range nodes {
			m.Fact(node, Chosen{Seats: model.Roster{s}})
		}
	}
	for name, test := range map[string]struct {
		then func(schemes.Monitor, *witnesstest.World)
		want []string
	}{
		"a handover": {func(m schemes.Monitor, _ *witnesstest.World) {
			m.Fact(a, Succeeded{Old: first, Successor: b})
			choose(m, second, a, b, c)
		}, nil},
		"one node never hears of it": {func(m schemes.Monitor, _ *witnesstest.World) {
			m.Fact(a, Succeeded{Old: first, Successor: b})
			choose(m, second, a, b)
		}, []string{"ncl/centrals-agreed"}},
		"one goes back for a while": {func(m schemes.Monitor, _ *witnesstest.World) {
			m.Fact(a, Succeeded{Old: first, Successor: b})
			choose(m, second, c)
			choose(m, first, c)
			choose(m, second, a, b, c)
		}, []string{"ncl/epoch-order"}},
		"the backup stands by": {func(m schemes.Monitor, w *witnesstest.World) {
			w.Down = []schemes.NodeID{a}
			m.Crashed(a)
		}, []string{"ncl/dead-central-replaced"}},
		"a resting node caches": {func(m schemes.Monitor, _ *witnesstest.World) {
			m.Fact(c, schemes.RoleChange{Role: model.RoleResting, Held: true})
			m.Stored(c, schemes.Data{Key: schemes.NewItemID(a, 1).Key(), Size: 1, Expires: units.Never}, 0, schemes.Cache)
		}, []string{"ncl/rest-kept"}},
	} {
		w := &witnesstest.World{Config: schemes.Setup{Nodes: 3, Length: units.Day}}
		m := NewMonitor(w, model.Params{Selection: model.Global, Failover: true, SuspectAfter: units.Span{Duration: time.Minute}})
		choose(m, first, a, b, c)
		m.Delivered(a, b, &model.Appointment{Seat: first}, nil)
		test.then(m, w)
		w.Time = schemes.Time(units.Day)
		m.Settled()
		if !slices.Equal(w.Failed, test.want) {
			t.Errorf("%s: broke %v, want %v", name, w.Failed, test.want)
		}
	}
}
