package traces_test

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/dtnemu/dtnemu/schemes/proptest"
	"github.com/dtnemu/dtnemu/schemes/units"
	"github.com/dtnemu/dtnemu/traces"
)

type record struct{ a, b, start, end int }

const ticks = 100

var someRecords = rapid.SliceOfN(rapid.Custom(func(t *rapid.T) record {
	start := rapid.IntRange(0, 70).Draw(t, "start")
	return record{rapid.IntRange(1, 5).Draw(t, "a"), rapid.IntRange(1, 5).Draw(t, "b"), start, start + rapid.IntRange(0, 12).Draw(t, "length")}
}), 1, 40)

// byTicks spells the contacts that it finds by asking, for every second, whether a pair is in contact.
func byTicks(nodes int, inContact func(a, b, tick int) bool) (spelt string, first, last int) {
	var items []string
	for tick := range ticks {
		for a := 1; a <= nodes; a++ {
			for b := a + 1; b <= nodes; b++ {
				if !inContact(a, b, tick) || inContact(a, b, tick-1) {
					continue
				}
				end := tick
				for inContact(a, b, end) {
					end++
				}
				items = append(items, fmt.Sprintf("%d-%d %d %d", a, b, tick, end))
				if len(items) == 1 {
					first = tick
				}
				last = max(last, end)
			}
		}
	}
	return strings.Join(items, ", "), first, last
}

func covers(records []record, minDuration int) func(a, b, tick int) bool {
	return func(a, b, tick int) bool {
		return slices.ContainsFunc(records, func(r record) bool {
			return min(r.a, r.b) == a && max(r.a, r.b) == b && r.start <= tick && tick < max(r.end, r.start+minDuration)
		})
	}
}

func seconds(n int) time.Duration { return time.Duration(n) * time.Second }

func compare(t *rapid.T, text string, o options, want string) *traces.Report {
	trace, report, err := read(text, o)
	switch {
	case want == "" && err != nil:
		return nil
	case err != nil:
		t.Fatalf("%v, want %s", err, want)
	case spell(trace) != want || flaw(trace) != "" || trace.Contacts[0].Start != 0:
		t.Fatalf("got %s (%s), want %s", spell(trace), flaw(trace), want)
	}
	if kept := report.Records - report.SelfContacts - report.Joined - report.NoDuration - report.OutsideCut; kept != len(trace.Contacts) {
		t.Fatalf("%+v does not add up to %d contacts", report, len(trace.Contacts))
	}
	return report
}

func TestNormalisingAgreesWithTicks(t *testing.T) {
	proptest.Check(t, func(t *rapid.T) {
		records, nodes := someRecords.Draw(t, "records"), rapid.IntRange(3, 5).Draw(t, "nodes")
		minDuration, from, length := rapid.IntRange(0, 8).Draw(t, "min"), rapid.IntRange(0, 20).Draw(t, "from"), rapid.IntRange(1, ticks).Draw(t, "length")
		inContact := covers(records, minDuration)
		_, first, _ := byTicks(nodes, inContact)
		want, _, _ := byTicks(nodes, func(a, b, tick int) bool {
			return tick >= first+from && tick < first+from+length && inContact(a, b, tick)
		})
		text := rows(len(records), func(i int) string { r := records[i]; return fmt.Sprint(r.a, r.b, r.start, r.end) })
		report := compare(t, text, options{
			Format: "intervals", Nodes: fmt.Sprint("1-", nodes), MinDuration: seconds(minDuration),
			From: units.Span{Duration: seconds(from)}, Until: units.Span{Duration: seconds(from + length)},
		}, want)
		if report != nil && report.Records+report.OtherNodes != len(records) {
			t.Fatalf("%+v does not add up to %d records", report, len(records))
		}
	})
}

func TestLinkEventsInAnyOrder(t *testing.T) {
	proptest.Check(t, func(t *rapid.T) {
		var records []record
		for _, r := range someRecords.Draw(t, "records") { // a direction's records may touch, but not overlap
			if !slices.ContainsFunc(records, func(s record) bool { return s.a == r.a && s.b == r.b && s.start < r.end && r.start < s.end }) {
				records = append(records, r)
			}
		}
		var lines []string
		for _, r := range records {
			lines = append(lines, fmt.Sprint(r.start, " CONN ", r.a, r.b, " up"), fmt.Sprint(r.end, " CONN ", r.a, r.b, " down"))
		}
		// The first two lines are out of order, whatever the others' order.
		text := "99 CONN 6 6 down\n0 CONN 6 6 up\n" + strings.Join(rapid.Permutation(lines).Draw(t, "lines"), "\n")
		want, _, _ := byTicks(5, covers(records, 3))
		compare(t, text, options{MinDuration: seconds(3)}, want)
	})
}

func TestPositionsAgreeWithDistances(t *testing.T) {
	proptest.Check(t, func(t *rapid.T) {
		const nodes, steps = 5, 8
		var at [steps][nodes + 1][2]int
		var lines []string
		for step := range steps {
			for node := 1; node <= nodes; node++ {
				if step > 0 && step < steps-1 && rapid.Bool().Draw(t, "silent") {
					at[step][node] = at[step-1][node]
					continue
				}
				at[step][node] = [2]int{rapid.IntRange(-9, 9).Draw(t, "x"), rapid.IntRange(-9, 9).Draw(t, "y")}
				lines = append(lines, fmt.Sprint(step, node, at[step][node][0], at[step][node][1]))
			}
		}
		want, _, _ := byTicks(nodes, func(a, b, tick int) bool {
			if tick < 0 || tick >= steps-1 {
				return false
			}
			dx, dy := at[tick][a][0]-at[tick][b][0], at[tick][a][1]-at[tick][b][1]
			return dx*dx+dy*dy <= 25
		})
		compare(t, strings.Join(rapid.Permutation(lines).Draw(t, "lines"), "\n"), options{Range: 5}, want)
	})
}

func TestRoundTrips(t *testing.T) {
	proptest.Check(t, func(t *rapid.T) {
		to, name := "csv", rapid.StringMatching(`[a-cé0-9#%,;|"'=./:-]([a-c0-9 #,;"]{0,6}[a-c0-9"])?`)
		if rapid.Bool().Draw(t, "one") {
			to, name = "one", rapid.StringMatching(`p[1-9][0-9]{0,3}`)
		}
		names := rapid.SliceOfNDistinct(name, 5, 5, rapid.ID).Draw(t, "names")
		tick := time.Duration(rapid.Int64Range(1, 1e13).Draw(t, "tick"))
		contacts := []traces.Contact{{A: 0, B: 1, End: tick}}
		for _, r := range someRecords.Draw(t, "records") {
			contacts = append(contacts, traces.Contact{A: traces.NodeID(r.a - 1), B: traces.NodeID(r.b - 1), Start: time.Duration(r.start) * tick, End: time.Duration(r.end) * tick})
		}
		trace, err := traces.New(names, contacts, 0)
		if err != nil {
			t.Fatal(err)
		}
		trace.Origin = time.Duration(rapid.Int64Range(-1e12, 2e18).Draw(t, "origin"))
		var text strings.Builder
		if to == "csv" {
			err = trace.WriteCSV(&text)
		} else {
			_, _, err = trace.WriteONE(&text, false)
		}
		if err != nil {
			t.Fatal(err)
		}
		compare(t, text.String(), options{}, spell(trace))
	})
}

func TestWriteONE(t *testing.T) {
	for text, want := range map[string]string{
		"p3 p7 10 20.5\np7 p9 20.5 30\n": "10 false\n10 CONN p3 p7 up\n20.5 CONN p3 p7 down\n20.5 CONN p7 p9 up\n30 CONN p7 p9 down\n",
		"p1 q1 10 20\n":                  "2 true\n# node 0 is \"p1\"\n# node 1 is \"q1\"\n10 CONN 0 1 up\n20 CONN 0 1 down\n",
		"0a:1 b 10 20\n":                 "2 true\n# node 0 is \"0a:1\"\n# node 1 is \"b\"\n10 CONN 0 1 up\n20 CONN 0 1 down\n",
	} {
		trace, _ := mustRead(t, text, options{})
		var out strings.Builder
		hosts, renumbered, err := trace.WriteONE(&out, false)
		if got := fmt.Sprintln(hosts, renumbered) + out.String(); got != want || err != nil {
			t.Errorf("got %q and %v, want %q", got, err, want)
		}
	}
}

// Many pairs at once make join forget closed contacts, which must not lose an open one.
func TestJoinAmongManyPairs(t *testing.T) {
	const pairs = 20_000
	text := "x y 0 50000\nx y 50000 50001\n" + rows(pairs, func(i int) string { return fmt.Sprint(i, i+1, i, i+1) })
	if trace, report := mustRead(t, text, options{Format: "intervals"}); len(trace.Contacts) != pairs+1 || report.Joined != 1 {
		t.Errorf("got %d contacts, with %d joined", len(trace.Contacts), report.Joined)
	}
}

func TestCut(t *testing.T) {
	whole, _ := mustRead(t, "1 2 100 110\n2 3 140 160\n1 3 170 200\n", options{})
	cut, _, err := whole.Apply(options{From: units.Span{Percent: 20}, Until: units.Span{Percent: 65}})
	if err != nil {
		t.Fatal(err)
	}
	if spell(cut) != "2-3 140 160" || cut.Origin != seconds(140) || cut.Length != seconds(25) || len(cut.Names) != 3 {
		t.Errorf("got %+v", cut)
	}
	if len(whole.Contacts) != 3 || whole.Contacts[0].End != seconds(10) || whole.Hash() == cut.Hash() {
		t.Errorf("the whole trace changed to %+v", whole)
	}
	for want, o := range map[string]options{
		"the trace ends 100s after":    {From: units.Span{Duration: time.Hour}},
		"must lie before until":        {From: units.Span{Percent: 50}, Until: units.Span{Duration: time.Second}},
		"no contact from 20s until 30": {From: units.Span{Percent: 20}, Until: units.Span{Percent: 30}},
		"min_duration must":            {MinDuration: -1},
	} {
		_, _, err := whole.Apply(o)
		wantError(t, err, want)
	}
}

func TestNew(t *testing.T) {
	names, contacts := []string{"p10", "idle", "p2"}, []traces.Contact{{A: 0, B: 2, Start: seconds(5), End: seconds(9)}}
	trace, err := traces.New(names, contacts, time.Minute)
	if err != nil {
		t.Fatal(err)
	}
	if spell(trace) != "p2-p10 5 9" || trace.Origin != 0 || trace.Length != time.Minute || len(trace.Names) != 3 || contacts[0].A != 0 {
		t.Errorf("got %+v", trace)
	}
	_, err = traces.New(names, contacts, time.Second)
	wantError(t, err, "after the trace's end")
	_, err = traces.New(names[:2], contacts, 0)
	wantError(t, err, "there are 2 nodes")
	_, err = traces.New([]string{"a", "a"}, nil, 0)
	wantError(t, err, "is repeated")
}

func TestSelect(t *testing.T) {
	trace, err := traces.New(strings.Fields("10 1 2 7 p7 p10 p2 1-2 bus-1 bus-3"), nil, 0)
	if err != nil {
		t.Fatal(err)
	}
	for spec, want := range map[string]string{
		"1-7": "1 2 7", "p7, 10,10": "10 p7", "p2-p7": "p2 p7", "p3-10": "p7 p10", "1-2": "1-2", "bus-1-bus-9": "bus-1 bus-3",
		"3": "", "3-6": "", "7-1": "", "P7": "", ",": "",
	} {
		ids, err := trace.Select(spec)
		var got []string
		for _, id := range ids {
			got = append(got, trace.Names[id])
		}
		if strings.Join(got, " ") != want || (err != nil) != (want == "") {
			t.Errorf("%q selects %q and gives %v, want %q", spec, got, err, want)
		}
	}
}

func TestHashIgnoresTheFilesForm(t *testing.T) {
	hash := func(text string) string { trace, _ := mustRead(t, text, options{}); return trace.Hash() }
	if hash("1 2 10 20\n") != hash("10 CONN 2 1 up\n20 CONN 2 1 down\n") {
		t.Error("the same contacts have two hashes")
	}
	for _, other := range []string{"1 3 10 20\n", "1 2 11 21\n", "1 2 10 21\n"} {
		if hash(other) == hash("1 2 10 20\n") {
			t.Errorf("%q has the same hash", other)
		}
	}
}

func TestDescribe(t *testing.T) {
	trace, _ := mustRead(t, "1 2 100 110\n1 2 130 150\n2 3 100 160\n1 2 190 200\n", options{})
	s := traces.Describe(trace)
	got := []float64{
		float64(s.Pairs), s.StartSeconds, s.EndSeconds, s.ContactTime.Mean, s.ContactTime.Percentiles[50], s.ContactTime.Percentiles[51],
		s.InterContactTime.Mean, s.InterContactTime.Percentiles[0], s.ContactsPerNode.Percentiles[100], s.PeersPerNode.Percentiles[100],
		math.Round(s.ContactsPerNodePerDay), s.BinSeconds, float64(len(s.Activity)), float64(s.Activity[0]), float64(s.Activity[90]),
	}
	if want := []float64{2, 100, 200, 25, 10, 20, 30, 20, 4, 2, 2304, 1, 100, 2, 1}; !slices.Equal(got, want) {
		t.Errorf("got  %v\nwant %v", got, want)
	}
}

// A hub meets each of 29 nodes every three hours: 1-exp(-1/3) is 28% in an hour. The cap of a tenth then binds.
func TestSuggest(t *testing.T) {
	trace, _ := mustRead(t, rows(29*40, func(i int) string { return fmt.Sprint("hub ", i%29, i/29*10800, i/29*10800+9000) }), options{})
	if got, want := traces.Suggest(trace), (traces.Suggestions{Horizon: time.Hour, Centrals: 3}); got != want {
		t.Errorf("got %+v, want %+v", got, want)
	}
}
