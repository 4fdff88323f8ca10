package traces_test

import (
	"math"
	"slices"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/dtnemu/dtnemu/schemes/proptest"
	"github.com/dtnemu/dtnemu/schemes/units"
	"github.com/dtnemu/dtnemu/traces"
)

var models = []string{"conference", "campus", "poisson"}

func generate(tb testing.TB, m traces.Model) *traces.Trace {
	tb.Helper()
	trace, err := traces.Generate(m)
	if err != nil {
		tb.Fatal(err)
	}
	return trace
}

func near(tb testing.TB, what string, got, want, share float64) {
	tb.Helper()
	if math.Abs(got-want) > share*want {
		tb.Errorf("%s is %.4g, want %.4g within %g%%", what, got, want, 100*share)
	}
}

func TestGeneratedTracesAreNormalised(t *testing.T) {
	proptest.Check(t, func(t *rapid.T) {
		m := traces.Model{
			Name: rapid.SampledFrom(models).Draw(t, "model"), Nodes: rapid.IntRange(2, 40).Draw(t, "nodes"),
			Duration: seconds(rapid.IntRange(1, 20_000).Draw(t, "seconds")), Seed: units.Seed(rapid.Uint64().Draw(t, "seed")),
		}
		trace, err := traces.Generate(m)
		if err != nil {
			t.Fatal(err)
		}
		if flaw(trace) != "" || len(trace.Names) != m.Nodes || trace.Names[0] != "1" || trace.Length != m.Duration || trace.Contacts[0].Start != 0 {
			t.Fatalf("%s in %+v", flaw(trace), trace)
		}
	})
}

func TestSeedDecidesTheTrace(t *testing.T) {
	hash := func(seed units.Seed) string { return generate(t, traces.Model{Duration: time.Hour, Seed: seed}).Hash() }
	if hash(0) != hash(1) || hash(1) == hash(2) {
		t.Error("the default seed must be 1, and another must give another trace")
	}
}

// The figures are those of the real traces, as docs/traces.md lists them.
func TestModelsResembleTheRealTraces(t *testing.T) {
	for model, want := range map[string]struct{ perDay, pairs, contact, gap, busy float64 }{
		"conference": {677, 2964, 237, 346, 3959},
		"campus":     {8.13, 3082, 2075, 17617, 3533},
	} {
		s := traces.Describe(generate(t, traces.Model{Name: model}))
		near(t, model+": contacts per node per day", s.ContactsPerNodePerDay, want.perDay, 0.1)
		near(t, model+": pairs", float64(s.Pairs), want.pairs, 0.1)
		near(t, model+": mean contact time", s.ContactTime.Mean, want.contact, 0.1)
		near(t, model+": median inter-contact time", s.InterContactTime.Percentiles[50], want.gap, 0.4)
		near(t, model+": a busy node's contacts", s.ContactsPerNode.Percentiles[90], want.busy, 0.2)
	}
}

func TestNightsAreQuiet(t *testing.T) {
	for _, model := range models {
		var byHour [24]float64
		for _, c := range generate(t, traces.Model{Name: model}).Contacts {
			byHour[(c.Start/time.Hour+9)%24]++
		}
		if ratio := byHour[12] / byHour[3]; (ratio > 3) == (model == "poisson") {
			t.Errorf("%s is %.1f times as busy at noon as at 3:00", model, ratio)
		}
	}
}

func TestContactsPerNodeStayLevel(t *testing.T) {
	for model, duration := range map[string]time.Duration{"conference": 4 * time.Hour, "campus": 2 * units.Week, "poisson": units.Day} {
		perNode := func(nodes int) float64 {
			return float64(len(generate(t, traces.Model{Name: model, Nodes: nodes, Duration: duration}).Contacts)) / float64(nodes)
		}
		near(t, model+": contacts per node among 1000", perNode(1000), perNode(100), 0.1)
	}
}

// Among many nodes, two peers of one node meet each other only if there are communities.
func TestCommunities(t *testing.T) {
	for model, duration := range map[string]time.Duration{"conference": time.Hour, "campus": units.Week, "poisson": 4 * time.Hour} {
		trace := generate(t, traces.Model{Name: model, Nodes: 2000, Duration: duration})
		peers := make([][]traces.NodeID, len(trace.Names))
		for _, c := range trace.Contacts {
			if !slices.Contains(peers[c.A], c.B) {
				peers[c.A], peers[c.B] = append(peers[c.A], c.B), append(peers[c.B], c.A)
			}
		}
		closed := 0
		for _, own := range peers {
			if len(own) > 1 && slices.Contains(peers[own[0]], own[1]) {
				closed++
			}
		}
		if (closed > 100) == (model == "poisson") {
			t.Errorf("%s: for %d nodes, the first two peers meet", model, closed)
		}
	}
}

func TestBadModels(t *testing.T) {
	for want, m := range map[string]traces.Model{
		`unknown model "city"`:     {Name: "city"},
		"nodes is 1":               {Nodes: 1},
		"the limit of 100000":      {Nodes: traces.MaxNodes + 1},
		"duration must":            {Duration: -time.Hour},
		"the limit is 100 million": {Nodes: traces.MaxNodes},
	} {
		_, err := traces.Generate(m)
		wantError(t, err, want)
	}
}
