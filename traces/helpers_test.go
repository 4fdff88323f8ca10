package traces_test

import (
	"cmp"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/dtnemu/dtnemu/schemes/units"
	"github.com/dtnemu/dtnemu/traces"
)

func read(text string, o traces.Options) (*traces.Trace, *traces.Report, error) {
	return traces.Read(strings.NewReader(text), "t.txt", o)
}

func mustRead(tb testing.TB, text string, o traces.Options) (*traces.Trace, *traces.Report) {
	tb.Helper()
	trace, report, err := read(text, o)
	if err != nil {
		tb.Fatal(err)
	}
	return trace, report
}

// spell writes the contacts in the file's own time, as "a-b 10 20, a-c 15 30".
func spell(t *traces.Trace) string {
	var items []string
	for _, c := range t.Contacts {
		items = append(items, fmt.Sprintf("%s-%s %s %s", t.Names[c.A], t.Names[c.B], units.FormatSeconds(t.Origin+c.Start), units.FormatSeconds(t.Origin+c.End)))
	}
	return strings.Join(items, ", ")
}

func writeFiles(tb testing.TB, files map[string]string) (folder string) {
	tb.Helper()
	folder = tb.TempDir()
	for name, text := range files {
		path := filepath.Join(folder, name)
		if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
			tb.Fatal(err)
		}
		if err := os.WriteFile(path, []byte(text), 0o666); err != nil {
			tb.Fatal(err)
		}
	}
	return folder
}

func wantError(tb testing.TB, err error, part string) {
	tb.Helper()
	if err == nil || !strings.Contains(err.Error(), part) {
		tb.Errorf("got the error %v, want one with %q", err, part)
	}
}

// flaw returns what keeps a trace from being normalised, or "".
func flaw(t *traces.Trace) string {
	ended := map[[2]traces.NodeID]int64{}
	for i, c := range t.Contacts {
		pair := [2]traces.NodeID{c.A, c.B}
		if end, met := ended[pair]; met && end >= int64(c.Start) {
			return fmt.Sprintf("%v overlaps or touches an earlier contact", c)
		}
		ended[pair] = int64(c.End)
		nodesFit := 0 <= c.A && c.A < c.B && int(c.B) < len(t.Names)
		timesFit := 0 <= c.Start && c.Start < c.End && c.End <= t.Length
		if !nodesFit || !timesFit {
			return fmt.Sprintf("%v is out of bounds", c)
		}
		if p := t.Contacts[max(i-1, 0)]; cmp.Or(cmp.Compare(p.Start, c.Start), cmp.Compare(p.A, c.A), cmp.Compare(p.B, c.B)) > 0 {
			return fmt.Sprintf("%v is out of order", c)
		}
	}
	for id, name := range t.Names {
		if found, ok := t.Lookup(name); !ok || int(found) != id {
			return fmt.Sprintf("the name %q is repeated or out of order", name)
		}
	}
	return ""
}
