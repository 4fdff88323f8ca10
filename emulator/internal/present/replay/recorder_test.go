package replay

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/dtnemu/dtnemu/emulator/internal/run/engine"
	xt "github.com/dtnemu/dtnemu/emulator/internal/testkit/experimenttest"
	"github.com/dtnemu/dtnemu/scenarios"
	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/builtin"
)

func record(t *testing.T, scenario string, limits Limits) *Film {
	registry, err := builtin.Registry()
	xt.Must(t, err)
	s, err := scenarios.Parse("s.yaml", []byte(scenario), scenarios.Options{Registry: registry})
	xt.Must(t, err)
	settings := s.Runs[0].Settings
	trace, _, err := settings.Trace.Load()
	xt.Must(t, err)
	first, err := engine.New(trace, settings)
	xt.Must(t, err)
	plain, err := first.Run(t.Context())
	xt.Must(t, err)

	e, err := engine.New(trace, settings)
	xt.Must(t, err)
	r := NewRecorder(Subject{Trace: trace, Scheme: settings.Scheme.Definition, Warmup: schemes.Time(settings.Warmup.Of(trace.Length)), Limits: limits}, Window{}, plain.Nodes)
	r.Attach(e)
	run, err := e.Run(t.Context())
	xt.Must(t, err)
	if run.Digest != plain.Digest {
		t.Error("recording has changed the run")
	}
	return r.Finish(run)
}

// Summary, offer and want take 1 ms each, and the message 2 s and 1 ms. Then b crashes, and a's copy expires.
func TestFilmByHand(t *testing.T) {
	f := record(t, `trace: {contacts: [a b 10s 20s, a c 90s 100s]}
link: {rate: 1MB/s}
workload: {script: [{at: 5s, do: send, node: a, to: c, item: m, size: 2MB, lifetime: 60s}]}
faults: [{kind: crash, at: 15s, nodes: b, restart_after: 10s}]
schemes: [epidemic]`, DefaultLimits)
	if want := [][4]int64{{0, 1, 10_000, 15_000}, {0, 2, 90_000, 100_000}}; !slices.Equal(f.Contacts, want) {
		t.Errorf("contacts: %v", f.Contacts)
	}
	if want := [][6]int64{{0, 1, 10_003, 12_004, 0, 2e6}}; !slices.Equal(f.Transfers, want) {
		t.Errorf("transfers: %v", f.Transfers)
	}
	if want := [][8]int64{{1, 0, 12_004, 15_000, 0, 2e6}, {0, 0, 5_000, 65_000, 2e6}}; !slices.Equal(f.Holdings, want) {
		t.Errorf("holdings: %v", f.Holdings)
	}
	if b := f.Nodes[1]; !slices.Equal(b.Down, [][2]millis{{15_000, 25_000}}) || b.Received[0] != 0 || b.Received[readings]/1000 != 2000 {
		t.Errorf("b was down %v, and received %d bytes", b.Down, b.Received[readings])
	}
}

func TestTooLargeRunGetsAWindowAndSaysSo(t *testing.T) {
	const scenario = "trace: {generate: {model: conference, nodes: 20, duration: 1d}}\nschemes: [{name: ncl, centrals: 2}]"
	whole := record(t, scenario, DefaultLimits)
	if len(whole.Notices) > 0 || whole.From != 0 {
		t.Fatalf("the whole run begins at %d, with %q", whole.From, whole.Notices)
	}
	f := record(t, scenario, Limits{Nodes: 12, Rows: 100})
	said := strings.Join(f.Notices, "\n")
	for _, want := range []string{"Only 12 of 20 nodes", "the warm-up is left out", "the replay ends at"} {
		if !strings.Contains(said, want) {
			t.Errorf("%q lacks %q", said, want)
		}
	}
	if len(f.Nodes) != 12 || f.From != f.Warmup || f.Until >= whole.Until || len(f.Contacts) == 0 || len(f.Contacts) > 150 {
		t.Errorf("%d nodes and %d contacts from %d until %d", len(f.Nodes), len(f.Contacts), f.From, f.Until)
	}
	for _, s := range whole.Stays {
		if name := whole.Nodes[s.Node].Name; s.Role == "central" && !slices.ContainsFunc(f.Nodes, func(n node) bool { return n.Name == name }) {
			t.Errorf("the central node %s is left out", name)
		}
	}
}

func TestNodesThatMeetAreNearEachOther(t *testing.T) {
	nodes := make([]node, 24)
	var contacts [][4]int64
	for a := range int64(24) {
		for b := a + 3; b < 24; b += 3 { // three communities, whose ids are mixed
			contacts = append(contacts, [4]int64{a, b, 0, 1000 + a*b%7})
		}
	}
	arrange(nodes, contacts)
	var within, between float64
	for i, a := range nodes {
		for j, b := range nodes[:i] {
			distance := math.Sqrt(aspect*aspect*(a.X-b.X)*(a.X-b.X) + (a.Y-b.Y)*(a.Y-b.Y))
			if distance < 0.1 {
				t.Errorf("nodes %d and %d overlap", i, j)
			}
			if (i-j)%3 == 0 {
				within += distance / 84
			} else {
				between += distance / 192
			}
		}
	}
	if 1.5*within > between {
		t.Errorf("the mean distance is %v within a community, and %v between two", within, between)
	}
}
