package emulator_test

import (
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/builtin"
)

// These test what a user's own code may do around a run and a node.

func TestRunOnALockedThread(t *testing.T) {
	trace, settings := load(t, rogueScenario, misdeed{}.define())
	runtime.LockOSThread()
	defer runtime.UnlockOSThread()
	if answered := metric(t, onBothMailboxes(t, trace, settings), "answered"); answered != 1 {
		t.Errorf("%v answered", answered)
	}
}

type exitingMonitor struct {
	schemes.BaseMonitor
	in string
}

func (m exitingMonitor) exitIn(method string) []schemes.Metric {
	if m.in == method {
		runtime.Goexit()
	}
	return nil
}

func (m exitingMonitor) Sample() []schemes.Metric  { return m.exitIn("Sample") }
func (m exitingMonitor) Metrics() []schemes.Metric { return m.exitIn("Metrics") }

func TestGoexitFailsTheRunAtOnce(t *testing.T) {
	monitor := func(method string) misdeed {
		return misdeed{monitor: func(schemes.World, struct{}) schemes.Monitor {
			m := exitingMonitor{in: method}
			m.exitIn("New")
			return m
		}}
	}
	for place, m := range map[string]misdeed{
		"node b at 10s: panic while handling a contact's start": {meet: func(schemes.Node, schemes.NodeID) { runtime.Goexit() }},
		"at 0s: panic outside the nodes":                        monitor("New"),
		"at 1s: panic outside the nodes":                        monitor("Sample"),
		"at 100s: panic outside the nodes":                      monitor("Metrics"),
	} {
		trace, settings := load(t, rogueScenario, m.define())
		want := place + ": runtime.Goexit was called, as by t.Fatal (check no-panic)"
		if v := onBothMailboxes(t, trace, settings).Violations; len(v) != 1 || v[0].String() != want {
			t.Errorf("got %v, want %s", v, want)
		} else if stack := attempt(t, trace, settings).Violations[0].Stack; !strings.Contains(stack, "host_test.go") {
			t.Errorf("%s: the stack does not show the caller:\n%s", place, stack)
		}
	}
}

type (
	wrappedNode  struct{ schemes.Node }
	wrappedStore struct{ schemes.Store }
)

func (n wrappedNode) Store() schemes.Store { return wrappedStore{n.Node.Store()} }

func TestAnInvariantFailsOnAWrappedNode(t *testing.T) {
	m := misdeed{meet: func(n schemes.Node, _ schemes.NodeID) {
		schemes.Always(wrappedNode{n}, "rogue/never", func() string { return "is wrong" })
	}}
	trace, settings := load(t, rogueScenario, m.define())
	const want = "node b at 10s: is wrong (check rogue/never)"
	if v := attempt(t, trace, settings).Violations; len(v) != 1 || v[0].String() != want {
		t.Errorf("got %v, want %s", v, want)
	}
}

// The scenario makes the schemes ask whether they have one budget and whether they are selfish.
func TestEverySchemeRunsAlikeOnAWrappedNode(t *testing.T) {
	registry, err := builtin.Registry()
	if err != nil {
		t.Fatal(err)
	}
	for _, scheme := range registry.All() {
		trace, settings := load(t, "trace: {generate: {model: conference, nodes: 7, duration: 1d}}\ntransit: shared\nchecks: all\n"+
			"faults: [{kind: selfish, nodes: random, count: 3}]\nschemes: ["+scheme.Name+"]")
		want := run(t, trace, settings)
		settings.Scheme.Definition.New = func(n schemes.Node, p schemes.Params) schemes.Scheme { return scheme.New(wrappedNode{n}, p) }
		got := run(t, trace, settings)
		if got.Digest != want.Digest || !slices.Equal(got.Coverage.Checks, want.Coverage.Checks) {
			t.Errorf("%s: the digest is %s and the checks are %v; want %s and %v", scheme.Name, got.Digest, got.Coverage.Checks, want.Digest, want.Coverage.Checks)
		}
	}
}
