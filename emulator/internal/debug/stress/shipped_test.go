package stress

import (
	"slices"
	"testing"

	"github.com/dtnemu/dtnemu/scenarios"
	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/builtin"
	"github.com/dtnemu/dtnemu/schemes/units"
)

// shipped returns the schemes of the bundled stress scenarios, which must be all that there are.
func shipped(t testing.TB) []Subject {
	t.Helper()
	registry, err := builtin.Registry()
	if err != nil {
		t.Fatal(err)
	}
	var subjects []Subject
	for _, name := range []string{"stress", "stress-download", "stress-refresh", "stress-messages"} {
		s, err := scenarios.Load(name, scenarios.Options{Registry: registry})
		if err != nil {
			t.Fatal(err)
		}
		for _, run := range s.Runs {
			subjects = append(subjects, Subject{Name: run.Settings.Scheme.Label, Scheme: run.Settings.Scheme})
		}
	}
	for _, d := range registry.All() {
		if !slices.ContainsFunc(subjects, func(s Subject) bool { return s.Name == d.Name }) {
			t.Errorf("no bundled stress scenario has the scheme %s", d.Name)
		}
	}
	return subjects
}

func TestShippedSchemes(t *testing.T) {
	for _, s := range shipped(t) {
		t.Run(s.Name, func(t *testing.T) {
			v, err := Test(t.Context(), s, Options{First: 1, Seeds: 12})
			if err != nil {
				t.Fatal(err)
			}
			if !v.Passed() || v.Refused > 0 {
				t.Error(v)
			}
			for _, f := range v.Failures {
				t.Errorf("%s", f.Scenario())
			}
		})
	}
}

func TestSeedsVaryEveryKey(t *testing.T) {
	for _, s := range shipped(t) {
		values := map[string][]string{}
		for seed := range units.Seed(100) {
			for _, k := range scenarios.Keys(s.Case(seed).settings.Scheme.Params) {
				values[k.Name] = append(values[k.Name], k.Default)
			}
		}
		for _, key := range s.Keys() {
			if len(slices.Compact(values[key])) < 2 {
				t.Errorf("%s: %s is always %v", s.Name, key, values[key][0])
			}
		}
	}
}

// underLoss runs a case with no fault but a loss that never stops, and adds its requests to a verdict's.
func underLoss(t *testing.T, c Case, loss float64, v *Verdict) {
	t.Helper()
	c.settings.Faults, c.settings.Calm = []scenarios.Fault{{Kind: scenarios.Loss, Probability: loss}}, units.Span{}
	c.settings.Groups = without(c.settings.Groups, func(g scenarios.Group) bool { return g.Battery != nil && g.Battery.Max < units.Unlimited })
	r, err := c.Run(t.Context(), nil)
	if err != nil || r.Failed() {
		t.Fatalf("seed %d: %v %v", c.settings.Seed, err, r)
	}
	v.add(c.settings.Seed, trial{run: r})
}

func TestEverySchemeAnswersUnderLoss(t *testing.T) {
	for _, s := range shipped(t) {
		var clean, lossy Verdict
		for seed := range units.Seed(3) {
			underLoss(t, s.Case(seed), 0, &clean)
			underLoss(t, s.Case(seed), 0.1, &lossy)
		}
		if clean.Answered == 0 || 2*lossy.Answered < clean.Answered {
			t.Errorf("%s answers %d requests under 10%% loss, and %d without", s.Name, lossy.Answered, clean.Answered)
		}
	}
}

// In a contact that never ends, no later one can make up for a lost frame. An exchange that waits for it loses an answer.
func TestNoExchangeWaitsForEver(t *testing.T) {
	// Time is stretched, since the slowest repeat, that of a refresh greeting, comes after an hour and then backs off.
	const stretch = 24
	for _, s := range shipped(t) {
		var v Verdict
		for seed := range units.Seed(12) {
			c := s.Case(seed)
			fresh := (&maker{Case: c, calm: c.settings.Calm.Duration}).round(freshRound)
			c.settings.Workload.Script = without(c.settings.Workload.Script, func(step scenarios.Step) bool { return step.At < fresh })
			for i := range c.settings.Workload.Script {
				step := &c.settings.Workload.Script[i]
				step.At, step.Lifetime = fresh+stretch*(step.At-fresh), stretch*step.Lifetime
			}
			c.length = fresh + stretch*(c.length-fresh)
			if s.Scheme.Definition.Workload == schemes.Refresh {
				c.settings.Scheme = s.Scheme // the seed's own ttl was fitted to the short run
			}
			c.contacts = without(c.contacts, func(k contact) bool { return k.start >= fresh })
			for j, b := range c.names {
				for _, a := range c.names[:j] {
					c.contacts = append(c.contacts, contact{a, b, fresh, c.length, 0})
				}
			}
			underLoss(t, c, 0.1, &v)
		}
		if v.Requests == 0 || v.Answered < v.Requests {
			t.Errorf("%s answers %d of %d requests", s.Name, v.Answered, v.Requests)
		}
	}
}

// BenchmarkSeeds includes making each case, and the runs that are made twice.
func BenchmarkSeeds(b *testing.B) {
	for _, s := range shipped(b) {
		b.Run(s.Name, func(b *testing.B) {
			const seeds = 40
			o := Options{First: 1, Seeds: seeds, Workers: 2}
			for ; b.Loop(); o.First += seeds {
				if v, err := Test(b.Context(), s, o); err != nil || !v.Passed() {
					b.Fatal(err, v)
				}
			}
			b.ReportMetric(float64(b.N*seeds)/b.Elapsed().Seconds(), "seeds/s")
		})
	}
}
