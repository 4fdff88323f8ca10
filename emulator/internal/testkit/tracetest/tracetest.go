// Package tracetest makes small traces for tests.
package tracetest

import (
	"testing"
	"time"

	"github.com/dtnemu/dtnemu/traces"
)

// Empty returns a trace whose first two nodes meet for its first second, and no others.
func Empty(t *testing.T, length time.Duration, names ...string) *traces.Trace {
	trace, err := traces.New(names, []traces.Contact{{A: 0, B: 1, End: time.Second}}, length)
	if err != nil {
		t.Fatal(err)
	}
	return trace
}
