package download

import (
	"context"
	"math"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/dtnemu/dtnemu/emulator/internal/run/workload"
	"github.com/dtnemu/dtnemu/emulator/internal/testkit/tracetest"
	"github.com/dtnemu/dtnemu/scenarios"
	"github.com/dtnemu/dtnemu/schemes/units"
	"github.com/dtnemu/dtnemu/traces"
)

func downloadSettings(change func(*scenarios.Download), script ...scenarios.Step) scenarios.Settings {
	params := scenarios.Download{
		Deadline: time.Hour, Packets: 4, PacketSize: 500, Items: 1, Interval: time.Hour, Until: units.Span{Percent: 80},
		Requesters: "all", CommunityRate: 1, AccessPoint: scenarios.AccessPoint{MinRate: 1e-3, MaxRate: 1e-3},
	}
	change(&params)
	return scenarios.Settings{
		Link: scenarios.Link{Rate: 8000, Latency: time.Millisecond}, Transit: units.Unlimited,
		Warmup: units.Span{Percent: 25}, Workload: scenarios.Workload{Params: params, Script: script},
	}
}

func TestDownloadsFollowThePaper(t *testing.T) {
	trace := tracetest.Empty(t, 1000*time.Hour, "ap", "z", "a1")
	trace.Origin = time.Minute
	p, err := newPlan(trace, downloadSettings(func(*scenarios.Download) {}))
	if err != nil {
		t.Fatal(err)
	}
	if !slices.Equal(p.Trace.Names, []string{"a1", "ap", "ap2", "z"}) || p.Trace.Origin != time.Minute || len(trace.Names) != 3 || len(trace.Contacts) != 1 {
		t.Fatalf("the plan has the nodes %v and the origin %v, and the shared trace %v", p.Trace.Names, p.Trace.Origin, trace.Names)
	}
	if first := (traces.Contact{A: 1, B: 3, End: time.Second}); p.Trace.Contacts[0] != first {
		t.Errorf("the contact of ap and z has become %v", p.Trace.Contacts[0])
	}
	if want := 3 * 3600.0; math.Abs(float64(len(p.Trace.Contacts))/want-1) > 0.03 {
		t.Errorf("%d contacts, want about %.0f", len(p.Trace.Contacts), want)
	}
	if want := (scenarios.Step{Do: "publish", Node: "ap2", Item: "d1", Size: 2000}); p.Steps[0] != want || len(p.Steps) != 1+550 {
		t.Fatalf("%d steps from %+v, want 551 from %+v", len(p.Steps), p.Steps[0], want)
	}
	for i, s := range p.Steps[1:] {
		if s.At != time.Duration(250+i)*time.Hour || s.Node == "ap2" || s.Lifetime != time.Hour {
			t.Fatalf("request %d is %+v", i, s)
		}
	}
}

func TestParetoFitByHand(t *testing.T) {
	// The shape is 4 ÷ (ln 2 + ln 8) = 1 ÷ ln 2, so that a share 1 ÷ e lasts over twice the scale.
	law := fitPareto([]time.Duration{time.Minute, time.Minute, 2 * time.Minute, 8 * time.Minute})
	for share, want := range map[float64]time.Duration{0: time.Minute, 1 - 1/math.E: 2 * time.Minute, 0.999: 8 * time.Minute} {
		if got := law.quantile(share); (got - want).Abs() > time.Millisecond {
			t.Errorf("quantile %g is %v, want %v", share, got, want)
		}
	}
}

func TestLargestCommunityIsTrianglesThatShareSides(t *testing.T) {
	// abc and bcd share a side. def shares only a node, g hangs on one edge, and h has met a and b only once.
	var contacts []traces.Contact
	for i, pair := range strings.Fields("de de df df ef ef ab ab ac ac bc bc bd bd cd cd ag ag ah bh") {
		at := time.Duration(i) * time.Minute
		contacts = append(contacts, traces.Contact{A: traces.NodeID(pair[0] - 'a'), B: traces.NodeID(pair[1] - 'a'), Start: at, End: at + time.Second})
	}
	trace, err := traces.New(strings.Split("abcdefgh", ""), contacts, time.Hour)
	if err != nil {
		t.Fatal(err)
	}
	if got := strings.Join(largestCommunity(trace, 1.5/3600), ""); got != "abcd" {
		t.Errorf("got %q, want abcd", got)
	}
}

func TestDownloadSettingsThatCannotWork(t *testing.T) {
	publish := scenarios.Step{Do: "publish", Node: "a", Item: "x"}
	large, expiring := publish, publish
	large.Size, expiring.Lifetime = 257*500, time.Hour
	unchanged := func(*scenarios.Download) {}
	for want, settings := range map[string]scenarios.Settings{
		"a packet of 900B with its headers fits no contact": downloadSettings(func(d *scenarios.Download) { d.PacketSize = 900 }),
		"the longest lasts 1s, and none carries over 999B":  downloadSettings(func(d *scenarios.Download) { d.PacketSize = 2000 }, publish),
		"no download fits":                       downloadSettings(func(d *scenarios.Download) { d.Deadline = 80 * time.Hour }),
		"workload.interval: 1ms would make over": downloadSettings(func(d *scenarios.Download) { d.Interval = time.Millisecond }),
		"there is no community":                  downloadSettings(func(d *scenarios.Download) { d.Requesters = "largest-community" }),
		`the trace has no node "c"`:              downloadSettings(func(d *scenarios.Download) { d.AccessPoint.Node = "c" }),
		"min_rate (1) is above max_rate":         downloadSettings(func(d *scenarios.Download) { d.AccessPoint.MinRate = 1 }),
		"max_rate: 1000 contacts a second":       downloadSettings(func(d *scenarios.Download) { d.AccessPoint.MaxRate = 1000 }),
		"is more than 256 packets":               downloadSettings(unchanged, large),
		"does not expire":                        downloadSettings(unchanged, expiring),
	} {
		if _, err := newPlan(tracetest.Empty(t, 100*time.Hour, "a", "b"), settings); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func newPlan(trace *traces.Trace, s scenarios.Settings) (*workload.Plan, error) {
	return workload.NewPlan(context.Background(), New(s.Workload.Params.(scenarios.Download)), trace, s)
}
