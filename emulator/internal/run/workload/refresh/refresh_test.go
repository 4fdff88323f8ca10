package refresh

import (
	"context"
	"fmt"
	"math"
	"reflect"
	"strings"
	"testing"
	"time"

	"github.com/dtnemu/dtnemu/actors"
	"github.com/dtnemu/dtnemu/emulator/internal/run/network"
	"github.com/dtnemu/dtnemu/emulator/internal/run/observe"
	"github.com/dtnemu/dtnemu/emulator/internal/run/workload"
	"github.com/dtnemu/dtnemu/emulator/internal/testkit/tracetest"
	"github.com/dtnemu/dtnemu/scenarios"
	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/units"
	"github.com/dtnemu/dtnemu/traces"
)

func refreshSettings(intervals ...time.Duration) scenarios.Settings {
	return scenarios.Settings{Link: scenarios.Link{Rate: 8000}, Workload: scenarios.Workload{
		Params: scenarios.Refresh{Lifetime: time.Hour, TransferTime: time.Minute, UpdateIntervals: intervals, Size: 1, Zipf: 1},
	}}
}

func TestRefreshFollowsThePaper(t *testing.T) {
	const nodes, length = 2500, 1000 * time.Hour
	names := make([]string, nodes)
	for i := range names {
		names[i] = fmt.Sprint(i)
	}
	// The last node has the most contacts.
	trace, err := traces.New(names, []traces.Contact{{A: 0, B: nodes - 1, End: time.Second}, {A: 1, B: nodes - 1, End: time.Second}}, length)
	if err != nil {
		t.Fatal(err)
	}
	settings := refreshSettings(time.Hour, 2*time.Hour, time.Hour/2, time.Hour)
	p, err := newPlan(trace, settings)
	if err != nil {
		t.Fatal(err)
	}
	interested, updates := map[string]float64{}, map[string]float64{}
	for _, s := range p.Steps {
		if s.Do == "update" {
			updates[s.Item]++
			continue
		}
		interested[s.Item]++
		if s.Node == names[nodes-1] && s.Do != "publish" {
			t.Errorf("the busiest node is not the source of %s", s.Item)
		}
	}
	for item, want := range map[string][2]float64{"i1": {1200, 1000}, "i2": {600, 500}, "i3": {400, 2000}, "i4": {300, 1000}} {
		for i, got := range []float64{interested[item], updates[item]} {
			if math.Abs(got-want[i]) > 4*math.Sqrt(want[i]) {
				t.Errorf("%s has %v nodes and %v updates, want about %v", item, interested[item], updates[item], want)
			}
		}
	}
	settings.Workload.Script = p.Steps
	if again, err := newPlan(trace, settings); err != nil || !reflect.DeepEqual(again.Steps, p.Steps) {
		t.Errorf("the generated steps do not make the same plan as a script: %v", err)
	}
}

func TestBadRefreshWorkloads(t *testing.T) {
	publish, subscribe := scenarios.Step{Do: "publish", Node: "a", Item: "d", Interval: time.Hour}, scenarios.Step{Do: "subscribe", Node: "b", Item: "d"}
	script := func(steps ...scenarios.Step) func(*scenarios.Settings) {
		return func(s *scenarios.Settings) { s.Workload.Script = steps }
	}
	for want, spoil := range map[string]func(*scenarios.Settings){
		"link.rate: an update's size":                  func(s *scenarios.Settings) { s.Link.Rate = units.UnlimitedRate },
		"over 1000TB":                                  func(s *scenarios.Settings) { s.Link.Rate = 1e18 },
		"workload.update_intervals: give one":          func(s *scenarios.Settings) { *s = refreshSettings() },
		"workload.update_intervals: so short":          func(s *scenarios.Settings) { *s = refreshSettings(time.Microsecond) },
		"script.0: publish needs interval":             script(scenarios.Step{Do: "publish", Node: "a", Item: "d"}),
		`script.1: only its source, "a", can update`:   script(publish, scenarios.Step{Do: "update", Node: "b", Item: "d"}),
		"script.1: size, lifetime and interval belong": script(publish, scenarios.Step{Do: "update", Node: "a", Item: "d", Size: 1}),
		`script.2: node "b" has published or`:          script(publish, subscribe, subscribe),
	} {
		settings := refreshSettings(time.Hour)
		spoil(&settings)
		if _, err := newPlan(tracetest.Empty(t, time.Hour, "a", "b"), settings); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("error %v, want %q", err, want)
		}
	}
}

// No scheme can break this check while the radio is right, so the judge is told of the arrivals directly.
func TestUpdateNeedsItsContactTime(t *testing.T) {
	const source, child, bystander = 0, 1, 2
	trace, err := traces.New([]string{"a", "b", "c"}, []traces.Contact{
		{A: source, B: child, End: 120 * time.Second}, // only its last 20 s come after the version
		{A: child, B: bystander, End: time.Hour},
		{A: source, B: child, Start: 200 * time.Second, End: 300 * time.Second},
	}, time.Hour)
	if err != nil {
		t.Fatal(err)
	}
	for arrival, early := range map[time.Duration]bool{240*time.Second - 1: true, 240 * time.Second: false} {
		net, err := network.New(trace, refreshSettings(), 0)
		if err != nil {
			t.Fatal(err)
		}
		o := observe.New(observe.Config{Trace: trace, Network: net, Setup: schemes.Setup{Rate: 8000}, Protocol: emptyProtocol(t)})
		r := kind{}.Start(&workload.Host{Observer: o, Plan: &workload.Plan{Trace: trace, Network: net}}).(*refreshPlayer)
		f := &feed{Feed: schemes.Feed{Item: schemes.NewItemID(source, 1), UpdateSize: 60_000}, issued: make([]schemes.Time, 2), holders: map[schemes.NodeID]*holder{}}
		r.byID[f.Item] = f
		o.Advanced(schemes.Time(100 * time.Second))
		r.Stored(source, f.sourceData(2), 0, schemes.Own)
		o.Advanced(schemes.Time(arrival))
		r.Arrived(child, source, schemes.Data{Key: schemes.Key{Item: f.Item, Part: schemes.UpdatePart(1, 2)}})
		if got := o.Result().Violations; (len(got) == 1 && got[0].Check == "refresh/contact-time") != early {
			t.Errorf("an update of a minute that arrives at %v gives the violations %v", arrival, got)
		}
	}
}

func emptyProtocol(t *testing.T) *actors.Protocol {
	p, err := actors.NewProtocol(nil)
	if err != nil {
		t.Fatal(err)
	}
	return p
}

func newPlan(trace *traces.Trace, s scenarios.Settings) (*workload.Plan, error) {
	return workload.NewPlan(context.Background(), New(s.Workload.Params.(scenarios.Refresh)), trace, s)
}
