package traces

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/dtnemu/dtnemu/schemes/units"
	"github.com/dtnemu/dtnemu/traces/nearest"
)

// The largest trace that is read or generated.
const (
	MaxNodes    = 100_000
	MaxContacts = 100_000_000
)

// maxLength keeps the sum of two offsets from overflowing.
const maxLength = 100 * 365 * units.Day

// Options says how to read a trace and which part of it to keep. The zero value detects the format and keeps all.
type Options struct {
	// Format is intervals, one, sociopatterns, haggle, ion, hdtn, pons, positions, gps, sumo, ns2 or bonnmotion.
	Format string
	// Columns says what each column of a table holds, in order ("start,end,-,a,b"),
	// or by heading or number ("a=caller,b=callee,start=3,duration=4").
	Columns string
	// TimeUnit is the unit of times written as bare numbers. Zero means seconds.
	TimeUnit time.Duration
	// Range is the radio range for a file of movement, in the unit of its coordinates, or in metres if they are degrees.
	Range float64
	// MaxGap is how long a sampled node may go unseen before it has left. Zero means the format's own rule.
	MaxGap time.Duration
	// SkipBadRows drops and counts the rows that would otherwise stop the file.
	SkipBadRows bool
	// FirstDown ends a link at its first down in either direction, as The ONE does.
	FirstDown bool
	// Nodes keeps only these nodes, written as for [Trace.Select].
	Nodes string
	// MinDuration extends each shorter record to this length.
	MinDuration time.Duration
	// From and Until cut the normalised trace. A zero Until is the trace's end.
	From, Until units.Span
	// Thin is the probability with which each contact is then kept. Zero keeps all.
	Thin float64
	// ThinSeed decides which contacts Thin keeps. Zero means 1.
	ThinSeed units.Seed
}

func (o Options) validate() error {
	var names []string
	for _, f := range formats {
		names = append(names, f.name)
	}
	slices.Sort(names)
	switch {
	case o.Format != "" && !slices.Contains(names, o.Format):
		return unknownName("format", o.Format, names...)
	case o.MinDuration < 0 || o.MinDuration > maxLength:
		return errors.New("min_duration must lie between 0s and 100 years")
	case !(o.Thin >= 0 && o.Thin <= 1):
		return errors.New("thin is the probability of keeping a contact, above 0 and at most 1")
	case o.ThinSeed != 0 && o.Thin == 0:
		return errors.New("thin_seed goes only with thin")
	case o.MaxGap < 0 || o.MaxGap > maxLength:
		return errors.New("max_gap must lie between 0s and 100 years")
	case o.TimeUnit < 0:
		return errors.New("time_unit must be positive")
	case !(o.Range >= 0) || math.IsInf(o.Range, 0):
		return errors.New("range must be a positive distance")
	}
	for _, s := range []units.Span{o.From, o.Until} {
		if s.Duration < 0 || !(s.Percent >= 0 && s.Percent <= 100) {
			return errors.New("from and until must be offsets from the first contact, or percentages up to 100%")
		}
	}
	return nil
}

func unknownName(kind, name string, known ...string) error {
	return fmt.Errorf("unknown %s %q; %s", kind, name, nearest.Hint(name, known))
}
