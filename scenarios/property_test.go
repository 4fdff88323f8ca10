package scenarios_test

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/dtnemu/dtnemu/scenarios"
	"github.com/dtnemu/dtnemu/schemes/proptest"
	"github.com/dtnemu/dtnemu/schemes/units"
)

var (
	durations = rapid.Map(rapid.Int64Range(1, 1<<62), func(n int64) time.Duration { return time.Duration(n) })
	sizes     = rapid.Map(rapid.Int64Range(2, 1e12), func(n int64) units.Size { return units.Size(n) })
	shares    = rapid.Float64Range(0, 1)
	spans     = rapid.OneOf(
		rapid.Map(durations, func(d time.Duration) units.Span { return units.Span{Duration: d} }),
		rapid.Map(rapid.Float64Range(0, 99), func(p float64) units.Span { return units.Span{Percent: p} }),
	)
	texts = rapid.OneOf(rapid.String(), rapid.SampledFrom([]string{"null", "~", "007", "a: b", "#x", " x ", "<<", "a\n\nb\n", "yes", "*", "a,b"}))
)

func drawSettings(t *rapid.T) scenarios.Settings {
	central, _ := options().Registry.Lookup("central")
	least := sizes.Draw(t, "least")
	s := scenarios.Settings{
		Trace: rapid.SampledFrom([]scenarios.Trace{
			{Generate: &scenarios.Generator{}},
			{Generate: &scenarios.Generator{Model: "poisson", Nodes: 9, Seed: 1 << 63}, Until: units.Span{Percent: 10}},
			{Contacts: []string{"1 2 0s 1.5s"}, Names: []string{"1", "2", "null"}, Length: time.Hour},
		}).Draw(t, "trace"),
		Link: scenarios.Link{
			Rate: units.Rate(rapid.Int64Min(1).Draw(t, "rate")), Latency: durations.Draw(t, "latency"), Setup: durations.Draw(t, "setup"),
			Sharing: rapid.SampledFrom([]scenarios.Sharing{scenarios.NoSharing, scenarios.HalfDuplex}).Draw(t, "sharing"), ContactRates: rapid.Bool().Draw(t, "rates"),
		},
		Buffer:  scenarios.SizeRange{Min: least, Max: least * units.Size(rapid.IntRange(1, 3).Draw(t, "spread"))},
		Transit: rapid.OneOf(sizes, rapid.Just(scenarios.AutoTransit), rapid.Just(scenarios.SharedTransit)).Draw(t, "transit"), Battery: unlimited,
		Warmup: spans.Draw(t, "warmup"), Calm: spans.Draw(t, "calm"),
		Shuffle: rapid.Uint64().Draw(t, "shuffle"), Seed: units.Seed(rapid.Uint64().Draw(t, "seed")),
		Workload: scenarios.Workload{Params: scenarios.Queries{
			Lifetime: durations.Draw(t, "lifetime"), Size: sizes.Draw(t, "size"), Zipf: shares.Draw(t, "zipf"),
			GenerateProbability: 1, QueryProbability: 0.5,
		}},
		Scheme: scenarios.Scheme{Label: "x", Definition: central, Params: toyParams{
			Centrals: rapid.IntRange(1, 100).Draw(t, "centrals"), Share: shares.Draw(t, "share"), Push: rapid.Bool().Draw(t, "push"),
			Selection: "distributed", Start: spans.Draw(t, "start"), Note: texts.Draw(t, "note"),
			Periods: append([]time.Duration(nil), rapid.SliceOfN(durations, 0, 3).Draw(t, "periods")...),
		}},
	}
	if rapid.Bool().Draw(t, "grouped") {
		s.Groups = []scenarios.Group{{Nodes: "1-4,7", Buffer: &s.Buffer, Rate: 9}, {Nodes: "8", Battery: &scenarios.SizeRange{}}}
	}
	if rapid.Bool().Draw(t, "scripted") {
		s.Workload.Script = []scenarios.Step{}
		for range rapid.IntRange(0, 2).Draw(t, "steps") {
			s.Workload.Script = append(s.Workload.Script, scenarios.Step{At: durations.Draw(t, "at"), Do: "query", Node: texts.Draw(t, "node")})
		}
	}
	for _, info := range rapid.SliceOfN(rapid.SampledFrom(scenarios.FaultKinds()), 0, 3).Draw(t, "faults") {
		f := info.Defaults
		f.At, f.Nodes, f.Count = spans.Draw(t, "at"), "1-4,7", rapid.IntRange(0, 2).Draw(t, "count")
		if slices.Contains(info.Keys, "probability") {
			f.Probability = shares.Draw(t, "probability")
		}
		s.Faults = append(s.Faults, f)
	}
	return s
}

func TestSettingsLoadAgain(t *testing.T) {
	proptest.Check(t, func(t *rapid.T) {
		want := drawSettings(t)
		s := mustParse(t, "s.yaml", string(want.YAML()))
		equal(t, len(s.Runs), 1)
		equal(t, plain(s.Runs[0].Settings), plain(want))
	})
}

func TestSweptScenariosLoadAgain(t *testing.T) {
	axes := []string{
		"{key: trace.generate.model, values: [campus, poisson]}",
		"{key: trace.until, values: [1d, null]}",
		"{key: buffer.max, values: [1GB, 2GB]}",
		"{key: battery, values: [{min: 1MB, max: 2MB}, unlimited]}",
		"{key: link.rate, values: [1Mb/s, unlimited]}",
		"{keys: [warmup, calm], values: [0, 20%]}",
		"{key: workload.lifetime, values: [1h, 3 h]}",
		"{key: workload.script, values: [[], null]}",
		"{key: schemes.central.periods, values: [[1h, 2h], []]}",
		"{key: schemes.other.name, values: [central, plain]}",
		"{key: faults.0.kind, values: [delay, cut]}",
		"{key: faults.0.count, values: [0, 1]}",
		"{key: faults.1.at, values: [1h, 50%]}",
	}
	const base = "trace: {generate: {nodes: 9}}\nschemes: [central, {name: plain, label: other}]\nfaults: [loss, corrupt]\nseeds: 2\n"
	proptest.Check(t, func(t *rapid.T) {
		chosen := rapid.SliceOfNDistinct(rapid.SampledFrom(axes), 0, 3, rapid.ID).Draw(t, "axes")
		s := mustParse(t, "s.yaml", base+"sweep: ["+strings.Join(chosen, ", ")+"]")
		equal(t, len(slices.Compact(slices.Sorted(slices.Values(runNames(s))))), 4<<len(chosen))
		checkRoundTrip(t, s)
	})
}

// FuzzParse wants no panic, an error that says where, and a round trip for whatever loads.
func FuzzParse(f *testing.F) {
	formats := []string{".yaml", ".toml", ".json"}
	for i, format := range formats {
		text, err := os.ReadFile(filepath.Join("testdata", "full"+format))
		if err != nil {
			f.Fatal(err)
		}
		f.Add(text, uint8(i), "schemes.spread.centrals=2")
	}
	f.Add([]byte("trace: {contacts: [a b 1s 2s]}\nschemes: [&a {name: flood}, {<<: *a, label: b}]\nworkload: {script: [{do: send}]}"), uint8(0), "faults=[loss]")
	f.Add([]byte(minimal+"sweep: [{key: buffer, values: [1B, {min: 1B}]}, {keys: [calm], values: [1h, null]}]"), uint8(0), "trace.generate.seed=3")
	f.Fuzz(func(t *testing.T, text []byte, format uint8, set string) {
		name := "s" + formats[int(format)%len(formats)]
		s, err := scenarios.Parse(name, text, options(set))
		switch {
		case err == nil:
			checkRoundTrip(t, s)
		case !strings.HasPrefix(err.Error(), name+":") && !strings.HasPrefix(err.Error(), "--set "):
			t.Errorf("the error does not say where: %v", err)
		}
	})
}
