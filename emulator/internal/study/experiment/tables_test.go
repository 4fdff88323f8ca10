package experiment_test

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"go.uber.org/goleak"

	"github.com/dtnemu/dtnemu/emulator/internal/study/experiment"
	xt "github.com/dtnemu/dtnemu/emulator/internal/testkit/experimenttest"
	"github.com/dtnemu/dtnemu/emulator/result"
	"github.com/dtnemu/dtnemu/scenarios"
	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/units"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

// study has 12 runs, of which 9 are distinct: the sweep does not reach base.
const study = `
trace: {contacts: ["a b 0s 1h"]}
schemes: [base, toy]
sweep: [{key: schemes.toy.level, values: [1, 2]}]
seeds: 3
`

func engine(s scenarios.Settings) *result.Run {
	return xt.Answering(int(s.Seed) + 3*s.Scheme.Params.(xt.Params).Level)
}

func tables(t *testing.T, dir string) map[string]string { return xt.Files(t, dir, "*.csv") }

func write(t *testing.T, path, content string) string {
	xt.Must(t, os.WriteFile(path, []byte(content), 0o666))
	return path
}

func wantError(t *testing.T, err error, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if err == nil || !strings.Contains(err.Error(), part) {
			t.Fatalf("got the error %v, want one with %q", err, part)
		}
	}
}

func TestTablesToTheByte(t *testing.T) {
	dir := t.TempDir()
	trace := write(t, filepath.Join(t.TempDir(), "trace.txt"), "a b 1700000000.25 1700000100\n")
	plan := xt.Plan(t, fmt.Sprintf("{trace: {file: %q}, schemes: [{name: toy, label: '=1+1'}], seeds: 2}", trace))
	xt.Fill(t, dir, plan, 1, func(s scenarios.Settings) *result.Run {
		r := xt.Answering(0)
		r.Metrics = append(r.Metrics, schemes.Measured("@own", -1.5))
		r.Requests = []result.Request{
			{Name: "-M1", Node: "a,b", Created: 1, Answered: 2e9, Deadline: 3e9, Possible: true},
			{Name: "M2", Node: "-7", Answered: units.Never, Deadline: units.Never},
		}
		r.Timeline = r.Timeline[:2]
		r.Marks = []result.Mark{{At: 100e9, Node: "a", What: "takeover"}, {At: 90e9, Node: "+b", What: "crash", Fault: true}}
		r.Nodes[0].Roles = []schemes.Role{"central", "backup"}
		if s.Seed == 2 {
			r.Violations = []result.Violation{{Check: "budget", Node: "a", Message: "overspent"}}
		}
		return r
	})
	xt.Same(t, tables(t, dir), map[string]string{
		"runs.csv": `run,label,scheme,seed,requests,answered,success_ratio,delay_mean_s,bound_ratio,copies_mean,control_bytes,data_bytes,violations,digest,'@own
1+1_s1,'=1+1,toy,1,10,0,0,,1,,1500,0,0,d1,-1.5
1+1_s2,'=1+1,toy,2,,,,,,,,,1,d1,
`,
		"summary.csv": `label,metric,n,mean,ci95_low,ci95_high
'=1+1,requests,1,10,,
'=1+1,answered,1,0,,
'=1+1,success_ratio,1,0,,
'=1+1,delay_mean_s,0,,,
'=1+1,bound_ratio,1,1,,
'=1+1,copies_mean,0,,,
'=1+1,control_bytes,1,1500,,
'=1+1,data_bytes,1,0,,
'=1+1,'@own,1,-1.5,,
`,
		"requests.csv": `run,request,node,created_s,answered_s,deadline_s,possible
1+1_s1,'-M1,"a,b",1700000000.250000001,1700000002.25,1700000003.25,true
1+1_s1,M2,-7,1700000000.25,,,false
`,
		"timeline.csv": `run,time_s,offset_s,kind,node,event,success_ratio
1+1_s1,1700000060.25,60,sample,,,0
1+1_s1,1700000090.25,90,fault,'+b,crash,
1+1_s1,1700000100.25,100,mark,a,takeover,
1+1_s1,1700000120.25,120,sample,,,0
`,
		"nodes.csv": `run,node,sent_bytes,received_bytes,cache_peak_bytes,transit_peak_bytes,battery_left,running,roles
1+1_s1,a,2000,0,0,0,1,true,central backup
1+1_s1,b,0,2000,0,0,0.5,false,
`,
	})
}

func TestSummaryHasStudentsInterval(t *testing.T) {
	dir := t.TempDir()
	xt.Fill(t, dir, xt.Plan(t, study), 2, engine)
	_, row, _ := strings.Cut(tables(t, dir)["summary.csv"], "\ntoy,2,answered,")
	var n int
	var mean, low, high float64
	_, err := fmt.Sscanf(row, "%d,%g,%g,%g", &n, &mean, &low, &high)
	xt.Must(t, err)
	// The values are 7, 8 and 9, and t is 4.30265 for 2 degrees of freedom.
	if margin := 4.30265 / math.Sqrt(3); n != 3 || mean != 8 || math.Abs(8-margin-low) > 1e-5 || math.Abs(8+margin-high) > 1e-5 {
		t.Errorf("got n %d, mean %v, from %v to %v", n, mean, low, high)
	}
}

func TestDifferencesPairSeedsAndSkipFailedRuns(t *testing.T) {
	dir := t.TempDir()
	xt.Fill(t, dir, xt.Plan(t, study), 2, func(s scenarios.Settings) *result.Run {
		if s.Scheme.Label == "base" && s.Seed == 1 {
			return &result.Run{Violations: []result.Violation{{Check: "no-panic"}}}
		}
		return engine(s)
	})
	p := xt.Results(t, dir).Points[0]
	if d := p.Group("toy").Difference(p.Group("base"), "answered"); d.N != 2 || d.Mean != 3 || d.Margin != 0 {
		t.Errorf("got %+v, want 3 in both of 2 seeds", d)
	}
}

func TestRequestsOfOtherSettingsDoNotLinger(t *testing.T) {
	dir := t.TempDir()
	xt.Fill(t, dir, xt.Plan(t, study), 2, engine)
	r := xt.Results(t, dir)
	had := r.Has(experiment.RequestsFile)
	xt.Must(t, r.WriteTables(t.Context(), false))
	if !had || r.Has(experiment.RequestsFile) {
		t.Errorf("requests.csv was there: %v, and is there: %v", had, r.Has(experiment.RequestsFile))
	}
}

func TestFileName(t *testing.T) {
	for text, want := range map[string]string{
		"quickstart": "quickstart", "../../etc": "etc", "..": "unnamed", "": "unnamed", "-rf $(x); a\nb": "rf-x-a-b",
		`C:\x`: "C-x", "NUL.txt": "_NUL.txt", "com1": "_com1", "études 2.1Mb/s": "études-2.1Mb-s",
		strings.Repeat("é", 300): strings.Repeat("é", 50),
	} {
		if got := experiment.FileName(text); got != want {
			t.Errorf("%q: got %q, want %q", text, got, want)
		}
	}
}
