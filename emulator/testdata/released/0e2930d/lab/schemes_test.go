package main

import (
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/dtnemu/dtnemu/emulator"
	"github.com/dtnemu/dtnemu/emulator/emutest"
	"github.com/dtnemu/dtnemu/emulator/result"
	"github.com/dtnemu/dtnemu/scenarios"
	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/access"
	"github.com/dtnemu/dtnemu/schemes/route"
	"github.com/dtnemu/dtnemu/traces"
)

const town = "trace: {generate: {model: poisson, nodes: 8, duration: 12h}}\n"

const letters = town + "workload: {kind: messages, ttl: 3h, count: 20}\n"

func TestTranscripts(t *testing.T) { emutest.Transcripts(t, "testdata", own...) }

func TestStressPost(t *testing.T) { emutest.Stress(t, 40, post) }

func TestStressDepot(t *testing.T) { emutest.Stress(t, 40, depot) }

func TestPostDeliversAlikeEachTime(t *testing.T) {
	settings := load(t, letters+"schemes: [{name: post, drop: false, gamma: 0.9}]")
	if p := settings.Scheme.Params.(postParams); p.Drop || p.Aging != 0.9 {
		t.Errorf("got %+v", p)
	}
	r := run(t, settings)
	if got := metric(t, r, "success_ratio"); got == 0 || got > metric(t, r, "bound_ratio") {
		t.Errorf("success_ratio is %v", got)
	}
	if again := run(t, settings); again.Digest != r.Digest {
		t.Errorf("digests %s and %s", r.Digest, again.Digest)
	}
}

func TestLossOfPayloadStrikesBothTypes(t *testing.T) {
	r := run(t, load(t, letters+"schemes: [post]\nfaults: [{kind: loss, message: payload, probability: 1}]"))
	if lists := metric(t, r, "lists"); lists != 0 {
		t.Errorf("%v lists arrived", lists)
	}
	// The lists get through first, so that the courier's payload is sent.
	r = run(t, load(t, `
trace: {contacts: [a b 0s 1s, a b 10s 100s]}
link: {latency: 1s}
workload: {script: [{at: 5s, do: send, node: a, to: b, item: m, size: 1kB, lifetime: 90s}]}
schemes: [post]
faults: [{kind: loss, at: 12s, message: payload, probability: 1}]`))
	if lists, answered := metric(t, r, "lists"), metric(t, r, "answered"); lists == 0 || answered != 0 {
		t.Errorf("%v lists and %v messages arrived", lists, answered)
	}
}

func TestCrashOfTheKeeper(t *testing.T) {
	r := run(t, load(t, town+"workload: {lifetime: 2h}\nschemes: [{name: depot, keeper: 2}]\nfaults: [{kind: crash, at: 90%, nodes: 'role:keeper'}]"))
	for i, n := range r.Nodes {
		if n.Running == (i == 2) || slices.Contains(n.Roles, keeper) != (i == 2) {
			t.Errorf("node %d: %+v", i, n)
		}
	}
	if !slices.ContainsFunc(r.Marks, func(m result.Mark) bool { return m.Fault && m.What == "crash" }) {
		t.Errorf("marks %+v", r.Marks)
	}
}

func TestOwnTrace(t *testing.T) {
	made, err := traces.New([]string{"a", "b", "c"}, []traces.Contact{
		{A: 0, B: 1, Start: 0, End: time.Minute}, {A: 1, B: 2, Start: 2 * time.Minute, End: 3 * time.Minute},
	}, time.Hour)
	must(t, err)
	var csv strings.Builder
	must(t, made.WriteCSV(&csv))
	read, _, err := traces.Read(strings.NewReader(csv.String()), "made.csv", traces.Options{})
	must(t, err)
	if !slices.Equal(read.Contacts, made.Contacts) || traces.Describe(read).Nodes != 3 {
		t.Errorf("got %+v", read)
	}

	settings := load(t, town+"schemes: [epidemic]")
	settings.Workload = load(t, town+"workload: {script: [{at: 1s, do: send, node: a, to: c, item: m, size: 1kB, lifetime: 10m}]}\nschemes: [epidemic]").Workload
	r, err := emulator.Run(t.Context(), made, settings)
	must(t, err)
	if len(r.Requests) != 1 || !r.Requests[0].Possible || time.Duration(r.Requests[0].Answered).Truncate(time.Minute) != 2*time.Minute {
		t.Errorf("got %+v", r.Requests)
	}

	if err := emulator.Check(made, load(t, town+"workload: {lifetime: 10m}\nschemes: [{name: depot, keeper: 3}]")); err == nil || !strings.Contains(err.Error(), "no such node") {
		t.Errorf("got %v", err)
	}
}

func TestTunedProphet(t *testing.T) {
	prophet := shipped(t, "prophet")
	defaults, ok := prophet.Defaults.(route.ProphetParams)
	if !ok {
		t.Fatalf("Defaults is a %T", prophet.Defaults)
	}
	defaults.Aging = 0.5
	type params struct {
		route.ProphetParams
		Drop int `key:"drop" doc:"a key of our own"`
	}
	tuned := schemes.Define(schemes.Spec[params]{
		Name: "tuned", Workload: prophet.Workload, Messages: prophet.Messages, Defaults: params{ProphetParams: defaults},
		New: func(node schemes.Node, p params) schemes.Scheme { return prophet.New(node, p.ProphetParams) },
	})
	settings := load(t, letters+"schemes: [{name: prophet, gamma: 0.5}]")
	if loaded, ok := settings.Scheme.Params.(route.ProphetParams); !ok || loaded != defaults {
		t.Errorf("loaded %#v", settings.Scheme.Params)
	}
	if got, want := run(t, load(t, letters+"schemes: [{name: tuned, drop: 3}]", tuned)).Digest, run(t, settings).Digest; got != want {
		t.Errorf("digests %s and %s", got, want)
	}
}

func TestParametersSetInGo(t *testing.T) {
	for name, params := range map[string]schemes.Params{"direct": struct{}{}, "epidemic": struct{}{}, "prophet": route.DefaultProphet(30 * time.Second)} {
		settings := load(t, letters+"schemes: ["+name+"]")
		want := run(t, settings).Digest
		settings.Scheme = scenarios.Scheme{Label: name, Definition: shipped(t, name), Params: params}
		if got := run(t, settings).Digest; got != want {
			t.Errorf("%s: digests %s and %s", name, got, want)
		}
	}
	for _, name := range []string{"no-cache", "random-cache", "cache-data"} {
		if _, ok := shipped(t, name).Defaults.(access.Params); !ok {
			t.Errorf("the Defaults of %s are a %T", name, shipped(t, name).Defaults)
		}
	}
}
