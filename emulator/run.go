// Package emulator makes one run: it wires trace, clock, actors and workload together, and observes them.
// It is for users who make runs from a program of their own.
package emulator

import (
	"context"

	"github.com/dtnemu/dtnemu/emulator/internal/run/engine"
	"github.com/dtnemu/dtnemu/emulator/result"
	"github.com/dtnemu/dtnemu/scenarios"
	"github.com/dtnemu/dtnemu/traces"
)

// Check reports settings that cannot work on the trace, without running them.
func Check(trace *traces.Trace, settings scenarios.Settings) error {
	_, err := engine.New(trace, settings)
	return err
}

// Run makes one run. An error means bad input or a cancelled context; a broken check is in the result.
func Run(ctx context.Context, trace *traces.Trace, settings scenarios.Settings) (*result.Run, error) {
	e, err := engine.Prepare(ctx, trace, settings)
	if err != nil {
		return nil, err
	}
	return e.Run(ctx)
}
