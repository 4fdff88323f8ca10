package cli

import (
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"slices"

	"github.com/spf13/cobra"

	"github.com/dtnemu/dtnemu/emulator/internal/study/experiment"
	"github.com/dtnemu/dtnemu/emulator/result"
	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/units"
	"github.com/dtnemu/dtnemu/traces"
)

// storedRun is what the commands share that make a run of a result folder again.
type storedRun struct {
	registry   *schemes.Registry
	run, trace string
}

func (c *storedRun) addFlags(cmd *cobra.Command) {
	cmd.Flags().StringVar(&c.run, "run", "", "the `RUN`, as runs.csv names it")
	cmd.Flags().StringVar(&c.trace, "trace", "", "read the run's trace from `FILE`, if it has moved")
}

func (c *storedRun) open(dir string) (*experiment.Stored, error) {
	if c.run == "" {
		return nil, fmt.Errorf("--run is missing: name a run of %s", filepath.Join(dir, experiment.RunsFile))
	}
	stored, err := experiment.OpenRun(dir, c.run, c.registry)
	if err != nil {
		return nil, blame(err)
	}
	return stored, nil
}

func (c *storedRun) traceOf(ctx context.Context, stored *experiment.Stored) (*traces.Trace, error) {
	source := stored.Settings.Trace
	switch {
	case c.trace == "":
	case source.File == "":
		return nil, errors.New("--trace: the run's trace did not come from a file")
	default:
		source.File = c.trace
	}
	loaded, err := loadTrace(ctx, source)
	if ctx.Err() != nil {
		return nil, ctx.Err()
	}
	if err == nil && loaded.trace.Hash() != stored.Trace.Hash {
		if source.File == "" && !stored.SameBuild {
			return nil, c.differs(stored)
		}
		err = errors.New("its contacts are not those that the run was made on")
	}
	if err != nil && source.File != "" {
		err = fmt.Errorf("%w; give the run's own with --trace FILE", err)
	}
	if err != nil {
		return nil, fmt.Errorf("the trace of run %s (%s): %w", c.run, stored.Trace.Source, err)
	}
	return loaded.trace, nil
}

// verify refuses a run that has not gone as the stored one did. What a later version adds to a request may differ.
func (c *storedRun) verify(stored *experiment.Stored, again *result.Run) error {
	same := func(a, b result.Request) bool {
		return a.Name == b.Name && a.Item == b.Item && a.Created == b.Created && a.Deadline == b.Deadline && a.Answered == b.Answered
	}
	if again.Digest != stored.Result.Digest || !slices.EqualFunc(again.Requests, stored.Result.Requests, same) {
		return c.differs(stored)
	}
	return nil
}

func (c *storedRun) differs(stored *experiment.Stored) error {
	why := fmt.Sprintf("another build of dtnemu made it (version %s, build %s); use that one, or make the run again with 'dtnemu run'", stored.Version, stored.Build)
	if stored.SameBuild {
		why = "an input file has changed, or the scheme is not deterministic, which 'dtnemu stress' would show"
	}
	return failure{fmt.Errorf("run %s does not replay as it ran: %s", c.run, why)}
}

// timeFlags is a pair of flags that choose a part of a run.
type timeFlags struct{ prefix, from, until string }

// within returns the times in a trace. From is nil and until 0 for a flag that was not given.
func (f timeFlags) within(trace *traces.Trace) (from *schemes.Time, until schemes.Time, err error) {
	end := schemes.Time(trace.Length)
	if f.from != "" {
		span, err := units.ParseSpan(f.from)
		if err != nil {
			return nil, 0, fmt.Errorf("--%sfrom: %w", f.prefix, err)
		}
		from = new(schemes.Time(span.Of(trace.Length)))
		if *from < 0 || *from >= end {
			return nil, 0, fmt.Errorf("--%sfrom: %s lies outside the trace, which lasts %v", f.prefix, f.from, end)
		}
	}
	if f.until != "" {
		span, err := units.ParseSpan(f.until)
		if err != nil {
			return nil, 0, fmt.Errorf("--%suntil: %w", f.prefix, err)
		}
		until = min(end, schemes.Time(span.Of(trace.Length)))
		if until <= 0 || (from != nil && until <= *from) {
			return nil, 0, fmt.Errorf("--%suntil: %s is not after the start", f.prefix, f.until)
		}
	}
	return from, until, nil
}
