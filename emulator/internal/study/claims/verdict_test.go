package claims

import (
	"math"
	"testing"

	"github.com/dtnemu/dtnemu/schemes/units"
)

func TestRules(t *testing.T) {
	change, share, delay := Figure{Metric: "success_ratio", Relation: Change}, Figure{Metric: "success_ratio"}, Figure{Metric: "delay_mean_s"}
	for _, c := range []struct {
		paper     string
		figure    Figure
		low, high float64
		want      Verdict
	}{
		{"higher", change, 0.01, 0.2, Holds},
		{"higher", change, -0.01, 0.2, Undecided},
		{"higher", change, 0, 0, DoesNotHold},
		{"lower", change, 0.01, 0.2, DoesNotHold},
		{"lower", change, -0.2, -0.01, Holds},
		{"+50%", change, 0.1, 0.5, Holds},
		{"+50%", change, 2, math.Inf(1), Holds},
		{"+50%", change, 0.1, 0.49, InDirection},
		{"+50%", change, -0.1, 0.6, Undecided},
		{"+50%", change, -0.1, 0.4, DoesNotHold},
		{"−30%", change, -0.4, -0.1, Holds},
		{"-30%", change, -0.2, -0.1, InDirection},
		{"-30%", change, 0.3, 0.5, DoesNotHold},
		{"about 12%", share, 0.10, 0.14, Holds},
		{"about 12%", share, 0.13, 0.14, DoesNotHold},
		{"about 12%", share, 0.01, 0.30, Undecided},
		{"about 18h", delay, 17 * 3600, 19 * 3600, Holds},
		{"5% to 15%", share, 0.04, 0.06, Holds},
		{"5% to 15%", share, 0.16, 0.17, DoesNotHold},
		{"-10% to 0%", change, -0.3, -0.2, DoesNotHold},
		{"at least 50%", share, 0.5, 0.6, Holds},
		{"at least 50%", share, 0.4, 0.6, Undecided},
		{"at least 50%", share, 0.3, 0.4, DoesNotHold},
		{"no gain", change, -0.02, 0.04, Holds},
		{"no gain", change, -0.02, 0.06, Undecided},
		{"no gain", change, 0.01, 0.02, DoesNotHold},
		{"no figure", share, 0.1, 0.1, Undecided},
	} {
		e, err := parseExpectation(c.paper, c.figure)
		if got := e.Judge(Measurement{Seeds: 5, Low: c.low, High: c.high}); err != nil || got != c.want {
			t.Errorf("%s against %v to %v: got %q (%v), want %q", c.paper, c.low, c.high, got, err, c.want)
		}
		if got := e.Judge(Measurement{Seeds: 1, Low: c.low, High: c.high}); got != Undecided {
			t.Errorf("%s: one seed gives %q", c.paper, got)
		}
	}
}

func TestOverall(t *testing.T) {
	for want, sets := range map[Verdict][][]Verdict{
		Holds:       {{Holds, Holds}, {Holds, NotRun}},
		InPart:      {{Holds, Undecided}, {InDirection}, {DoesNotHold, Holds}},
		DoesNotHold: {{DoesNotHold, Undecided}},
		Undecided:   {{Undecided, NotRun}},
		NotRun:      {{NotRun, NotRun}},
		RunFailed:   {{Holds, RunFailed}},
	} {
		for _, cases := range sets {
			if got := Overall(cases); got != want {
				t.Errorf("%q: got %q, want %q", cases, got, want)
			}
		}
	}
}

func TestMeasurePairsBySeed(t *testing.T) {
	group := func(label, point string, values ...*float64) Group {
		return Group{Label: label, Point: point, Values: map[string][]*float64{"m": values}}
	}
	e := Evidence{
		"x": {Seeds: []units.Seed{1, 2, 3}, Groups: []Group{
			group("a", "p", new(10.0), new(20.0), new(30.0)), group("a", "q", new(20.0), nil, new(50.0)), {Label: "bad", Point: "p", Failed: 1},
		}},
		"y": {Seeds: []units.Seed{3, 4, 1}, Groups: []Group{group("b", "", new(28.0), new(99.0), new(8.0)), group("nil", "", new(0.0), new(0.0), new(0.0))}},
	}
	for text, want := range map[string]Measurement{
		"m of a at p in x minus b in y":  {Seeds: 2, Value: 2, Low: 2, High: 2},
		"m of a at p in x vs nil in y":   {},
		"m of a at p in x minus b in z":  {Lacking: NotRun},
		"other of a at p in x":           {Lacking: NotRun},
		"m of bad at p in x":             {Lacking: RunFailed},
		"m of a at p+q in x":             {Seeds: 2, Value: 27.5, Low: 27.5 - 12.5*12.7062, High: 27.5 + 12.5*12.7062},
		"m of nil in y over a at p in x": {Seeds: 2, High: math.Inf(1)},
	} {
		f, err := parseFigure(text)
		near := func(a, b float64) bool { return a == b || math.Abs(a-b) < 1e-3 }
		if got := e.Measure(f); err != nil || got.Lacking != want.Lacking || got.Seeds != want.Seeds ||
			!near(got.Value, want.Value) || !near(got.Low, want.Low) || !near(got.High, want.High) {
			t.Errorf("%s: got %+v (%v), want %+v", text, got, err, want)
		}
	}
}
