package traces_test

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/dtnemu/dtnemu/schemes/units"
	"github.com/dtnemu/dtnemu/traces"
)

// reading is what a text, or a file in testdata, must give: contacts and a notice, or else a refusal.
type reading struct {
	file, text      string
	options         options
	format, want    string
	nodes           int
	rates           []units.Rate
	notice, refusal string
}

func (c reading) check(t *testing.T) {
	trace, report, err := read(c.text, c.options)
	if c.file != "" {
		trace, report, err = traces.Load(c.file, c.options)
	}
	if c.refusal != "" {
		wantError(t, err, c.refusal)
		return
	} else if err != nil {
		t.Fatal(err)
	}
	if got := spell(trace); (c.want != "" && got != c.want) || (c.format != "" && report.Format != c.format) || (c.nodes != 0 && len(trace.Names) != c.nodes) {
		t.Errorf("read as %s (%s) with %d nodes: %s\nwant %s with %d: %s", report.Format, report.Layout, len(trace.Names), got, c.format, c.nodes, c.want)
	}
	if c.rates != nil && !slices.Equal(ratesOf(trace), c.rates) {
		t.Errorf("the rates are %v, want %v", ratesOf(trace), c.rates)
	}
	if notices := strings.Join(report.Notices, "\n"); !strings.Contains(notices, c.notice) {
		t.Errorf("the notices are %q, want %q", notices, c.notice)
	}
}

func checkAll(t *testing.T, readings []reading) {
	for i, c := range readings {
		t.Run(fmt.Sprintf("%d %.40s", i, filepath.Base(c.file)+c.text), c.check)
	}
}

func within(metres float64) options { return options{Range: metres} }

const sevenSightings = "1-2 30080 30100, 1-3 30140 30160, 2-3 30200 30220, 1-2 40980 41000, 3-4 51980 52000, 2-4 52480 52500, 1-2 89980 90000"

var samples = []reading{
	{file: "weight-time.konect", want: sevenSightings},
	{file: "weight-time.edges", refusal: `line 1 was read as a="1" b="2" start="1" end="30100"; say which column is which with columns, as in a,b,-,time`},
	{file: "weight-time.edges", options: options{Columns: "a,b,-,time"}, want: sevenSightings},
	{file: "weight-time.edges", options: options{Format: "intervals"}, notice: "every record has the same start"},
	{file: "relative.ionrc", want: "1-2 0 100, 2-3 1000 1100, 1-2 2000 2100", rates: []units.Rate{40_000, 40_000, 40_000}},
	{file: "relative-after-date.ionrc", want: "1-2 1709283600 1709283660, 1-3 1709287200 1709287260"},
	{file: "registration.ionrc", want: "1-3 1709283600 1709287200", notice: "registration contacts were skipped: 1"},
	{file: "hypothetical.ionrc", want: "1-3 0 60", nodes: 2, notice: "hypothetical contacts were skipped: 1"},
	{file: "one-way.ionrc", notice: "in the other direction: 1\nlight time is not modelled, beyond the scenario's link.latency; lines that give it: 1"},
	{file: "plan.ccp", format: "pons", want: "g1-g2 0 140, g2-s1 0 40, g2-s1 100 140", rates: []units.Rate{1e7, 1e6, 1e6}, notice: "delay is not modelled"},
	{file: "plan.csv", format: "pons", want: "g1-g2 0 140, g2-s1 0 40, g2-s1 100 140", rates: []units.Rate{1e7, 1e6, 1e6}, notice: `"delay" is not modelled`},
	{file: "plan.json", format: "hdtn", want: "1-2 0 50, 2-3 60 90", rates: []units.Rate{1000, 1000}, notice: "light time"},
	{file: "taxis.txt", options: within(50), format: "gps", nodes: 3, want: "11-12 1425279601.34 1425279615.12"},
	{file: "taxis.txt", refusal: "set range"},
	{file: "degrees.csv", options: within(50), format: "gps", nodes: 3, want: "11-12 1425279600 1425279615"},
	{file: "degrees.csv", options: options{Range: 50, Columns: "x=longitude,y=latitude"}, want: "11-12 1425279600 1425279615"},
	{file: "one-cab.txt", refusal: "give the folder that holds a file for each vehicle"},
	{file: "one-cab.txt", options: within(50), refusal: "give the folder that holds a file for each vehicle"},
	{file: "sumo.csv", options: within(20), format: "sumo", nodes: 3, want: "v0-v1 1 3"},
	{file: "sumo-empty-step.csv", options: within(20), format: "sumo", nodes: 3, want: "v0-v1 1 3"},
	{file: "moves.ns2", options: within(20), format: "ns2", want: "0-1 45 65"},
	{file: "moves.ns2", refusal: "set range"},
	{file: "waypoints.movements", options: within(20), format: "bonnmotion", nodes: 3},
	{file: "same-second.txt", options: within(10), want: "1-2 1400000000 1400000012", notice: "the later row wins"},
	{file: "scans.csv", nodes: 5, want: "2-3 -20 580, 0-1 580 1180, 3-4 880 1180", notice: "outside devices, and dropped: 3"},
	{file: "month-names.csv", want: "1-2 1710408600 1710409500, 2-3 1710410400 1710411600, 1-3 1710490200 1710490500, 3-4 1712059200 1712061000"},
	{file: "one-bad-row.dat", refusal: "set skip_bad_rows"},
	{file: "one-bad-row.dat", options: options{SkipBadRows: true}, want: "4-5 1180000000 1180000100, 4-6 1180000500 1180000560, 4-5 1180002000 1180002030", notice: "dropped: 1; the first is line 3"},
	{file: "hash-names.csv", want: `#1-z 1 2, x-z 3 4, %2-z 5 6, q "x", y-z 7 8`},
	{file: "dtnsim2-report.txt", format: "one", want: "p0-p1 10 40, c2-p1 25.5 90.1"},
	{file: "one-settings.txt", refusal: "settings file of The ONE, not a trace; run it with Report.report1 = ConnectivityONEReport"},
	{file: "double-up.txt", want: "1-2 10 1000, 3-4 100 1000", notice: "set first_down"},
	{file: "double-up.txt", options: options{FirstDown: true}, want: "1-2 10 20, 3-4 100 1000"},
}

func TestSamples(t *testing.T) {
	t.Chdir("testdata")
	checkAll(t, samples)
}

func TestFormulasAreWrittenAsText(t *testing.T) {
	trace, _ := mustRead(t, "a,b,start,end\n=1+1,@SUM(A1),1,2\n+x,-y,3,4\n\"''=z\",-5,5,6\n", options{})
	var csv strings.Builder
	if err := trace.WriteCSV(&csv); err != nil {
		t.Fatal(err)
	}
	if want := "a,b,start,end\n\"'=1+1\",\"'@SUM(A1)\",1,2\n\"'+x\",\"'-y\",3,4\n\"''=z\",-5,5,6\n"; csv.String() != want {
		t.Errorf("got %q, want %q", csv.String(), want)
	}
	reading{text: csv.String(), want: "=1+1-@SUM(A1) 1 2, +x--y 3 4, '=z--5 5 6"}.check(t)
}

func TestCambridgeAsTheOneCountsIt(t *testing.T) {
	trace, _, err := traces.Load(realTrace(t, "cambridge.tsv.gz"), options{FirstDown: true})
	if err != nil {
		t.Fatal(err)
	}
	var total time.Duration
	for _, c := range trace.Contacts {
		total += c.End - c.Start
	}
	if len(trace.Contacts) != 5471 || total != 6_615_018*time.Second {
		t.Errorf("%d contacts last %v in all", len(trace.Contacts), total)
	}
}

var tables = []reading{
	{text: "1 2 1 Mar 2024 09:30:00 1 March 2024 09:31\n", want: march},
	{text: "1 2 Fri Mar  1 09:30:00 2024 Fri Mar  1 09:31:00 UTC 2024\n", want: march},
	{text: "1,2,March 1, 2024 9:30 AM,\"Fri, 01 Mar 2024 10:31:00 +0100\"\n", want: march},
	{text: "1;2;01-Mar-24 09:30;01/MAR/2024:09:31:00 +0000\n", want: march},
	{text: "1 2 20240301093000 20240301093100\n", want: march},
	{text: "t,i,j\n0,1,-2.0\n0,1,2\n300,1,-1.0\n", want: "1-2 -20 280", nodes: 2},
	{text: "May June 10 20\n", want: "June-May 10 20"},
	{text: "1,2,31 Feb 2024 09:30,1 Mar 2024 09:30\n", refusal: "not a real date"},
	{text: "date,time,a,b,duration\n2024-03-01,09:30,1,2,60\n", want: march},
	{text: "a,b,\"start\ntime\",end,note\n1,2,10,20,\"one\n\n# two, \"\"2\"\"\n3,4,5,6\"\n2,3,15,40,x\n", want: plain, notice: "line break in a quoted cell: 2"},
	{text: "1,2,10,20,\"x\ny\"\n2,3,15,40,z\n2,3,15,soon,z\n", refusal: "t.txt:4:"},
	{text: "1,2,10,20\n\"9,3,15,40\n\"2\",3,15,40\n", options: options{SkipBadRows: true}, want: plain, notice: "dropped: 1"},
	{text: "1 2 10 20\n8 9 x 20\n2 3 15 40\n7\n", options: options{SkipBadRows: true}, want: plain, nodes: 3, notice: "dropped: 2"},
	{text: "1,2,01/03/2024 09:30,01/03/2024 09:31\n", options: options{SkipBadRows: true}, refusal: "the day or the month"},
	{text: "# 5 6 1 2\n1 2 10 20\n#7 8 1 2\n2 3 15 40\n", want: plain, notice: "comments that look like rows were not read: 2"},
	{text: "a,b,start,end\n#1,#2,10,20\n", want: "#1-#2 10 20"},
	{text: "id,user_id,peer_id,start,end\n7,1,2,10,20\n8,2,3,15,40\n", want: plain},
	{text: "% bip positive\n1 2 1 100\n", refusal: "two kinds of node"},
	{text: "% sym positive\n1 2 1\n", refusal: "has no times"},
	{text: "0,0,-1,0\n0,1,2,-70\n300,1,2,-75\n300,0,-2,-80\n", want: "1-2 -20 580", nodes: 3},
	{text: "timestamp;user_id;seen_user_id\n" + rows(20, func(i int) string { return fmt.Sprintf("%d;1;2", 120*i+i%7) }), notice: "the times are 120s apart"},
	{text: "t,i,j\n20,1,2\n20,2,1\n40,1,50\n60,2,51\n", notice: "set nodes to 1-2"},

	{text: "1 2015-03-02 a\n2 2015-03-03 b\n", refusal: "names look like dates"},
	{text: "100 41.25 12.5\n120 41.75 12.25\n", refusal: "t.txt"},
	{text: "100 a 21.5\n120 b 22.5\n", refusal: "t.txt"},
	{text: "100 1 -70\n120 1 -75\n140 2 -60\n", refusal: "signal strengths"},
	{text: "7 1709285400 3 40\n8 1709285460 5 60\n", refusal: "look like Unix times"},
	{text: "time,temperature,humidity\n100,20.5,40\n120,20.7,41\n", refusal: "look like decimals"},
	{text: "100 1 1\n120 2 2\n140 3 3\n160 1 2\n", refusal: "3 of the 4 records join a node to itself"},
	{text: rows(40, func(i int) string { return fmt.Sprint(i%7, i%5+7, 1+i%4, 5000+700*i) }), refusal: "the starts are tiny"},
	{text: "1 2 1\n1 3 1\n2 3 2\n3 4 1\n", refusal: "t.txt"},
	{text: rows(99, func(i int) string { return fmt.Sprintf("%d %d %d.1 %[3]d.2", i%2, 1+i%2, i) }), refusal: "contacts per node and day"},
	{text: "who,whom,since when,how long,why\n1,2,10,20\n2,3,15,40\n", refusal: "looks like a header"},
	{text: rows(30, func(i int) string { return fmt.Sprint(1000+20*i, i%3, 50+i%9) }), refusal: "only ever seen"},
	{text: rows(30, func(i int) string { return fmt.Sprint(1000+20*i, i%3, 50+i%9) }), options: options{Format: "sociopatterns"}, nodes: 12, notice: "only ever seen"},
}

func TestTables(t *testing.T) { checkAll(t, tables) }

var plans = []reading{
	{text: "a contact +0 +9 1 2 1\na contact +20 +30 1 2 1\na contact +0 +9 1 3 1\nd contact * 1 3\nd contact +0 1 2\nc contact +20 1 2 5\n", want: "1-2 20 30", rates: []units.Rate{40}, notice: "changed or deleted by a later command: 3"},
	{text: "@ +100\n@ 0\na contact +0 +9 1 2 1 0.5\na contact +5 -1 1 3 1\nq\na contact +0 +99 1 4 1\n", want: "1-2 0 9, 1-3 5 9", notice: "confidence below 1"},
	{text: "a contact +0 +9 1 2 1 0\na contact +0 +9 1 3 0\na contact +0 +9 1 4 1\n", want: "1-4 0 9", notice: "rate of 0"},
	{text: rows(1200, func(int) string { return "a range +0 +9 1 2 1" }) + "a contact +0 +9 1 2 1\n", format: "ion", want: "1-2 0 9"},
	{text: "a contact +0 +9 1 2 1\na contact +5 +5 1 3 1\n", want: "1-2 0 9", notice: "end as they start were skipped: 1"},
	{text: "a contact +0 +9 1 2\u00ad 1\na contact +5 +20 1 2 1\n", want: "1-2 0 20"},
	{text: "a contact +0 +9 1 2 fast\n", refusal: `t.txt:1: rate "fast"`},
	{text: "s loop 1\na contact +0 +9 1 2 1000 0.2 0 0\na contact +0 +9 1 3 0 0 0 0 =\n", format: "pons", rates: []units.Rate{1000, units.UnlimitedRate}, notice: "looping"},
	{text: "a fixed 1 2 1mbit 0 0 0\n", refusal: "the plan's length is not known"},
	{text: `[{"src":"a","dst":"b","fixed":true,"bw":"2kbit"},{"n1":1,"n2":2,"begin":5,"end":9.5}]`, format: "pons", want: "a-b 0 9.5, 1-2 5 9.5", rates: []units.Rate{2000, 0}},
	{text: `{"name":{"contacts":1},"contacts":[{"source":"1","dest":2,"startTime":0,"endTime":9,"rate":3},{"source":1,"dest":3,"startTime":0,"endTime":9,"rateBitsPerSec":0}]}`, rates: []units.Rate{3e6, units.UnlimitedRate}},
	{text: "{\"contacts\":[\n\n{\"source\":1}]}", refusal: `t.txt:3: the contact has no single value for "dest"`},
	{text: "{\"contacts\":[\n{\"source\":1},\n]}", refusal: "t.txt:3: this is not valid JSON"},
}

func TestPlans(t *testing.T) { checkAll(t, plans) }
