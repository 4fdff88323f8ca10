package cli

import (
	"errors"
	"fmt"
	"strconv"
	"strings"
	"time"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/dtnemu/dtnemu/schemes/units"
	"github.com/dtnemu/dtnemu/traces"
)

func newTrace() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "trace",
		Short: "Describe, convert or generate a contact trace",
	}
	hintAtCommand(cmd)
	cmd.AddCommand(newTraceStats(), newTraceConvert(), newTraceGenerate())
	return cmd
}

func oneTrace(cmd *cobra.Command, args []string) error {
	if len(args) != 1 {
		return fmt.Errorf("trace %s takes one file, or - for standard input, but got %d arguments", cmd.Name(), len(args))
	}
	return nil
}

// quantityFlag is a flag whose value has a unit.
type quantityFlag[T comparable] struct {
	value *T
	kind  string
	parse func(string) (T, error)
	text  string
	// positive refuses a zero, which would pass for the default.
	positive bool
}

func (f *quantityFlag[T]) String() string { return f.text }
func (f *quantityFlag[T]) Type() string   { return f.kind }

func (f *quantityFlag[T]) Set(text string) (err error) {
	var zero T
	*f.value, err = f.parse(text)
	if err == nil && f.positive && *f.value == zero {
		return errors.New("it must be above zero")
	}
	f.text = text
	return err
}

func durationFlag(value *time.Duration, positive bool) *quantityFlag[time.Duration] {
	return &quantityFlag[time.Duration]{value: value, kind: "duration", parse: units.ParseDuration, positive: positive}
}

func spanFlag(value *units.Span, positive bool) *quantityFlag[units.Span] {
	return &quantityFlag[units.Span]{value: value, kind: "time", parse: units.ParseSpan, positive: positive}
}

func parseFloat(text string) (float64, error) { return strconv.ParseFloat(text, 64) }

func parseSeed(text string) (units.Seed, error) {
	seed, err := strconv.ParseUint(text, 10, 64)
	return units.Seed(seed), err
}

// addTraceFlags adds a flag for each of a scenario's keys that say how to read a trace.
func addTraceFlags(cmd *cobra.Command) *traces.Options {
	o, flags := new(traces.Options), cmd.Flags()
	flags.StringVar(&o.Nodes, "nodes", "", "keep only these names and ranges, such as 1-41,p7")
	flags.Var(durationFlag(&o.MinDuration, false), "min-duration", "widen shorter records to this length, such as 120s")
	flags.Var(spanFlag(&o.From, false), "from", "drop what lies before this offset or percentage")
	flags.Var(spanFlag(&o.Until, true), "until", "drop what lies after this offset or percentage")
	flags.Var(&quantityFlag[float64]{value: &o.Thin, kind: "probability", parse: parseFloat, positive: true}, "thin", "keep each contact with this probability")
	flags.Var(&quantityFlag[units.Seed]{value: &o.ThinSeed, kind: "seed", parse: parseSeed, positive: true}, "thin-seed", "seed of the thinning (default 1)")
	flags.StringVar(&o.Format, "format", "", "intervals, one, sociopatterns, haggle, ion, hdtn, pons, positions, gps, sumo, ns2 or bonnmotion (default detected)")
	flags.StringVar(&o.Columns, "columns", "", "what the columns hold, as in start,end,-,a,b or a=caller,b=callee")
	flags.Var(durationFlag(&o.TimeUnit, true), "time-unit", "unit of the file's times, such as 1ms (default 1s)")
	flags.Var(&quantityFlag[float64]{value: &o.Range, kind: "distance", parse: traces.ParseRange}, "range", "radio range, such as 50m, for a file of movement")
	flags.Var(durationFlag(&o.MaxGap, true), "max-gap", "time after which a node with no new position has left (default the format's)")
	flags.BoolVar(&o.SkipBadRows, "skip-bad-rows", false, "drop and count the rows that cannot be read")
	flags.BoolVar(&o.FirstDown, "first-down", false, "end a link at its first down in either direction, as The ONE does")
	// Notices name the scenario's keys, so min_duration works as a flag too.
	flags.SetNormalizeFunc(func(_ *pflag.FlagSet, name string) pflag.NormalizedName {
		return pflag.NormalizedName(strings.ReplaceAll(name, "_", "-"))
	})
	return o
}

// readTrace loads a trace and prints its notices.
func readTrace(cmd *cobra.Command, path string, o traces.Options) (t *traces.Trace, report *traces.Report, err error) {
	got, err := interruptible(cmd.Context(), func() (l loadedTrace, err error) {
		if path == "-" {
			l.trace, l.report, err = traces.Read(cmd.InOrStdin(), "standard input", o)
		} else {
			l.trace, l.report, err = traces.Load(path, o)
		}
		return l, err
	})
	if err != nil {
		return nil, nil, err
	}
	for _, notice := range got.report.Notices {
		notifier(cmd)("notice: %s", notice)
	}
	return got.trace, got.report, nil
}
