package scenarios_test

import (
	"path/filepath"
	"testing"
	"time"

	"github.com/dtnemu/dtnemu/scenarios"
	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/units"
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
		Link:    scenarios.Link{Rate: 2_100_000, Latency: time.Millisecond},
		Buffer:  scenarios.SizeRange{Min: 25_000_000, Max: 4_000_000_000},
		Transit: scenarios.DefaultTransit, Battery: unlimited, Warmup: units.Span{Percent: 25},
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
