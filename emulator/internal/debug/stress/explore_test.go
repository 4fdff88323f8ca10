package stress

import (
	"flag"
	"strings"
	"testing"

	"github.com/dtnemu/dtnemu/emulator/internal/testkit/exchanges"
	"github.com/dtnemu/dtnemu/scenarios"
	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/builtin"
)

var pairsUpTo = flag.Int("pairs", 0, "also explore pairs of faults, for the schemes where that takes at most so many runs")

func TestMainExchangesSurviveEveryFault(t *testing.T) {
	registry, err := builtin.Registry()
	if err != nil {
		t.Fatal(err)
	}
	for _, d := range registry.All() {
		t.Run(d.Name, func(t *testing.T) {
			trace, settings, err := exchanges.Of(registry, d.Name)
			if err != nil {
				t.Fatal(err)
			}
			space, err := NewSpace(t.Context(), d.Name, trace, settings, 1, DefaultLimit)
			if err != nil {
				t.Fatal(err)
			}
			space.Depth = 2
			if space.Runs() > *pairsUpTo {
				space.Depth = 1
			}
			x := exploration(t, space)
			t.Log(x)
			if !x.Passed() || x.Answered == 0 {
				t.Fail()
			}
			for _, f := range x.Failures {
				t.Errorf("%s", f.Scenario())
			}
		})
	}
}

func exploration(t *testing.T, s *Space) *Exploration {
	t.Helper()
	x, err := s.Explore(t.Context(), Options{})
	if err != nil {
		t.Fatal(err)
	}
	return x
}

// twoGreetings is a run whose only frames are a hello each way.
func twoGreetings(t *testing.T, flaw string, depth, limit int) (*Space, schemes.Definition, error) {
	d := flawedSubject(t, flaw).Scheme.Definition
	registry, err := builtin.Registry(d)
	if err != nil {
		t.Fatal(err)
	}
	const text = "trace: {contacts: [a b 0s 10m]}\nwarmup: 0s\nworkload: {script: []}\nschemes: [flawed]"
	s, err := scenarios.Parse("two.yaml", []byte(text), scenarios.Options{Registry: registry})
	if err != nil {
		t.Fatal(err)
	}
	trace, _, err := s.Runs[0].Settings.Trace.Load()
	if err != nil {
		t.Fatal(err)
	}
	space, err := NewSpace(t.Context(), "flawed", trace, s.Runs[0].Settings, depth, limit)
	return space, d, err
}

func TestExplorationFindsTheOneFaultThatMatters(t *testing.T) {
	space, d, err := twoGreetings(t, "no duplicates", 1, 100)
	if err != nil {
		t.Fatal(err)
	}
	x := exploration(t, space)
	if x.Frames != 2 || x.Singles != 14 || x.Failed != 2 || len(x.Failures) != 1 || !strings.Contains(x.Failures[0].String(), "the first had hello frame 1 repeated") {
		t.Fatalf("%v%v", x, x.Failures)
	}
	for _, f := range x.Failures {
		if r := runFile(t, f.Scenario(), d); !r.Failed() || r.Violations[0].String() != f.Violation.String() {
			t.Errorf("the file gives %v, want %v", r.Violations, f.Violation)
		}
	}
}

func TestOnlyPairsFindABugThatNeedsTwoFaults(t *testing.T) {
	for depth, want := range map[int]bool{1: true, 2: false} {
		space, d, err := twoGreetings(t, "no late duplicates", depth, 1000)
		if err != nil {
			t.Fatal(err)
		}
		x := exploration(t, space)
		if x.Passed() != want || (x.Pairs >= 14*13/2) != (depth == 2) {
			t.Errorf("depth %d: %v", depth, x)
		}
		for _, f := range x.Failures {
			if len(f.Added) != 2 || !runFile(t, f.Scenario(), d).Failed() {
				t.Errorf("want two faults that replay:\n%s", f.Scenario())
			}
		}
	}
}

func TestASpaceThatIsTooLargeIsRefused(t *testing.T) {
	if _, _, err := twoGreetings(t, "", 2, 100); err == nil || !strings.Contains(err.Error(), "about 106 runs") {
		t.Errorf("14 faults and their 91 pairs: %v", err)
	}
	if _, _, err := twoGreetings(t, "", 1, 10); err == nil || !strings.Contains(err.Error(), "limit of 10 runs") {
		t.Errorf("14 faults: %v", err)
	}
}
