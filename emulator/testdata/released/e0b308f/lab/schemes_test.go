package main

import (
	"slices"
	"testing"
	"time"

	"github.com/dtnemu/dtnemu/emulator"
	"github.com/dtnemu/dtnemu/emulator/emutest"
	"github.com/dtnemu/dtnemu/emulator/result"
	"github.com/dtnemu/dtnemu/scenarios"
	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/builtin"
)

const town = "trace: {generate: {model: poisson, nodes: 8, duration: 12h}}\n"

const queries = town + "workload: {lifetime: 2h, size: 1MB}\nchecks: all\n"

func TestTranscripts(t *testing.T) { emutest.Transcripts(t, "testdata", own...) }

func TestStressHoard(t *testing.T) { emutest.Stress(t, 40, hoard) }

func TestStressWatched(t *testing.T) { emutest.Stress(t, 40, watched) }

func TestExplore(t *testing.T) { emutest.Explore(t, "testdata/small.yaml", 1, watched) }

func TestOwnChecksAreExercised(t *testing.T) {
	for scheme, checks := range map[string][]string{"watched": {"watched/held", "watched/offered", "watched/considered"}, "hoard": {"hoard/few-rumours"}} {
		r := run(t, load(t, queries+"schemes: ["+scheme+"]"))
		for _, name := range checks {
			i := slices.IndexFunc(r.Coverage.Checks, func(c result.Count) bool { return c.Name == name })
			if i < 0 || (scheme == "watched" && r.Coverage.Checks[i].Count == 0) {
				t.Errorf("%s is not exercised: %v", name, r.Coverage.Checks)
			}
		}
		if metric(t, r, "answered") == 0 {
			t.Errorf("%s answers nothing", scheme)
		}
	}
}

type creditor struct {
	schemes.BaseWitness
	duty schemes.Duty
}

func (c creditor) Connected(node, _ schemes.NodeID) {
	c.duty.Owe(schemes.Obligation{Node: node, Peer: schemes.Nobody}, time.Second)
}

func TestBrokenRulesFailTheRun(t *testing.T) {
	for check, arm := range map[string]func(schemes.Node){
		"idle/always": func(n schemes.Node) { schemes.Always(n, "idle/always", func() string { return "is wrong" }) },
		"idle/duty": func(n schemes.Node) {
			schemes.Follow(n, schemes.Rules{Name: "idle", New: func(a schemes.Audit) schemes.Witness {
				return creditor{duty: a.Duty("idle/duty", "greet the peer")}
			}})
		},
	} {
		settings := load(t, queries+"schemes: [idle]", schemes.Define(schemes.Spec[struct{}]{
			Name: "idle", Workload: schemes.Queries, New: func(n schemes.Node, _ struct{}) schemes.Scheme { arm(n); return schemes.Base{} },
		}))
		trace, _, err := settings.Trace.Load()
		must(t, err)
		r, err := emulator.Run(t.Context(), trace, settings)
		must(t, err)
		if !r.Failed() || r.Violations[0].Check != check {
			t.Errorf("want %s broken, got %v", check, r.Violations)
		}
	}
}

// counting is a node that counts what its scheme sends.
type counting struct {
	schemes.Node
	sent int
}

func (c *counting) Send(to schemes.NodeID, m schemes.Message) {
	c.sent++
	c.Node.Send(to, m)
}

func TestWrappedSchemesKeepTheKeyDrop(t *testing.T) {
	const tight = town + "workload: {kind: messages, ttl: 3h, count: 60}\nbuffer: 2kB\n"
	for _, name := range []string{"epidemic", "prophet", "spray-and-wait", "bubble-rap"} {
		inner := shipped(t, name)
		if !slices.ContainsFunc(scenarios.Keys(inner.Defaults), func(k scenarios.Key) bool { return k.Name == "drop" && k.Default == "first-in" }) {
			t.Errorf("%s has the keys %v", name, scenarios.Keys(inner.Defaults))
		}
		wrapped := schemes.Definition{
			Name: "wrapped", Workload: inner.Workload, Defaults: inner.Defaults, Messages: inner.Messages,
			New: func(n schemes.Node, p schemes.Params) schemes.Scheme { return inner.New(&counting{Node: n}, p) },
		}
		settings := load(t, tight+"schemes: [{name: wrapped, drop: none}]", wrapped)
		contains(t, string(settings.YAML()), "drop: none")
		got := run(t, settings).Digest
		if got != run(t, load(t, tight+"schemes: [{name: "+name+", drop: none}]")).Digest || got == run(t, load(t, tight+"schemes: ["+name+"]")).Digest {
			t.Errorf("drop does not reach the wrapped %s", name)
		}
	}
}

func TestOwnSchemeReplacesAShippedOne(t *testing.T) {
	mine := hoard
	mine.Name = "forage"
	registry, err := builtin.Registry(mine)
	must(t, err)
	if d, _ := registry.Lookup("forage"); d.Summary != hoard.Summary || !slices.Equal(builtin.Replaced(mine), []string{"forage"}) {
		t.Errorf("got %q and %q", d.Summary, builtin.Replaced(mine))
	}
}

func TestResourcesAndAimedFaults(t *testing.T) {
	settings := load(t, queries+`
link: {sharing: half-duplex, setup: 1s}
buffer: 10MB
transit: shared
groups: [{nodes: 1-2, buffer: 5MB, battery: 1GB}]
faults:
  - {kind: loss, message: delivery, nth: 1}
  - {kind: selfish, nodes: random}
schemes: [hoard]`)
	if settings.Transit != scenarios.SharedTransit {
		t.Errorf("transit is %v", settings.Transit)
	}
	if r := run(t, settings); !slices.Contains(r.Coverage.Faults, result.Count{Name: "loss", Count: 1}) {
		t.Errorf("faults %v", r.Coverage.Faults)
	}
}
