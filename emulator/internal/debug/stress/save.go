package stress

import (
	"cmp"
	"context"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/dtnemu/dtnemu/emulator/internal/debug/sequence"
	"github.com/dtnemu/dtnemu/emulator/internal/run/observe"
)

// maxLog bounds the lines of a log, since an endless exchange can have millions.
const maxLog = 40_000

// Scenario returns the shrunk case as a scenario file, with the failure in a comment.
func (f *Failure) Scenario() []byte {
	return append([]byte("# "+strings.ReplaceAll(f.String(), "\n", "\n# ")+"\n"), f.Case.YAML()...)
}

// Save writes the shrunk case to stem.yaml, its log to stem.txt and its sequence diagram to stem.svg.
func (f *Failure) Save(ctx context.Context, stem string) error {
	var rows []sequence.Row
	record := func(e observe.Entry) {
		if len(rows) == maxLog {
			rows = slices.Replace(rows, maxLog/4, maxLog/2, sequence.Row{At: rows[maxLog/4].At, Text: "... events are left out here; dtnemu run --messages logs every frame ..."})
		}
		if e.Kind != observe.Sent {
			rows = append(rows, sequence.RowOf(e))
		}
	}
	if !isStuck(&f.Violation) {
		if _, err := f.Case.Run(ctx, record); err != nil {
			return err
		}
	}
	title := []string{fmt.Sprintf("%s breaks %s (seed %d)", f.Case.settings.Scheme.Label, f.Violation.Check, f.Seed), f.Violation.String()}
	if f.explored {
		title[0], _, _ = strings.Cut(f.Case.settings.Scheme.Label+": "+f.String(), "\n")
	}
	if err := os.MkdirAll(filepath.Dir(stem), 0o755); err != nil {
		return err
	}
	return cmp.Or(
		os.WriteFile(stem+".yaml", f.Scenario(), 0o644),
		os.WriteFile(stem+".txt", append(sequence.Log(rows), f.Violation.Stack...), 0o644),
		os.WriteFile(stem+".svg", sequence.Diagram{Title: title, Nodes: f.Case.names, Rows: rows}.SVG(), 0o644),
	)
}
