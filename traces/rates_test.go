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

func ratesOf(t *traces.Trace) []units.Rate {
	rates := make([]units.Rate, len(t.Contacts))
	for i := range rates {
		rates[i] = t.Rate(i)
	}
	return rates
}

func TestRateColumn(t *testing.T) {
	const head = "a,b,start,end,"
	for _, c := range []struct {
		text    string
		options options
		want    []units.Rate
	}{
		{text: head + "rate\n3,2,15,40,2.1Mb/s\n1,2,10,20,1000\n1,3,50,60,\n1,4,70,80,unlimited\n", want: []units.Rate{1000, 2_100_000, 0, units.UnlimitedRate}},
		{text: head + "rate (kB/s)\n1,2,10,20,2.5\n1,3,10,20,8b/s\n", want: []units.Rate{20_000, 8}},
		{text: head + "rate_mbps\n1,2,10,20,2.3\n", want: []units.Rate{2_300_000}},
		{text: head + "rateBytesPerSec\n1,2,10,20,5\n", want: []units.Rate{40}},
		{text: head + "rate_of_loss\n1,2,10,20,5\n", want: []units.Rate{0}},
		{text: head + "speed [kbit/s]\n1,2,10,20,5\n", options: options{Columns: "rate=5"}, want: []units.Rate{5000}},
		{text: "1 2 10 20 5\n", options: options{Columns: "a,b,start,end,rate_kbps"}, want: []units.Rate{5000}},
		{text: "t,i,j,rate\n20,1,2,100\n40,1,2,300\n", want: []units.Rate{200}},
		{text: head + "rate\n1,2,0,10,0\n1,3,0,10,7\n", want: []units.Rate{7}},
		{text: head + "rate\n1,2,0,10,1000\n2,1,10,40,5000\n", want: []units.Rate{4000}},
		{text: head + "rate\n1,2,0,10,1000\n2,1,10,40,5000\n", options: options{Until: units.Span{Duration: 10 * time.Second}}, want: []units.Rate{1000}},
		{text: head + "rate\n1,2,0,10,1000\n2,1,10,40,unlimited\n", want: []units.Rate{1000}},
		{text: "a contact +0 +9 1 2 1000\na contact +0 +9 2 1 50\n", want: []units.Rate{400}},
	} {
		trace, _ := mustRead(t, c.text, c.options)
		if got := ratesOf(trace); !slices.Equal(got, c.want) || trace.HasRates() != (slices.Max(c.want) > 0) {
			t.Errorf("%q gave the rates %v, want %v", c.text, got, c.want)
		}
		var csv strings.Builder
		if err := trace.WriteCSV(&csv); err != nil {
			t.Fatal(err)
		}
		if again, _ := mustRead(t, csv.String(), options{}); !slices.Equal(ratesOf(again), c.want) {
			t.Errorf("%q came back with the rates %v", csv.String(), ratesOf(again))
		}
	}
	for cell, want := range map[string]string{"-5": "must be 0, or", "fast": "is not a number", "5mb/s": "ambiguous"} {
		_, _, err := read(head+"rate\n1,2,0,9,"+cell+"\n", options{})
		wantError(t, err, want)
	}
}

func TestRatesAreHashedAndRedrawn(t *testing.T) {
	hashes := map[string]bool{}
	for _, rate := range []string{"", "5", "6"} {
		trace, _ := mustRead(t, "a,b,start,end,rate\n1,2,0,9,"+rate+"\n", options{})
		hashes[trace.Hash()] = true
		if redrawn, err := trace.Redraw(2, time.Second, 1); err != nil || redrawn.Rate(0) != trace.Rate(0) {
			t.Errorf("redrawing lost the rate %q: %v", rate, err)
		}
	}
	if len(hashes) != 3 {
		t.Errorf("three traces have %d hashes", len(hashes))
	}
}

func TestRatesAgreeWithCountingEachSecond(t *testing.T) {
	proptest.Check(t, func(t *rapid.T) {
		text := "a,b,start,end,rate\n"
		var lowest [3][60]units.Rate // by the peer of node 0, and second
		for range rapid.IntRange(1, 12).Draw(t, "records") {
			peer, start := rapid.IntRange(1, 2).Draw(t, "peer"), rapid.IntRange(0, 40).Draw(t, "start")
			end, rate := start+rapid.IntRange(1, 15).Draw(t, "length"), units.Rate(rapid.IntRange(1, 1000).Draw(t, "rate"))
			text += fmt.Sprintf("%d,0,%d,%d,%d\n", peer, start, end, rate)
			for s := start; s < end; s++ {
				if lowest[peer][s] == 0 || rate < lowest[peer][s] {
					lowest[peer][s] = rate
				}
			}
		}
		from := time.Duration(rapid.IntRange(0, 9).Draw(t, "from")) * time.Second
		trace, _, err := read(text, options{From: units.Span{Duration: from}})
		if err != nil {
			t.Skip(err)
		}
		for i, c := range trace.Contacts {
			var sum units.Rate
			seconds := lowest[trace.Names[c.B][0]-'0'][(trace.Origin+c.Start)/time.Second : (trace.Origin+c.End)/time.Second]
			for _, rate := range seconds {
				sum += rate
			}
			if want := sum / units.Rate(len(seconds)); trace.Rate(i) != want {
				t.Fatalf("%v has the rate %v, want %v", c, trace.Rate(i), want)
			}
		}
	})
}

func TestThinning(t *testing.T) {
	const n = 4000
	text := "a,b,start,end,rate\n" + rows(n, func(i int) string { return fmt.Sprintf("1,2,%d,%d,%d", 100*i, 100*i+50, i+1) })
	whole, _ := mustRead(t, text, options{})
	kept := func(keep float64, seed units.Seed) []units.Rate {
		trace, report, err := whole.Apply(options{Thin: keep, ThinSeed: seed})
		if err != nil {
			t.Fatal(err)
		}
		if got := float64(len(trace.Contacts)); math.Abs(got-n*keep) > 4*math.Sqrt(n*keep*(1-keep)) || len(trace.Contacts)+report.Thinned != n {
			t.Errorf("a probability of %g kept %g and dropped %d", keep, got, report.Thinned)
		}
		for i, c := range trace.Contacts {
			if trace.Origin+c.Start != time.Duration(trace.Rate(i)-1)*100*time.Second {
				t.Fatalf("%v has the rate %v", c, trace.Rate(i))
			}
		}
		return ratesOf(trace)
	}
	few, more := kept(0.2, 7), kept(0.5, 7)
	if slices.ContainsFunc(few, func(r units.Rate) bool { return !slices.Contains(more, r) }) {
		t.Error("a lower probability did not keep a subset")
	}
	if !slices.Equal(few, kept(0.2, 7)) || slices.Equal(few, kept(0.2, 8)) {
		t.Error("the seed does not decide what is kept")
	}
}
