package emulator_test

import (
	"fmt"
	"reflect"
	"runtime"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/dtnemu/dtnemu/scenarios"
	"github.com/dtnemu/dtnemu/schemes/builtin"
	"github.com/dtnemu/dtnemu/schemes/proptest"
	"github.com/dtnemu/dtnemu/schemes/units"
	"github.com/dtnemu/dtnemu/traces"
)

func TestEverySchemeRepeatsOnAnyNumberOfCores(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	registry, err := builtin.Registry()
	if err != nil {
		t.Fatal(err)
	}
	size := "nodes: 16, duration: 2d"
	if testing.Short() {
		size = "nodes: 7, duration: 1d"
	}
	for _, scheme := range registry.All() {
		trace, settings := load(t, "trace: {generate: {model: conference, "+size+"}}\nschemes: ["+scheme.Name+"]")
		runtime.GOMAXPROCS(1)
		first := run(t, trace, settings)
		runtime.GOMAXPROCS(4)
		if second := run(t, trace, settings); !reflect.DeepEqual(first, second) {
			t.Errorf("%s: digests %s and %s, or other results, differ", scheme.Name, first.Digest, second.Digest)
		}
		settings.Seed++
		if run(t, trace, settings).Digest == first.Digest {
			t.Errorf("%s: another seed gives the same digest", scheme.Name)
		}
	}
}

// earliest relaxes every contact until nothing changes: slow, and plainly right.
func earliest(trace *traces.Trace, from traces.NodeID, at time.Duration) []time.Duration {
	const never = 1000 * time.Hour
	reached := make([]time.Duration, len(trace.Names))
	for i := range reached {
		reached[i] = never
	}
	reached[from] = at
	for range trace.Names {
		for _, c := range trace.Contacts {
			if t := max(c.Start, min(reached[c.A], reached[c.B])); t < c.End {
				reached[c.A], reached[c.B] = min(reached[c.A], t), min(reached[c.B], t)
			}
		}
	}
	return reached
}

func TestEpidemicAndTheBoundMatchASlowSearch(t *testing.T) {
	_, base := load(t, "trace: {contacts: [a b 0s 1s]}\nlink: {rate: unlimited}\nschemes: [epidemic]")
	seconds := func(rt *rapid.T, low, high int) time.Duration {
		return time.Duration(rapid.IntRange(low, high).Draw(rt, "seconds")) * time.Second
	}
	proptest.Check(t, func(rt *rapid.T) {
		names := []string{"a", "b", "c", "d", "e", "f"}
		pair := func() (traces.NodeID, traces.NodeID) {
			p := rapid.Permutation([]traces.NodeID{0, 1, 2, 3, 4, 5}).Draw(rt, "pair")
			return p[0], p[1]
		}
		contacts := make([]traces.Contact, rapid.IntRange(1, 25).Draw(rt, "contacts"))
		for i := range contacts {
			c := &contacts[i]
			c.A, c.B = pair()
			c.Start = seconds(rt, 0, 40)
			c.End = c.Start + seconds(rt, 1, 8)
		}
		trace, err := traces.New(names, contacts, 100*time.Second)
		if err != nil {
			rt.Fatal(err)
		}
		settings, want := base, map[string]time.Duration{}
		settings.Shuffle = rapid.Uint64().Draw(rt, "shuffle")
		// More than 64 messages make the floods grow by a word.
		for i := range rapid.SampledFrom([]int{1, 5, 70}).Draw(rt, "messages") {
			from, to := pair()
			s := scenarios.Step{At: seconds(rt, 0, 30), Do: "send", Node: names[from], To: names[to], Item: fmt.Sprint(i), Size: 1, Lifetime: seconds(rt, 1, 50)}
			settings.Workload.Script = append(settings.Workload.Script, s)
			if at := earliest(trace, from, s.At)[to]; at < s.At+s.Lifetime {
				want[s.Item] = at
			}
		}
		for _, r := range run(t, trace, settings).Requests {
			at, possible := want[r.Name]
			late := r.Answered.Sub(units.Time(at))
			if r.Possible != possible || possible != (r.Answered != units.Never) || (possible && (late <= 0 || late > 20*time.Millisecond)) {
				rt.Fatalf("message %s: possible %v, answered at %v; want %v, just after %v", r.Name, r.Possible, r.Answered, possible, at)
			}
		}
	})
}
