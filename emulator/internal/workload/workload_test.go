package workload

import (
	"math"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/dtnemu/dtnemu/scenarios"
	"github.com/dtnemu/dtnemu/schemes/units"
	"github.com/dtnemu/dtnemu/traces"
)

func emptyTrace(t *testing.T, length time.Duration, names ...string) *traces.Trace {
	trace, err := traces.New(names, []traces.Contact{{A: 0, B: 1, End: time.Second}}, length)
	if err != nil {
		t.Fatal(err)
	}
	return trace
}

func TestQueriesFollowThePaper(t *testing.T) {
	const periods = 2000
	trace := emptyTrace(t, 2*periods*time.Hour, strings.Split("abcdefghijklmnopqrst", "")...)
	params := scenarios.Queries{Lifetime: time.Hour, Size: 1000, GenerateProbability: 0.2, Zipf: 1, QueryProbability: 1}
	p, err := NewPlan(trace, scenarios.Settings{Warmup: units.Span{Percent: 50}, Workload: scenarios.Workload{Params: params}})
	if err != nil {
		t.Fatal(err)
	}
	items, latest, queries := map[string]scenarios.Step{}, map[string]scenarios.Step{}, 0
	for _, s := range p.Steps {
		if s.At < periods*time.Hour {
			t.Fatalf("%+v lies in the warm-up", s)
		}
		if it, last := items[s.Item], latest[s.Node]; s.Do == "publish" {
			if s.Size < 500 || s.Size > 1500 || s.Lifetime < time.Hour/2 || s.Lifetime > 3*time.Hour/2 || s.At < last.At+last.Lifetime {
				t.Fatalf("%+v is out of range, or overlaps %+v", s, last)
			}
			items[s.Item], latest[s.Node] = s, s
		} else if queries++; s.Node == it.Node || s.Lifetime != min(time.Hour/2, it.At+it.Lifetime-s.At) || s.At+s.Lifetime > trace.Length {
			t.Fatalf("%+v is a bad query for %+v", s, it)
		}
	}
	// A node waits 5 periods for an item, and half of its items block one more.
	if want := 20 * periods / 5.5; math.Abs(float64(len(items))/want-1) > 0.03 {
		t.Errorf("%d items, want about %.0f", len(items), want)
	}
	// Each decision asks for one item on average if any is alive, and 1 in 20 is the node's own.
	if want := 20 * 2 * periods * (1 - math.Pow(1-1/5.5, 20)) * 0.95; math.Abs(float64(queries)/want-1) > 0.02 {
		t.Errorf("%d queries, want about %.0f", queries, want)
	}
}

func TestZipfByHand(t *testing.T) {
	z := zipf{exponent: 1}
	got := []float64{z.probability(0, 3), z.probability(2, 3), z.probability(1, 2)}
	if want := []float64{6.0 / 11, 2.0 / 11, 1.0 / 3}; !slices.EqualFunc(got, want, func(a, b float64) bool { return math.Abs(a-b) < 1e-15 }) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func planFromFile(t *testing.T, text string) (*Plan, error) {
	file := filepath.Join(t.TempDir(), "m.txt")
	if err := os.WriteFile(file, []byte(text), 0o644); err != nil {
		t.Fatal(err)
	}
	trace := emptyTrace(t, time.Hour, "1", "2")
	trace.Origin = 100 * time.Second
	return NewPlan(trace, scenarios.Settings{Workload: scenarios.Workload{Params: scenarios.Messages{File: file, TTL: time.Minute}}})
}

func TestMessageFile(t *testing.T) {
	p, err := planFromFile(t, "\ufeff# messages\r\n130\tC\tM2\tp2\tp1\t2k\r\n\r\n110.5 C M1 1 2 10\r\n120 CONN 1 2 up\r\n3690 C late 1 2 10")
	if err != nil {
		t.Fatal(err)
	}
	want := []scenarios.Step{
		{At: 10500 * time.Millisecond, Do: "send", Node: "1", To: "2", Item: "M1", Size: 10, Lifetime: time.Minute},
		{At: 30 * time.Second, Do: "send", Node: "2", To: "1", Item: "M2", Size: 2000, Lifetime: time.Minute},
	}
	if !reflect.DeepEqual(p.Steps, want) || len(p.Notices) != 1 || !strings.Contains(p.Notices[0], "1 of 3 messages are not sent") {
		t.Errorf("got %+v with notices %q", p.Steps, p.Notices)
	}
}

func TestBadMessageFiles(t *testing.T) {
	for text, want := range map[string]string{
		"110 C M1 1 2 10\n111 C M2 1 9 10": `m.txt:2: the trace has no node "9"`,
		"110 C M1 1 2 10\n111 C M1 2 1 10": `m.txt:2: item "M1" is made twice`,
		"110 C M1 1 1 10":                  `m.txt:1: node "1" sends to itself`,
		"soon C M1 1 2 10":                 `m.txt:1: time "soon"`,
		"110 C M1 1 2 -5":                  `m.txt:1: size "-5"`,
		"110 C M1 1 2":                     "m.txt:1: expected",
		"# nothing":                        "no 'time C id from to size' line",
		"5 C M1 1 2 10":                    "which starts at 100 s",
	} {
		if _, err := planFromFile(t, text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", text, err, want)
		}
	}
}
