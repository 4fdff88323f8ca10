package traces_test

import (
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/dtnemu/dtnemu/schemes/units"
	"github.com/dtnemu/dtnemu/traces"
	"github.com/dtnemu/dtnemu/traces/textfile"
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

// Detection sees only a file's first lines, so any stretch of a real trace must look like its format, or be refused.
func TestStretchesOfRealTracesAreNotMisread(t *testing.T) {
	for file, format := range map[string]string{
		"infocom05.dat.gz": "intervals", "infocom06.txt.gz": "intervals", "mit-reality.txt.gz": "intervals", "hospital.csv.gz": "sociopatterns",
	} {
		packed, err := textfile.Open(realTrace(t, file))
		if err != nil {
			t.Fatal(err)
		}
		text, err := io.ReadAll(packed)
		packed.Close()
		if err != nil {
			t.Fatal(err)
		}
		// Numbers for the roles make "t i j" look like "a b start end".
		lines := strings.Split(strings.NewReplacer("MED", "1", "NUR", "1500", "PAT", "2000", "ADM", "3000").Replace(strings.TrimSpace(string(text))), "\n")[1:]
		rng := units.Seed(1).Stream("stretches", file)
		refused := 0
		for i := range 400 {
			if i == 200 {
				rng.Shuffle(len(lines), func(i, j int) { lines[i], lines[j] = lines[j], lines[i] })
			}
			n := []int{2, 5, 20, 200}[i%4]
			stretch := strings.Join(lines[rng.IntN(len(lines)-n):][:n], "\n")
			_, report, err := read(stretch, traces.Options{MinDuration: time.Second})
			if err != nil {
				refused++
			} else if report.Format != format {
				t.Errorf("%s: read as %s:\n%.300s", file, report.Format, stretch)
			}
		}
		if limit := map[string]int{"intervals": 8, "sociopatterns": 200}[format]; refused > limit {
			t.Errorf("%s: %d of 400 stretches were refused", file, refused)
		}
	}
}
