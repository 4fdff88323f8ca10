package stress

import (
	"context"
	"fmt"
	"reflect"
	"slices"
	"time"

	"github.com/dtnemu/dtnemu/emulator/internal/run/engine"
	"github.com/dtnemu/dtnemu/emulator/internal/run/observe"
	"github.com/dtnemu/dtnemu/emulator/result"
	"github.com/dtnemu/dtnemu/scenarios"
	"github.com/dtnemu/dtnemu/schemes/units"
	"github.com/dtnemu/dtnemu/traces"
)

// Deterministic is the check that a case gives the same result each time.
const Deterministic = "deterministic"

// samples is enough to exercise the timeline, which nobody reads here.
const samples = 4

// Case is one run that needs no file. Cases share slices, so nobody may change those.
type Case struct {
	network
	// given, unless nil, is the trace of the settings, and stands in for the network's contacts.
	given *traces.Trace
	// settings otherwise has a script, and no trace.
	settings scenarios.Settings
}

// network is a trace whose nodes can be taken out, because its contacts go by name.
type network struct {
	names    []string
	contacts []contact
	length   time.Duration
}

type contact struct {
	a, b       string
	start, end time.Duration
	// rate is 0 for the scenario's.
	rate units.Rate
}

func (n network) trace() (*traces.Trace, error) {
	id := func(name string) traces.NodeID { return traces.NodeID(slices.Index(n.names, name)) }
	contacts, rates := make([]traces.Contact, len(n.contacts)), make([]units.Rate, len(n.contacts))
	for i, c := range n.contacts {
		contacts[i], rates[i] = traces.Contact{A: id(c.a), B: id(c.b), Start: c.start, End: c.end}, c.rate
	}
	return traces.NewWithRates(n.names, contacts, rates, n.length)
}

// Size counts what a case is made of.
type Size struct{ Nodes, Contacts, Faults, Steps int }

// Size returns the case's size.
func (c Case) Size() Size {
	return Size{len(c.names), len(c.contacts), len(c.settings.Faults), len(c.settings.Workload.Script)}
}

// YAML returns the case as a scenario.
func (c Case) YAML() []byte {
	s := c.settings
	if c.given != nil {
		return s.YAML()
	}
	s.Trace = scenarios.Trace{Names: c.names, Length: c.length}
	for _, k := range c.contacts {
		line := fmt.Sprintf("%s %s %s %s", k.a, k.b, units.FormatDuration(k.start), units.FormatDuration(k.end))
		if k.rate > 0 {
			line += " " + k.rate.String()
		}
		s.Trace.Contacts = append(s.Trace.Contacts, line)
	}
	return s.YAML()
}

// Run makes the run. An error means a cancelled context, or settings that the scheme refuses. Record may be nil.
func (c Case) Run(ctx context.Context, record func(observe.Entry)) (*result.Run, error) {
	return c.run(ctx, func(e *engine.Engine) { e.Record = record })
}

func (c Case) run(ctx context.Context, adjust func(*engine.Engine)) (*result.Run, error) {
	trace, err := c.given, error(nil)
	if trace == nil {
		if trace, err = c.trace(); err != nil {
			return nil, err
		}
	}
	e, err := engine.Prepare(ctx, trace, c.settings)
	if err != nil {
		return nil, err
	}
	e.Samples = samples
	adjust(e)
	return e.Run(ctx)
}

// repeat makes the run again, and returns a violation if the outcome is not that of the first time.
// The nodes now work side by side and in another order, so state that they share shows.
// A run that passed is now made without the protocol checks, as a study would be, which must change nothing.
func (c Case) repeat(ctx context.Context, first *result.Run) (*result.Violation, error) {
	if !first.Failed() {
		c.settings.Checks = scenarios.BasicChecks
		c.settings.Calm = units.Span{}
	}
	second, err := c.run(ctx, func(e *engine.Engine) { e.StandardActors = true })
	if err != nil {
		return nil, err
	}
	sameViolation := func(a, b result.Violation) bool { return a.Check == b.Check && a.Node == b.Node && a.At == b.At }
	v := &result.Violation{Check: Deterministic, At: units.Time(c.length)}
	switch {
	case first.Digest != second.Digest:
		v.Message = "two runs of the same seed delivered different frames"
	case !slices.EqualFunc(first.Violations, second.Violations, sameViolation):
		v.Message = "two runs of the same seed broke different checks"
	case !reflect.DeepEqual(first.Metrics, second.Metrics):
		v.Message = "two runs of the same seed gave different metrics"
	default:
		return nil, nil
	}
	return v, nil
}
