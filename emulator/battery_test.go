package emulator_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/dtnemu/dtnemu/emulator/result"
	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/proptest"
)

var sharingModes = []string{"none", "sender", "half-duplex"}

// The handshake takes three latencies before the first byte of the payload is sent. The link is never idle
// apart from those, and carries 100 bytes a millisecond.
func TestAKilobyteOfBatteryMovesAKilobyte(t *testing.T) {
	for _, sharing := range sharingModes {
		trace, settings := load(t, `
trace: {contacts: [a b 10s 500s], length: 2000s}
link: {rate: 800kb/s, sharing: `+sharing+`}
battery: 1kB
workload: {script: [{at: 1s, do: send, node: a, to: b, item: x, size: 10MB, lifetime: 900s}]}
schemes: [direct]`)
		r := run(t, trace, settings)
		if answered, death := metric(t, r, "answered"), metric(t, r, "first_death_s"); answered != 0 || death != 10.013 {
			t.Errorf("%s: %v answered, and the first death is at %v s", sharing, answered, death)
		}
		for _, n := range r.Nodes {
			if n.Sent+n.Received != 1000 || n.Running || n.Battery != 0 {
				t.Errorf("%s: %+v", sharing, n)
			}
		}
	}
}

// A radio carries a byte a millisecond, and what is sent from 1 s on arrives from 1.01 s on. Only a's battery is limited, and a hears of no cut once it is dead.
func TestBatteriesByHand(t *testing.T) {
	const a, b, c, s, ms = 0, 1, 2, time.Second, time.Millisecond
	blob := func(from, to schemes.NodeID) errand { return errand{at: s, from: from, to: to, bytes: 1000} }
	for _, c := range []struct {
		name, link, battery, faults string
		errands                     []errand
		want                        []string
	}{
		{"one transfer", "", "600B", "", []errand{blob(a, b)}, []string{"a>b 570 1.61s"}},
		{"exactly enough", "", "1000B", "", []errand{blob(a, b), {at: 3 * s, from: a, to: b}}, []string{"a>b whole 2.01s"}},
		{"two links", "", "600B", "", []errand{blob(a, b), blob(a, c)}, []string{"a>b 270 1.31s", "a>c 270 1.31s"}},
		{"an odd byte", "", "601B", "", []errand{blob(a, b), blob(a, c)}, []string{"a>b 270 1.311s", "a>c 271 1.311s"}},
		{"sending and receiving", "", "600B", "", []errand{blob(a, b), blob(c, a)}, []string{"a>b 270 1.31s"}},
		{"a shared sender", "sharing: sender", "600B", "", []errand{blob(a, b), blob(a, c)}, []string{"a>b 270 1.61s", "a>c 270 1.61s"}},
		{"half duplex", "sharing: half-duplex", "600B", "", []errand{blob(a, b), blob(c, a)}, []string{"a>b 270 1.61s"}},
		{"a ping on another link", "", "600B", "", []errand{blob(a, b), {at: 1100 * ms, from: a, to: c}}, []string{"a>b 564 1.604s", "a>c ping 1.116s"}},
		{"a ping that does not fit", "", "11B", "", []errand{{at: s, from: a, to: b}, {at: 2 * s, from: a, to: b}}, []string{"a>b ping 1.016s"}},
		// The ping makes the clock launch the blob, whose last byte has been sent by then.
		{"the last bytes in the air", "", "995B", "", []errand{blob(a, b), {at: 2001 * ms, from: a, to: b}}, []string{"a>b 965 2.005s"}},
		{"an unlimited rate", "rate: unlimited", "600B", "", []errand{blob(a, b)}, []string{"a>b 570 1.01s"}},
		{"drained on the way", "", "10kB", "{kind: drain, at: 1.21s, nodes: a, level: 0.01}", []errand{blob(a, b)}, []string{"a>b 270 1.31s"}},
		{"drained to nothing", "", "unlimited", "{kind: drain, at: 1.21s, nodes: a, level: 0}", []errand{blob(a, b)}, []string{"a>b 170 1.210000001s"}},
	} {
		link := c.link
		if !strings.Contains(link, "rate") {
			link = strings.TrimSuffix("rate: 8kb/s, "+link, ", ")
		}
		more := fmt.Sprintf("link: {latency: 10ms, %s}\ngroups: [{nodes: a, battery: %s}]\nfaults: [%s]", link, c.battery, c.faults)
		if seen, _ := runErrands(t, "a b 0s 9s, a c 0s 9s", more, c.errands); !slices.Equal(seen, c.want) {
			t.Errorf("%s: got %q, want %q", c.name, seen, c.want)
		}
	}
}

func TestNoNodeMovesMoreThanItsBattery(t *testing.T) {
	faults := []string{
		"{kind: loss, probability: 0.3}", "{kind: duplicate, probability: 0.3}", "{kind: corrupt, probability: 0.2}",
		"{kind: delay, probability: 0.3, delay: 2s}", "{kind: cut, probability: 0.5}", "{kind: partition, at: 20s, until: 30s, nodes: a}",
		"{kind: crash, at: 15s, nodes: b, restart_after: 5s}", "{kind: crash, at: 0s, nodes: c, nth: 9, restart_after: 1s}",
	}
	deaths := 0
	proptest.Check(t, func(rt *rapid.T) {
		between := func(low, high int) int { return rapid.IntRange(low, high).Draw(rt, "number") }
		oneOf := func(values ...string) string { return rapid.SampledFrom(values).Draw(rt, "choice") }
		var contacts, groups, script []string
		var batteries [5]schemes.Size
		for node := range batteries {
			batteries[node] = schemes.Size(between(0, []int{300, 30_000, 300_000}[between(0, 2)]))
			groups = append(groups, fmt.Sprintf("{nodes: %c, battery: %dB, rate: %s}", 'a'+node, batteries[node], oneOf("8kb/s", "80kb/s", "1Gb/s", "unlimited")))
			script = append(script, fmt.Sprintf("{at: %ds, do: publish, node: %c, item: i%d, size: %dB, lifetime: 90s}", node, 'a'+node, node, between(1, 50_000)))
			for peer := range node {
				start := between(0, 40)
				contacts = append(contacts, fmt.Sprintf("%c %c %ds %ds", 'a'+node, 'a'+peer, start, start+between(1, 50)))
				script = append(script, fmt.Sprintf("{at: 6s, do: query, node: %c, item: i%d, lifetime: 80s}", 'a'+peer, node))
			}
		}
		struck := rapid.SliceOfNDistinct(rapid.SampledFrom(faults), 0, 3, rapid.ID).Draw(rt, "faults")
		scenario := fmt.Sprintf("trace: {names: [a, b, c, d, e], contacts: [%s], length: 100s}\nwarmup: 0s\nlink: {sharing: %s, latency: %s, setup: %s}\n"+
			"groups: [%s]\nworkload: {script: [%s]}\nfaults: [%s]\nschemes: [%s]\nchecks: basic",
			strings.Join(contacts, ", "), oneOf(sharingModes...), oneOf("1ms", "700ms"), oneOf("0s", "1s"), strings.Join(groups, ", "),
			strings.Join(script, ", "), strings.Join(struck, ", "), oneOf("cache-data", "forage", "{name: ncl, centrals: 2, select_at: 10s}"))
		trace, settings := load(t, scenario)
		r := run(t, trace, settings)
		for i, n := range r.Nodes {
			died := slices.ContainsFunc(r.Marks, func(m result.Mark) bool { return m.Node == n.Node && m.What == "battery empty" })
			used := n.Sent + n.Received
			if used > batteries[i] || (used == batteries[i] && n.Running) || (died && used < batteries[i]) {
				rt.Fatalf("%+v on a battery of %d, in\n%s", n, batteries[i], scenario)
			}
			if died {
				deaths++
			}
		}
	})
	if deaths == 0 {
		t.Error("no battery ran out")
	}
}

// reporter pings the administrator once a second, which answers each time.
type reporter struct {
	schemes.Base
	node schemes.Node
}

func (r reporter) Start() {
	if r.node.ID() == 0 {
		r.node.Send(schemes.Administrator, &ping{})
		r.node.After(time.Second, r.Start)
	}
}

func (r reporter) Receive(from schemes.NodeID, _ schemes.Message, _ *schemes.Data) {
	if r.node.ID() == schemes.Administrator {
		r.node.Send(from, &ping{})
	}
}

func TestTheAdministratorsChannelCostsBatteryAndLoad(t *testing.T) {
	create := func(n schemes.Node, _ struct{}) schemes.Scheme { return reporter{node: n} }
	scheme := schemes.Define(schemes.Spec[struct{}]{Name: "reporter", Workload: schemes.Messages, Messages: []schemes.Message{&ping{}}, New: create, Administrator: create})
	for battery, want := range map[string]result.Load{
		// Ten pings of 6 bytes each way.
		"unlimited": {Node: "a", Sent: 60, Received: 60, Battery: 1, Running: true},
		// Two exchanges, a third ping and two bytes of its answer.
		"32B": {Node: "a", Sent: 18, Received: 14},
	} {
		trace, settings := load(t, "trace: {contacts: [a b 0s 1s], length: 9.5s}\nworkload: {count: 1, ttl: 1s}\nschemes: [reporter]\nbattery: "+battery, scheme)
		r := run(t, trace, settings)
		if got := r.Nodes[0]; fmt.Sprint(got) != fmt.Sprint(want) {
			t.Errorf("%s: got %+v, want %+v", battery, got, want)
		}
		moved := float64(want.Sent + want.Received)
		if metric(t, r, "load_max_bytes") != moved || metric(t, r, "administrator_bytes") != moved || metric(t, r, "control_bytes") != 0 {
			t.Errorf("%s: %v", battery, r.Metrics)
		}
	}
}
