package cli

import (
	"context"
	"fmt"

	"github.com/dtnemu/dtnemu/emulator/internal/run/engine"
	"github.com/dtnemu/dtnemu/emulator/result"
	"github.com/dtnemu/dtnemu/scenarios"
	"github.com/dtnemu/dtnemu/traces"
)

// actorsFlag is the value of --actors.
type actorsFlag string

const (
	directActors   actorsFlag = "direct"
	standardActors actorsFlag = "standard"
)

func (a *actorsFlag) String() string { return string(*a) }
func (a *actorsFlag) Type() string   { return "string" }

func (a *actorsFlag) Set(text string) error {
	if *a = actorsFlag(text); *a != directActors && *a != standardActors {
		return fmt.Errorf("expected %s or %s, not %q", directActors, standardActors, text)
	}
	return nil
}

// run makes one run on these actors.
func (a *actorsFlag) run(ctx context.Context, trace *traces.Trace, settings scenarios.Settings) (*result.Run, error) {
	e, err := engine.Prepare(ctx, trace, settings)
	if err != nil {
		return nil, err
	}
	e.StandardActors = *a == standardActors
	return e.Run(ctx)
}
