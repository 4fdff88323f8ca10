package stress

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"github.com/dtnemu/dtnemu/emulator/internal/observe"
)

// Scenario returns the shrunk case as a scenario file, with the failure in a comment.
func (f *Failure) Scenario() []byte {
	return append([]byte("# "+strings.ReplaceAll(f.String(), "\n", "\n# ")+"\n"), f.Case.YAML()...)
}

// Save writes the shrunk case to stem.yaml and its log to stem.txt.
func (f *Failure) Save(ctx context.Context, stem string) error {
	var log []byte
	r, err := f.Case.Run(ctx, func(e observe.Entry) {
		if e.Kind != observe.Sent {
			log = fmt.Appendf(log, "%v %v\n", e.At, e)
		}
	})
	if err != nil {
		return err
	}
	if r.Failed() {
		log = append(log, r.Violations[0].Stack...)
	}
	if err := os.MkdirAll(filepath.Dir(stem), 0o755); err != nil {
		return err
	}
	if err := os.WriteFile(stem+".yaml", f.Scenario(), 0o644); err != nil {
		return err
	}
	return os.WriteFile(stem+".txt", log, 0o644)
}
