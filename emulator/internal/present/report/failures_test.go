package report_test

import (
	"strings"
	"testing"
	"time"

	"github.com/dtnemu/dtnemu/emulator/internal/present/report"
	xt "github.com/dtnemu/dtnemu/emulator/internal/testkit/experimenttest"
	"github.com/dtnemu/dtnemu/emulator/result"
	"github.com/dtnemu/dtnemu/scenarios"
	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/units"
)

// losing has the central node a crash with c, so that as many requests are skipped as are made. Above level 0, b takes over.
func losing(s scenarios.Settings) *result.Run {
	hours := func(n time.Duration) units.Time { return units.Time(n * time.Hour) }
	r := engine(s)
	answered, _ := r.Metric("answered")
	r.Metrics = append(r.Metrics, schemes.Measured("requests_skipped", 10), schemes.Measured("served_ratio", answered/20),
		schemes.Measured("dead_nodes", 2), schemes.Measured("first_death_s", 3*3600), schemes.Measured("handovers", 0))
	r.Marks = []result.Mark{{At: hours(3), Node: "a", What: "crash", Fault: true}, {At: hours(3), Node: "c", What: "crash", Fault: true}}
	r.Stays = []result.Stay{
		{Node: "a", Role: "central", Group: "a", From: hours(1), Until: hours(3), Ended: result.WentDown},
		{Node: "b", Role: "backup", Group: "a", From: hours(2), Until: hours(10)},
	}
	if s.Scheme.Params.(xt.Params).Level > 0 {
		r.Stays = append(r.Stays, result.Stay{Node: "b", Role: "central", Group: "a", From: hours(4), Until: hours(10), Began: "takeover"})
	}
	return r
}

func printed(t *testing.T, e xt.Engine) string {
	t.Helper()
	dir := t.TempDir()
	xt.Fill(t, dir, xt.Plan(t, three, "schemes=[base, {name: toy, level: 1}]"), 1, e)
	var out strings.Builder
	xt.Must(t, report.WriteText(&out, xt.Results(t, dir)))
	return out.String()
}

func TestFailuresAreToldWithAPairedGain(t *testing.T) {
	// Served is 0, 10 and 15% against 15, 25 and 35%. The differences 15, 15 and 20 have a deviation of 2.887, and 4.303 ÷ √3 of that is 7.2.
	got := printed(t, losing)
	for _, part := range []string{
		"scheme served gain dead first death base 8.3 ± 19.0% – 2",
		"toy 25.0 ± 24.8% +16.7 ± 7.2 points 2",
		"more than base, paired by seed",
		"Run base_s1: faults: crash at 3 h (a, c) central: a, down at 3 h Run toy_s1:",
		"central: a, down at 3 h → b by takeover at 4 h",
	} {
		if !strings.Contains(strings.Join(strings.Fields(got), " "), part) {
			t.Errorf("%q is missing from\n%s", part, got)
		}
	}
	wantText(t, publish(t, t.TempDir(), three, losing), "fair|25.0 ± 24.8%|+16.7 ± 7.2 points",
		"good serves 30.0 ± 32.9%, and leads fair by 5.0 ± 12.4 points: not significant")
}

func TestNoFailuresAreToldWithoutAny(t *testing.T) {
	got := printed(t, func(s scenarios.Settings) *result.Run {
		r := engine(s)
		r.Metrics = append(r.Metrics, schemes.Measured("served_ratio", 0.5), schemes.Measured("dead_nodes", 0))
		return r
	})
	if strings.Contains(got, "served") {
		t.Errorf("got\n%s", got)
	}
}
