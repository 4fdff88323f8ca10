package report_test

import (
	"fmt"
	"html"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/dtnemu/dtnemu/emulator/internal/present/chart"
	"github.com/dtnemu/dtnemu/emulator/internal/present/report"
	xt "github.com/dtnemu/dtnemu/emulator/internal/testkit/experimenttest"
	"github.com/dtnemu/dtnemu/emulator/result"
	"github.com/dtnemu/dtnemu/scenarios"
	"github.com/dtnemu/dtnemu/schemes"
)

const trace = `trace: {contacts: ["a b 0s 1h", "a b 2h 3h"]}` + "\n"

// Level 2 answers 4, 5 and 9 requests in its three seeds, level 1 answers 3, 5 and 7, and level 0 answers 0, 2 and 3.
const three = trace + `
schemes: [base, {name: toy, label: fair, level: 1}, {name: toy, label: good, level: 2}]
seeds: 3
`

func engine(s scenarios.Settings) *result.Run {
	answered := [][]int{{0, 2, 3}, {3, 5, 7}, {4, 5, 9}}
	return xt.Answering(answered[s.Scheme.Params.(xt.Params).Level%3][s.Seed-1])
}

func publish(t *testing.T, dir, yaml string, e xt.Engine, set ...string) (page string) {
	t.Helper()
	xt.Fill(t, dir, xt.Plan(t, yaml, set...), 2, e)
	xt.Must(t, report.Write(t.Context(), xt.Results(t, dir), chart.Default))
	return xt.Files(t, dir, "report.html")["report.html"]
}

func wantText(t *testing.T, page string, parts ...string) {
	t.Helper()
	text := html.UnescapeString(strings.ReplaceAll(page, "</td><td>", "|"))
	for _, part := range parts {
		if !strings.Contains(text, part) {
			t.Errorf("the page lacks %q", part)
		}
	}
}

func TestTerminalTable(t *testing.T) {
	dir := t.TempDir()
	xt.Fill(t, dir, xt.Plan(t, three, "schemes=[{name: toy, level: 1}]"), 1, engine)
	var out strings.Builder
	xt.Must(t, report.WriteText(&out, xt.Results(t, dir)))
	// Success is 30, 50 and 70%, and delay 2, 3 and 4 min. The margin is 4.303 ÷ √3 standard deviations.
	const want = `scheme  seeds  success       bound   delay            copies  stored  control  data
toy     3      50.0 ± 49.7%  100.0%  3.00 ± 2.48 min  –       –       1.50 kB  5 MB
`
	if !strings.HasPrefix(out.String(), want) {
		t.Errorf("got\n%s", &out)
	}
}

func TestDifferencesArePairedAndJudged(t *testing.T) {
	// With 2 degrees of freedom, p = 1 − t ÷ √(2 + t²). The differences 1, 0, 2 give t = √3; and 3, 3, 4 give t = 10,
	// although the intervals of fair and base overlap.
	wantText(t, publish(t, t.TempDir(), three, engine),
		"1|good|3|60.0 ± 65.7%", "2|fair|", "3|base|",
		"good|fair|10.0 ± 24.8 points|not significant (p = 0.23)",
		"fair|base|33.3 ± 14.3 points|significant (p = 0.010)")
	wantText(t, publish(t, t.TempDir(), three, engine, "seeds=1"), "good|fair|10.0 points|one seed: not tested")
	wantText(t, publish(t, t.TempDir(), three, engine, "schemes.fair.level=2"), "1|fair|", "1|good|", "equal in every seed")
}

func TestFailedRunsAreNamedAndLeftOut(t *testing.T) {
	failing := func(fails func(scenarios.Settings) bool) xt.Engine {
		return func(s scenarios.Settings) *result.Run {
			r := engine(s)
			if fails(s) {
				r.Violations = []result.Violation{{Check: "budget", Node: "a", At: 5e9, Message: "overspent"}}
			}
			return r
		}
	}
	wantText(t, publish(t, t.TempDir(), three, failing(func(s scenarios.Settings) bool { return s.Scheme.Params == xt.Params{Level: 2} && s.Seed == 3 })),
		"1 of 9 runs failed", "good_s3|node a at 5s: overspent", "2|good|2 (1 failed)|45.0 ±")
	wantText(t, publish(t, t.TempDir(), three+"sweep: [{key: link.latency, values: [1ms, 2ms]}]", failing(func(scenarios.Settings) bool { return true })),
		"18 of 18 runs failed", "No run here has a success ratio")
}

func TestChartsAreSavedAndOnlyOwnStaleOnesRemoved(t *testing.T) {
	dir := t.TempDir()
	charts := func(extension string) []string {
		names := slices.Sorted(maps.Keys(xt.Files(t, filepath.Join(dir, "charts"), "*"+extension)))
		for i := range names {
			names[i] = strings.TrimSuffix(names[i], extension)
		}
		return names
	}
	publish(t, dir, three+"sweep: [{key: workload.ttl, values: [1h, 2h]}]", engine)
	if got := charts(".pdf"); !slices.Contains(got, "success_ratio-by-workload.ttl") || !slices.Contains(got, "delays-at-2h") {
		t.Errorf("got %v", got)
	}
	xt.Must(t, os.WriteFile(filepath.Join(dir, "charts", "mine.svg"), nil, 0o666))
	publish(t, dir, three, engine)
	want := []string{
		"answered", "delay_mean_s", "delays", "load", "requests", "success-against-traffic", "success_ratio",
		"timeline-success_ratio", "trace-activity", "trace-times", "traffic",
	}
	if got := charts(".pdf"); !slices.Equal(got, want) || !slices.Equal(charts(".svg"), slices.Insert(want, 4, "mine")) {
		t.Errorf("got %v and %v", got, charts(".svg"))
	}
}

const markup = `</svg><script>x</script><img src="y">../&`

// publishMarkup has markup wherever a user or a scheme chooses the text.
func publishMarkup(t *testing.T, dir string) string {
	yaml := trace + fmt.Sprintf(`
name: <script>
description: %[1]q
schemes: [base, {name: toy, label: %[1]q}]
sweep: [{key: link.latency, values: [1ms, 2ms], labels: [%[1]q, plain]}]
seeds: 2
`, markup)
	return publish(t, dir, yaml, func(s scenarios.Settings) *result.Run {
		r := engine(s)
		r.Metrics = append(r.Metrics, schemes.Measured(markup, 1))
		r.Timeline[0].Values = append(r.Timeline[0].Values, schemes.Measured(markup, 1))
		r.Marks, r.Notices = []result.Mark{{Node: markup, What: markup}, {What: "<script>", Fault: true}}, []string{markup}
		r.Nodes[0].Node, r.Nodes[0].Roles = markup, []schemes.Role{markup}
		r.Stays = []result.Stay{{Node: markup, Role: markup, Group: markup, Until: 1e12, Began: markup}}
		if s.Seed == 1 {
			r.Violations = []result.Violation{{Node: markup, Message: markup}}
		}
		return r
	})
}

func TestNamesStayText(t *testing.T) {
	dir := t.TempDir()
	wantText(t, publishMarkup(t, dir), "<p>"+markup+"</p>")
	for _, pattern := range []string{"*.html", "*.svg"} {
		for name, content := range xt.Files(t, dir, pattern) {
			if strings.Contains(content, "<script") || strings.Contains(content, "<img") {
				t.Errorf("%s has the markup as it is", name)
			}
			if pattern == "*.svg" && filepath.Dir(name) != "charts" || strings.ContainsAny(name, `<>"& `) {
				t.Errorf("a chart is saved as %q", name)
			}
		}
	}
}
