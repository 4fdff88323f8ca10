package emulator_test

import (
	"encoding/csv"
	"fmt"
	"math"
	"os"
	"strconv"
	"testing"

	"github.com/dtnemu/dtnemu/emulator/internal/testkit/realdata"
	"github.com/dtnemu/dtnemu/schemes/units"
)

func infocom06(tb testing.TB) string {
	return fmt.Sprintf("trace: {file: %q, nodes: 21-98, min_duration: 120s}\n", realdata.Path(tb, "traces/infocom06.txt.gz"))
}

// referenceWork is 1,000 messages whose earliest arrivals were computed apart from dtnemu.
func referenceWork(tb testing.TB, work, scheme string) string {
	trace, ttl := infocom06(tb), "6h"
	if work == "cambridge" {
		trace, ttl = fmt.Sprintf("trace: {file: %q, min_duration: 120s}\n", realdata.Path(tb, "traces/cambridge.tsv.gz")), "24h"
	}
	return trace + fmt.Sprintf("link: {rate: unlimited}\nworkload: {ttl: %s, file: %q}\nschemes: [%s]",
		ttl, realdata.Path(tb, "reference/"+work+"-messages.txt"), scheme)
}

func arrivals(t *testing.T, work string) map[string][]string {
	file, err := os.Open(realdata.Path(t, "reference/"+work+"-arrivals.csv"))
	if err != nil {
		t.Fatal(err)
	}
	defer file.Close()
	rows, err := csv.NewReader(file).ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	byName := map[string][]string{}
	for _, row := range rows[1:] {
		byName[row[0]] = row[1:]
	}
	return byName
}

func TestMessagesArriveAtTheirEarliestTimes(t *testing.T) {
	for _, work := range []string{"cambridge", "infocom06"} {
		for column, scheme := range []string{"epidemic", "direct"} {
			t.Run(work+"/"+scheme, func(t *testing.T) {
				trace, settings := load(t, referenceWork(t, work, scheme))
				want, requests := arrivals(t, work), run(t, trace, settings).Requests
				if len(requests) != len(want) {
					t.Fatalf("%d requests, want %d", len(requests), len(want))
				}
				for _, r := range requests {
					earliest, err := strconv.ParseFloat(want[r.Name][column], 64)
					got := r.Answered.Add(trace.Origin).Seconds()
					if arrives := err == nil; arrives != (r.Answered != units.Never) || (arrives && math.Abs(got-earliest) > 0.1) {
						t.Errorf("%s arrived at %v, want %q", r.Name, r.Answered.Add(trace.Origin), want[r.Name][column])
					}
					if r.Possible != (want[r.Name][0] != "") {
						t.Errorf("%s: the bound says possible = %v", r.Name, r.Possible)
					}
				}
			})
		}
	}
}

func TestSuccessIsNearTheONEs(t *testing.T) {
	for scheme, want := range map[string]float64{"prophet": 0.612, "spray-and-wait": 0.565} {
		trace, settings := load(t, referenceWork(t, "cambridge", scheme))
		if got := metric(t, run(t, trace, settings), "success_ratio"); math.Abs(got-want) > 0.03 {
			t.Errorf("%s delivers %.3f, and The ONE %.3f", scheme, got, want)
		}
	}
}
