package emutest

import (
	"fmt"
	"strings"
	"testing"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/messaging"
)

// recorder is a test whose errors do not fail the real one.
type recorder struct {
	testing.TB
	errors string
}

func (r *recorder) Error(args ...any)                 { r.errors += fmt.Sprint(args...) }
func (r *recorder) Errorf(format string, args ...any) { r.errors += fmt.Sprintf(format, args...) }

func TestStressFailsOnlyTheSchemeThatIsWrong(t *testing.T) {
	idle := schemes.Define(schemes.Spec[struct{}]{
		Name: "idle", Workload: schemes.Messages, New: func(schemes.Node, struct{}) schemes.Scheme { return schemes.Base{} },
	})
	r := &recorder{TB: t}
	Stress(r, 1, messaging.Schemes()[0], idle)
	if !strings.HasPrefix(r.errors, "idle: FAILED") || !strings.Contains(r.errors, "{name: idle}") || strings.Contains(r.errors, "direct") {
		t.Errorf("want idle's verdict and its shrunk scenario, got\n%s", r.errors)
	}
}
