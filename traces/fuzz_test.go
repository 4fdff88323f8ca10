package traces_test

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/dtnemu/dtnemu/traces"
)

// checkAnyText wants a refusal, or a normalised trace that survives being written and read.
func checkAnyText(t *testing.T, text string, o options) {
	trace, _, err := read(text, o)
	if err != nil {
		return
	}
	if flaw := flaw(trace); flaw != "" {
		t.Fatal(flaw)
	}
	traces.Describe(trace)
	traces.Suggest(trace)
	var csv strings.Builder
	if err := trace.WriteCSV(&csv); err != nil {
		t.Fatal(err)
	}
	if again, _ := mustRead(t, csv.String(), options{}); spell(again) != spell(trace) || !slices.Equal(ratesOf(again), ratesOf(trace)) {
		t.Errorf("%s came back as %s", spell(trace), spell(again))
	}
}

func FuzzRead(f *testing.F) {
	add := func(text string, o options) {
		if len(text) < 1000 {
			f.Add(text, o.Format, o.Columns, o.Range)
		}
	}
	for _, c := range forms {
		add(c.text, c.options)
	}
	for _, c := range refusals {
		add(c.text, c.options)
	}
	for _, c := range slices.Concat(tables, plans, movements) {
		add(c.text, c.options)
	}
	f.Fuzz(func(t *testing.T, text, format, columns string, radius float64) {
		checkAnyText(t, text, options{Format: format, Columns: columns, Range: radius})
	})
}

// fuzzFormat starts from every test input that is read as the format.
func fuzzFormat(f *testing.F, format string, radius float64) {
	for _, c := range slices.Concat(samples, plans, movements) {
		if c.file != "" {
			text, err := os.ReadFile(filepath.Join("testdata", c.file))
			if err != nil {
				f.Fatal(err)
			}
			c.text = string(text)
		}
		if _, report, err := read(c.text, c.options); err == nil && report.Format == format && len(c.text) < 1000 {
			f.Add(c.text, false)
		}
	}
	f.Fuzz(func(t *testing.T, text string, skip bool) {
		checkAnyText(t, text, options{Format: format, Range: radius, SkipBadRows: skip})
	})
}

func FuzzION(f *testing.F)        { fuzzFormat(f, "ion", 0) }
func FuzzHDTN(f *testing.F)       { fuzzFormat(f, "hdtn", 0) }
func FuzzPONS(f *testing.F)       { fuzzFormat(f, "pons", 0) }
func FuzzGPS(f *testing.F)        { fuzzFormat(f, "gps", 200) }
func FuzzSUMO(f *testing.F)       { fuzzFormat(f, "sumo", 20) }
func FuzzNs2(f *testing.F)        { fuzzFormat(f, "ns2", 20) }
func FuzzBonnMotion(f *testing.F) { fuzzFormat(f, "bonnmotion", 20) }
