package engine

import (
	"context"
	"fmt"

	"github.com/dtnemu/dtnemu/emulator/internal/run/workload"
	"github.com/dtnemu/dtnemu/emulator/internal/run/workload/download"
	"github.com/dtnemu/dtnemu/emulator/internal/run/workload/messages"
	"github.com/dtnemu/dtnemu/emulator/internal/run/workload/queries"
	"github.com/dtnemu/dtnemu/emulator/internal/run/workload/refresh"
	"github.com/dtnemu/dtnemu/scenarios"
	"github.com/dtnemu/dtnemu/traces"
)

// NewPlan generates or checks the steps of a run's workload.
func NewPlan(ctx context.Context, trace *traces.Trace, settings scenarios.Settings) (*workload.Plan, error) {
	var kind workload.Kind
	switch p := settings.Workload.Params.(type) {
	case scenarios.Download:
		kind = download.New(p)
	case scenarios.Messages:
		kind = messages.New(p)
	case scenarios.Queries:
		kind = queries.New(p)
	case scenarios.Refresh:
		kind = refresh.New(p)
	default:
		return nil, fmt.Errorf("workload: unknown kind %T", p)
	}
	return workload.NewPlan(ctx, kind, trace, settings)
}
