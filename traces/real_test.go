package traces_test

import (
	"os"
	"path/filepath"
	"testing"
	"time"

	"github.com/dtnemu/dtnemu/traces"
)

func realTrace(tb testing.TB, name string) string {
	tb.Helper()
	path := filepath.Join("..", "..", "shared", "traces", name)
	if _, err := os.Stat(path); err != nil {
		tb.Skipf("the real trace %s is not there; docs/traces.md says where to get it", path)
	}
	return path
}

func TestRealTraces(t *testing.T) {
	for _, c := range []struct {
		file, format, keep       string
		nodes, records, contacts int
		minDuration              time.Duration
		contactsThen             int
	}{
		{"infocom05.dat.gz", "intervals", "1-41", 41, 22459, 7377, 120 * time.Second, 15848},
		{"infocom06.txt.gz", "intervals", "21-98", 78, 113740, 46224, 120 * time.Second, 102291},
		{"cambridge.tsv.gz", "one", "", 36, 10641, 4565, 120 * time.Second, 7345},
		{"mit-reality.txt.gz", "intervals", "", 96, 102591, 39299, 300 * time.Second, 76727},
		{"hospital.csv.gz", "sociopatterns", "", 75, 32424, 14037, 20 * time.Second, 14037},
	} {
		t.Run(c.file, func(t *testing.T) {
			for minDuration, contacts := range map[time.Duration]int{0: c.contacts, c.minDuration: c.contactsThen} {
				trace, report, err := traces.Load(realTrace(t, c.file), traces.Options{Nodes: c.keep, MinDuration: minDuration})
				if err != nil {
					t.Fatal(err)
				}
				if report.Format != c.format || len(trace.Names) != c.nodes || report.Records != c.records || len(trace.Contacts) != contacts {
					t.Errorf("min_duration %v: %s, %d nodes, %d records, %d contacts; want %s, %d, %d, %d", minDuration,
						report.Format, len(trace.Names), report.Records, len(trace.Contacts), c.format, c.nodes, c.records, contacts)
				}
			}
		})
	}
}
