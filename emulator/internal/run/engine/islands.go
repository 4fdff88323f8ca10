package engine

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"github.com/dtnemu/dtnemu/clock"
	"github.com/dtnemu/dtnemu/emulator/result"
	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/units"
)

const (
	// islandNodes is the size of a network from which islands are played ahead.
	islandNodes = 1000
	// A stretch has one new contact for so many nodes. With many more, the islands grow together.
	nodesPerContact = 8
	// maxCores is an estimate of where more would only wait for the observer. No more than two have been timed.
	maxCores = 8
)

func (e *Engine) suitsIslands() bool {
	worthIt := e.Cores > 0 && e.setup.Nodes >= islandNodes
	// A run that may be made twice cannot have listeners, and the witnesses' evidence cannot be kept.
	listened := e.Record != nil || e.Saw != nil || e.Gauges.Read != nil || e.setup.Audited
	// A crew has no part in what the clock keeps for the whole network.
	central := e.StandardActors || e.plan.Network.Shared() || e.batteries() != nil || e.faults.ActOnLinks()
	return worthIt && !listened && !central
}

func (e *Engine) islands(stretch int) *clock.Islands {
	var appointments []clock.Appointment
	for i := range e.plan.Steps {
		s := &e.plan.Steps[i]
		appointments = append(appointments, clock.Appointment{At: units.Time(s.At), Node: e.plan.Node(s.Node)})
	}
	for _, at := range e.sampleTimes() {
		appointments = append(appointments, clock.Appointment{At: at, Node: schemes.Nobody})
	}
	slices.SortFunc(appointments, func(a, b clock.Appointment) int { return cmp.Compare(a.At, b.At) })
	return &clock.Islands{Cores: min(e.Cores, maxCores), Stretch: stretch, Appointments: appointments, Keep: keep}
}

// runOnIslands makes the run again, in order, if it could not be finished. That includes one that
// has broken a check, since nodes have gone on past the violation and their meters show it.
func (e *Engine) runOnIslands(ctx context.Context) (*result.Run, error) {
	r, err := e.run(ctx, e.islands(e.setup.Nodes/nodesPerContact))
	failed := err == nil && r.Failed() && r.Violations[0].Check != CallReturns
	if !failed && !errors.Is(err, clock.ErrOvertaken) {
		return r, err
	}
	again, err := Prepare(ctx, e.given, e.settings)
	if err != nil {
		return nil, err
	}
	again.Progressed, again.NoOutcomes, again.Samples = e.Progressed, e.NoOutcomes, e.Samples
	*e = *again
	return e.run(ctx, nil)
}
