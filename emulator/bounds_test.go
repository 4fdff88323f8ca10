package emulator_test

import (
	"fmt"
	"slices"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/dtnemu/dtnemu/emulator/result"
	"github.com/dtnemu/dtnemu/scenarios"
	"github.com/dtnemu/dtnemu/schemes/proptest"
	"github.com/dtnemu/dtnemu/schemes/units"
	"github.com/dtnemu/dtnemu/traces"
)

func TestBoundsHeedSetUpTimeAndCrashedPeers(t *testing.T) {
	const (
		query    = "{script: [{at: 1s, do: publish, node: s, item: x, size: 1MB, lifetime: 1900s}, {at: 50s, do: query, node: q, item: x, lifetime: 500s}]}\nschemes: [no-cache]"
		message  = "{script: [{at: 50s, do: send, node: s, to: q, item: x, size: 1MB, lifetime: 500s}]}\nschemes: [epidemic]"
		download = "{packet_size: 1MB, script: [{at: 1s, do: publish, node: s, item: x, size: 2MB}, {at: 50s, do: download, node: q, item: x, lifetime: 500s}]}\nschemes: [no-cache-frag]"
		relayed  = "r s 60s 80s, q r 100s 120s"
	)
	for _, c := range []struct {
		name, workload, contacts, more string
		want                           result.Outcome
		fetchable                      bool
	}{
		{"set-up uses up the contact", query, "q s 100s 104s", "link: {setup: 5s}", result.Impossible, false},
		{"set-up ends with the contact", query, "q s 100s 105s", "link: {setup: 5s}", result.Impossible, false},
		{"set-up ends at the deadline", query, "q s 545s 600s", "link: {setup: 5s}", result.Impossible, false},
		{"set-up leaves enough", query, "q s 100s 110s", "link: {setup: 5s}", result.FromSource, true},
		{"set-up parts two contacts", message, "q r 100s 112s, r s 110s 120s", "link: {setup: 5s}", result.Impossible, false},
		{"the only peer is down", query, "q s 100s 120s", "faults: [{kind: crash, at: 20s, nodes: s}]", result.Impossible, false},
		{"it goes down as they meet", query, "q s 100s 120s", "faults: [{kind: crash, at: 100s, nodes: s}]", result.Impossible, false},
		{"it is back in time", query, "q s 100s 120s", "faults: [{kind: crash, at: 20s, nodes: s, restart_after: 90s}]", result.FromSource, true},
		{"it is back too late to set up", query, "q s 100s 120s", "link: {setup: 5s}\nfaults: [{kind: crash, at: 20s, nodes: s, restart_after: 96s}]", result.Impossible, false},
		{"a copy could have come earlier", query, "q s 10s 15s, q s 100s 120s", "faults: [{kind: crash, at: 20s, nodes: s}]", result.Crashed, true},
		{"the peer's battery is the scheme's affair", query, "q s 100s 120s", "faults: [{kind: drain, at: 20s, nodes: s, level: 0}]", result.Crashed, true},
		{"the only relay is down", message, relayed, "faults: [{kind: crash, at: 20s, nodes: r}]", result.Impossible, false},
		{"the addressee is down", message, relayed, "faults: [{kind: crash, at: 90s, nodes: q}]", result.Crashed, false},
		{"a download's long contact is with a node that is down", download, "q s 100s 101s, q r 200s 300s", "faults: [{kind: crash, at: 20s, nodes: r}]", result.Impossible, false},
	} {
		trace, settings := load(t, fmt.Sprintf("trace: {contacts: [%s, r s 900s 960s], length: 2000s}\nwarmup: 0s\nworkload: %s\n%s", c.contacts, c.workload, c.more))
		r := run(t, trace, settings)
		checkOutcomes(t, settings.Scheme.Definition.Workload, r)
		if q := r.Requests[0]; q.Outcome != c.want || q.FetchPossible != c.fetchable || (metric(t, r, "bound_ratio") == 0) != (c.want == result.Impossible) {
			t.Errorf("%s: got %+v, want %s and fetch possible %t", c.name, q, c.want, c.fetchable)
		}
	}
}

// The slow search goes over a trace that has a contact for each second in which a link is up.
func TestBoundWithSetUpAndCrashesMatchesASlowSearch(t *testing.T) {
	_, base := load(t, "trace: {contacts: [a b 0s 1s]}\nlink: {rate: unlimited}\nschemes: [direct]")
	names := []string{"a", "b", "c", "d", "e"}
	proptest.Check(t, func(rt *rapid.T) {
		seconds := func(low, high int) time.Duration {
			return time.Duration(rapid.IntRange(low, high).Draw(rt, "seconds")) * time.Second
		}
		contacts := make([]traces.Contact, rapid.IntRange(5, 20).Draw(rt, "contacts"))
		for i := range contacts {
			pair, start := rapid.Permutation([]traces.NodeID{0, 1, 2, 3, 4}).Draw(rt, "pair"), seconds(0, 30)
			contacts[i] = traces.Contact{A: pair[0], B: pair[1], Start: start, End: start + seconds(1, 10)}
		}
		trace, err := traces.New(names, contacts, 100*time.Second)
		if err != nil {
			rt.Fatal(err)
		}
		settings := base
		settings.Link.Setup = seconds(0, 3)
		// The messages go from a to b, so the crashes strike only relays.
		crashes := map[traces.NodeID]scenarios.Fault{}
		for relay := traces.NodeID(2); relay < 5; relay++ {
			crashes[relay] = scenarios.Fault{Kind: scenarios.Crash, At: units.Span{Duration: seconds(1, 30)}, Nodes: names[relay], RestartAfter: seconds(1, 15)}
			settings.Faults = append(settings.Faults, crashes[relay])
		}
		for i := range 6 {
			settings.Workload.Script = append(settings.Workload.Script,
				scenarios.Step{At: seconds(0, 20), Do: "send", Node: "a", To: "b", Item: fmt.Sprint(i), Size: 1, Lifetime: seconds(1, 30)})
		}
		linked := &traces.Trace{Names: names}
		for _, c := range trace.Contacts {
			var upFor time.Duration
			for at := c.Start; at < c.End; at += time.Second {
				upFor += time.Second
				for _, node := range []traces.NodeID{c.A, c.B} {
					if f := crashes[node]; at >= f.At.Duration && at < f.At.Duration+f.RestartAfter {
						upFor = 0
					}
				}
				if upFor > settings.Link.Setup {
					linked.Contacts = append(linked.Contacts, traces.Contact{A: c.A, B: c.B, Start: at, End: at + time.Second})
				}
			}
		}
		for _, r := range run(t, trace, settings).Requests {
			step := settings.Workload.Script[slices.IndexFunc(settings.Workload.Script, func(s scenarios.Step) bool { return s.Item == r.Name })]
			if want := earliest(linked, 0, step.At)[1] < step.At+step.Lifetime; r.Possible != want {
				rt.Fatalf("%+v: want possible %t", r, want)
			}
		}
	})
}
