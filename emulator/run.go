// Package emulator makes one run: it wires trace, clock, actors and workload together, and observes them.
package emulator

import (
	"context"
	"errors"

	"github.com/dtnemu/dtnemu/emulator/result"
	"github.com/dtnemu/dtnemu/scenarios"
	"github.com/dtnemu/dtnemu/traces"
)

// Check reports settings that cannot work on the trace, without running them.
func Check(*traces.Trace, scenarios.Settings) error { return nil }

// Run makes one run. An error means bad input or a cancelled context; a broken check is in the result.
func Run(context.Context, *traces.Trace, scenarios.Settings) (*result.Run, error) {
	return nil, errors.New("the engine is not built yet")
}
