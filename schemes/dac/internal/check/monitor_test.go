package check

import (
	"slices"
	"testing"
	"time"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/dac/internal/model"
	"github.com/dtnemu/dtnemu/schemes/internal/community"
	"github.com/dtnemu/dtnemu/schemes/internal/witness/witnesstest"
)

// newWorld has four running nodes, for 600 s after a warm-up of 100 s.
func newWorld() *witnesstest.World {
	return &witnesstest.World{Config: schemes.Setup{Nodes: 4, Warmup: second(100), Length: 700 * time.Second}}
}

func second(n time.Duration) schemes.Time { return schemes.Time(n * time.Second) }

const anItem schemes.ItemID = 1

// packet returns one of an item of two.
func packet(first, second byte) schemes.Data {
	return schemes.NewPacket(anItem, 1, append([]byte{first, second}, make([]byte, schemes.PacketPayload)...))
}

func advertise(m schemes.Monitor, node schemes.NodeID, bound, rank int16, stamp schemes.Time) {
	t := &model.Table{Description: model.Description{Item: anItem, Packets: 2}}
	t.Rows = []model.Row{{Node: node, Bound: bound, Rank: rank, Stamp: stamp}}
	m.Sent(node, 3, t, nil)
}

func store(m schemes.Monitor, stamp schemes.Time) {
	m.Fact(0, Merged{anItem, []model.Row{{Node: 1, Stamp: stamp}}})
}

func TestChecksFailWhenTheyShould(t *testing.T) {
	// In each, node 0 has a bound of 2, and caches two packets that have rank 1.
	for name, c := range map[string]struct {
		act  func(m schemes.Monitor)
		want []string
	}{
		"the truth":                 {func(m schemes.Monitor) { advertise(m, 0, 2, 1, 1) }, nil},
		"packets counted as rank":   {func(m schemes.Monitor) { advertise(m, 0, 2, 2, 1) }, []string{"dac/true-rank"}},
		"a third packet":            {func(m schemes.Monitor) { m.Stored(0, packet(0, 1), 0, schemes.Cache) }, []string{"dac/within-bound"}},
		"a third, relayed":          {func(m schemes.Monitor) { m.Stored(0, packet(0, 1), 0, schemes.Transit) }, nil},
		"a lower bound, untrimmed":  {func(m schemes.Monitor) { m.Fact(0, Estimated{Item: anItem, Bound: 1}) }, []string{"dac/within-bound"}},
		"a lower bound on the wire": {func(m schemes.Monitor) { advertise(m, 0, 1, 1, 1) }, []string{"dac/within-bound"}},
		"an older record":           {func(m schemes.Monitor) { store(m, 5); store(m, 4) }, []string{"dac/newer-record"}},
		"an older after a crash":    {func(m schemes.Monitor) { store(m, 5); m.Crashed(0); store(m, 4) }, nil},
		"a table that caught up":    {func(m schemes.Monitor) { advertise(m, 1, 0, 0, 5); store(m, 5); m.Settled() }, nil},
		"a table left behind":       {func(m schemes.Monitor) { advertise(m, 1, 0, 0, 5); store(m, 4); m.Settled() }, []string{"dac/tables-converge"}},
	} {
		w := newWorld()
		m := NewMonitor(w, model.Params{})
		m.Fact(0, community.Admitted{Member: 1})
		m.Fact(1, community.Admitted{Member: 0})
		m.Fact(0, Estimated{Item: anItem, Bound: 2})
		m.Stored(0, packet(1, 1), 0, schemes.Cache)
		m.Stored(0, packet(2, 2), 0, schemes.Cache)
		c.act(m)
		if !slices.Equal(w.Failed, c.want) {
			t.Errorf("%s: %v failed, want %v", name, w.Failed, c.want)
		}
	}
}

func TestCachedRankCountsEachDimensionOnce(t *testing.T) {
	m := NewMonitor(newWorld(), model.Params{})
	for node, step := range []struct {
		packet schemes.Data
		want   float64
	}{{packet(1, 2), 0.5}, {packet(2, 4), 0.5}, {packet(2, 5), 1}} {
		m.Stored(schemes.NodeID(node), step.packet, 0, schemes.Cache)
		if got := m.Sample(); !slices.Contains(got, schemes.Measured("cached_rank", step.want)) {
			t.Errorf("with %d packets, got %v, want a rank of %g", node+1, got, step.want)
		}
	}
}

func TestCachingCostIsThatOfTheLargestCommunity(t *testing.T) {
	w := newWorld()
	m := newCostMonitor(w)
	m.Fact(0, community.Admitted{Member: 1})
	for node := range schemes.NodeID(4) {
		m.Stored(node, packet(1, 0), 0, schemes.Cache)
	}
	w.Time = second(300) // two packets of two for 200 s
	m.Fact(3, community.Admitted{Member: 1})
	m.Fact(3, community.Admitted{Member: 2})
	w.Time = second(400) // three for 100 s
	m.Stored(2, packet(1, 0), schemes.Cache, schemes.Transit)
	m.Stored(1, packet(1, 0), schemes.Cache, 0)
	w.Time = second(700) // one for 300 s
	want := []schemes.Metric{schemes.Measured("caching_cost_mean", (200+150+150)/600.0), schemes.Measured("caching_cost_peak", 1.5)}
	if got := m.Metrics(); !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}
