package scenarios_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"github.com/dtnemu/dtnemu/scenarios"
	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/units"
	"github.com/dtnemu/dtnemu/traces"
)

var unlimited = scenarios.SizeRange{Min: units.Unlimited, Max: units.Unlimited}

func abs(t *testing.T, path string) string {
	t.Helper()
	path, err := filepath.Abs(path)
	if err != nil {
		t.Fatal(err)
	}
	return path
}

func mustLoad(t *testing.T, source string) *scenarios.Scenario {
	t.Helper()
	s, err := scenarios.Load(source, options())
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func runNames(s *scenarios.Scenario) []string {
	var names []string
	for _, run := range s.Runs {
		names = append(names, run.Name)
	}
	return names
}

func TestEveryFormatGivesTheSameRuns(t *testing.T) {
	params := toyDefaults()
	params.Centrals, params.Horizon, params.Push, params.Share = 5, 36*time.Hour, false, 0.25
	want := scenarios.Settings{
		Trace: scenarios.Trace{
			File: abs(t, "testdata/data/contacts.txt"), Nodes: "21-98",
			MinDuration: 2 * time.Minute, Until: units.Span{Duration: 72 * time.Hour},
		},
		Link:    scenarios.Link{Rate: 2_100_000, Latency: time.Millisecond, Sharing: scenarios.NoSharing},
		Buffer:  scenarios.SizeRange{Min: 25_000_000, Max: 4_000_000_000},
		Transit: scenarios.AutoTransit, Battery: unlimited, Warmup: units.Span{Percent: 25},
		Workload: scenarios.Workload{Params: scenarios.Queries{
			Lifetime: 70 * 365 * units.Day, Size: 12_500_000, Zipf: 0.8, GenerateProbability: 0.2, QueryProbability: 1,
		}},
		Faults: []scenarios.Fault{
			{Kind: scenarios.Crash, At: units.Span{Percent: 70}, Nodes: "role:central", Count: 2},
			{Kind: scenarios.Loss, Nodes: "7,9", Probability: 0.1},
		},
		Scheme: scenarios.Scheme{Label: "central", Definition: schemes.Definition{Name: "central"}, Params: params},
		Seed:   4,
	}
	for _, format := range []string{"yaml", "toml", "json"} {
		t.Run(format, func(t *testing.T) {
			s := mustLoad(t, "testdata/full."+format)
			equal(t, s.Name, "conférence")
			equal(t, s.Swept, []string{"schemes.central.share"})
			equal(t, runNames(s), []string{
				"plain_0.25_s4", "plain_0.25_s2", "central_0.25_s4", "central_0.25_s2", "spread_0.25_s4", "spread_0.25_s2",
				"plain_1_s4", "plain_1_s2", "central_1_s4", "central_1_s2", "spread_1_s4", "spread_1_s2",
			})
			equal(t, plain(s.Runs[2].Settings), want)
			equalRuns(t, s, mustLoad(t, "testdata/full.yaml"))
			checkRoundTrip(t, s)
		})
	}
}

func TestDefaultsFollowTheWorkload(t *testing.T) {
	queries := mustParse(t, "dir/my study.yaml", minimal)
	equal(t, queries.Name, "my study")
	equal(t, runNames(queries), []string{"central_s1", "plain_s1"})
	s := queries.Runs[0].Settings
	equal(t, s.Buffer, scenarios.SizeRange{Min: 25_000_000, Max: 75_000_000})
	equal(t, s.Warmup, units.Span{Percent: 50})
	equal[schemes.Params](t, s.Scheme.Params, toyDefaults())

	s = mustParse(t, "dir/s.yaml", "trace: t\nschemes: flood\nworkload: {file: m.txt}").Runs[0].Settings
	equal(t, s.Buffer, unlimited)
	equal(t, s.Warmup, units.Span{})
	equal(t, s.Workload.Params.(scenarios.Messages).File, abs(t, "dir/m.txt"))
}

func TestValuesKeepTheirSpelling(t *testing.T) {
	s := mustParse(t, "s.yaml", `
TRACE: {File: t, nodes: [007, 1e3, no]}
schemes:
  - &base {name: Central, centrals: 010, push: off, selection: GLOBAL, note: 1.50}
  - {<<: *base, label: "K = 2.5 (best)", centrals: 2e1}
`)
	equal(t, s.Runs[0].Settings.Trace.Nodes, "007,1e3,no")
	equal(t, runNames(s), []string{"central_s1", "K-2.5-best_s1"})
	want := toyDefaults()
	want.Centrals, want.Push, want.Note = 10, false, "1.50"
	equal[schemes.Params](t, s.Runs[0].Settings.Scheme.Params, want)
	want.Centrals = 20
	equal[schemes.Params](t, s.Runs[1].Settings.Scheme.Params, want)
	checkRoundTrip(t, s)
}

func TestEncodingsAndLineEnds(t *testing.T) {
	for _, format := range []string{"yaml", "toml", "json"} {
		name := "testdata/full." + format
		text, err := os.ReadFile(name)
		if err != nil {
			t.Fatal(err)
		}
		for _, e := range []encoding.Encoding{unicode.UTF8BOM, unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), charmap.Windows1252} {
			for _, lineEnd := range []string{"\r\n", "\r"} {
				saved, err := e.NewEncoder().String(strings.ReplaceAll(string(text), "\n", lineEnd))
				if err != nil {
					t.Fatal(err)
				}
				s := mustParse(t, name, saved)
				equal(t, string(s.YAML()), string(mustLoad(t, name).YAML()))
				equal(t, len(s.Notices) == 1, e == charmap.Windows1252)
			}
		}
	}
}

func TestOverrides(t *testing.T) {
	s := mustParse(t, "dir/s.yaml", `
trace: {generate: campus, until: 1d}
buffer: 1GB
schemes: [{name: central, label: k0.5}, plain]
faults: [loss]
seeds: 9
`, "trace.generate.nodes=12", "trace.until=null", "buffer.max=2GB", "schemes.k0.5.centrals=3", "schemes.plain=null",
		"faults.0.nodes=role:central", "seeds=[5]", "link.rate=unlimited")
	equal(t, runNames(s), []string{"k0.5_s5"})
	got := s.Runs[0].Settings
	equal(t, got.Trace, scenarios.Trace{Generate: &scenarios.Generator{Model: "campus", Nodes: 12}})
	equal(t, got.Buffer, scenarios.SizeRange{Min: 1e9, Max: 2e9})
	equal(t, got.Scheme.Params.(toyParams).Centrals, 3)
	equal(t, got.Faults, []scenarios.Fault{{Kind: scenarios.Loss, Probability: 0.1, Nodes: "role:central"}})
	equal(t, got.Link, scenarios.Link{Rate: units.UnlimitedRate, Latency: time.Millisecond, Sharing: scenarios.NoSharing})
}

func TestTraceFileKeepsTheOtherKeys(t *testing.T) {
	o := options()
	o.TraceFile = "mine.txt"
	for _, source := range []string{"file: theirs.txt", "generate: campus", "obtain: Ask.", "contacts: [a b 0s 1s], length: 2s"} {
		s, err := scenarios.Parse("dir/s.yaml", []byte("schemes: plain\ntrace: {nodes: 1-4, "+source+"}"), o)
		if err != nil {
			t.Fatal(err)
		}
		equal(t, s.Runs[0].Settings.Trace, scenarios.Trace{File: abs(t, "mine.txt"), Nodes: "1-4"})
	}
}

func TestSweep(t *testing.T) {
	s := mustParse(t, "dir/s.yaml", `
trace: a.txt
schemes: [central, {name: central, label: other}]
faults: [{kind: crash, at: 50%, nodes: random}]
sweep:
  - {key: trace.file, values: [a.txt, sub/b.txt]}
  - {keys: [schemes.central.centrals, schemes.other.centrals], values: [3]}
  - {key: faults.0.count, values: [0, 2], labels: [none, two]}
`)
	equal(t, s.Swept, []string{"trace.file", "schemes.central.centrals", "faults.0.count"})
	equal(t, runNames(s), []string{
		"central_v1_3_none_s1", "other_v1_3_none_s1", "central_v1_3_two_s1", "other_v1_3_two_s1",
		"central_v2_3_none_s1", "other_v2_3_none_s1", "central_v2_3_two_s1", "other_v2_3_two_s1",
	})
	first, last := s.Runs[0], s.Runs[7]
	equal(t, last.Point, []string{"sub/b.txt", "3", "two"})
	equal(t, last.Settings.Trace.File, abs(t, "dir/sub/b.txt"))
	equal(t, []int{first.Settings.Scheme.Params.(toyParams).Centrals, last.Settings.Scheme.Params.(toyParams).Centrals}, []int{3, 3})
	equal(t, []int{len(first.Settings.Faults), last.Settings.Faults[0].Count}, []int{0, 2})
	equal(t, first.Settings.Trace.Key(), s.Runs[3].Settings.Trace.Key())
	if first.Settings.Trace.Key() == last.Settings.Trace.Key() {
		t.Error("two files share a key")
	}
	checkRoundTrip(t, s)
}

func TestListedContactsAreNotShifted(t *testing.T) {
	s := mustParse(t, "s.yaml", "schemes: plain\ntrace: {names: [c, b, a], length: 1m, contacts: [c a 10s 20s]}")
	trace, _, err := s.Runs[0].Settings.Trace.Load()
	if err != nil {
		t.Fatal(err)
	}
	equal(t, trace.Names, []string{"a", "b", "c"})
	equal(t, trace.Contacts, []traces.Contact{{A: 0, B: 2, Start: 10 * time.Second, End: 20 * time.Second}})
	equal(t, trace.Length, time.Minute)
}

// A oneof tag repeats names that belong to the traces package.
func TestGeneratorModelsExist(t *testing.T) {
	for model := range strings.SplitSeq(scenarios.Keys(scenarios.Generator{})[0].Allowed, ", ") {
		trace, _, err := scenarios.Trace{Generate: &scenarios.Generator{Model: model, Nodes: 5, Duration: 10 * units.Day}}.Load()
		if err != nil || len(trace.Names) != 5 {
			t.Errorf("%s: %v", model, err)
		}
	}
}
