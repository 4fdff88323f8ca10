package report_test

import (
	"strings"
	"testing"

	xt "github.com/dtnemu/dtnemu/emulator/internal/testkit/experimenttest"
	"github.com/dtnemu/dtnemu/emulator/result"
	"github.com/dtnemu/dtnemu/scenarios"
	"github.com/dtnemu/dtnemu/schemes"
)

// good answers most for the most traffic, base least for the least, and fair less than good for as much.
func TestFindingsComeFirstAndTheRestIsFolded(t *testing.T) {
	page := publish(t, t.TempDir(), three+"sweep: [{key: workload.ttl, values: [1h, 2h]}]", func(s scenarios.Settings) *result.Run {
		r := engine(s)
		for i, m := range r.Metrics {
			if m.Name == "data_bytes" && s.Scheme.Params != (xt.Params{}) {
				r.Metrics[i].Value = 9e6
			}
		}
		r.Metrics = append(r.Metrics, schemes.Measured("outcome_late", 0.1), schemes.Measured("outcome_no_holder", 0.3), schemes.Measured("outcome_impossible", 0))
		r.Stays = []result.Stay{
			{Node: "old", Role: "central", Group: "old", Until: 4e12, Ended: result.WentDown},
			{Node: "new", Role: "central", Group: "old", From: 5e12, Until: 9e12, Began: "false takeover"},
		}
		return r
	})
	findings, _, _ := strings.Cut(page, `<details class="section">`)
	wantText(t, findings, "highest for good at 2 of the 2 sweep points", "good answers 60.0 ±",
		"good misses 40.0% of the requests although they lie within the bound; in 75.0% of those, no node with a copy met the addressee.",
		"Not beaten on both success and traffic: good, base.", ">central of old<", ">new<", ">false takeover<", ">crash<")
	first := findings[strings.Index(findings, "<figcaption>"):]
	if !strings.HasPrefix(first, "<figcaption><b>What became") || strings.Count(findings, "<figure>") != 4 || strings.Count(page, " open>") != 1 {
		t.Errorf("%d charts lead the report, from %.60s on", strings.Count(findings, "<figure>"), first)
	}
}
