// Package stress looks for bugs in schemes. Each seed makes a small network with
// faults and tight resources, followed by a calm phase in which liveness is
// checked. A failure is shrunk to a small scenario that needs no other file.
package stress

import (
	"context"
	"fmt"
	"math"
	"runtime"
	"slices"

	"golang.org/x/sync/errgroup"

	"github.com/dtnemu/dtnemu/emulator/result"
	"github.com/dtnemu/dtnemu/scenarios"
	"github.com/dtnemu/dtnemu/schemes/units"
)

const (
	// One seed in repeatEvery runs twice.
	repeatEvery = 4
	// batch is the number of seeds whose results are held at a time.
	batch = 256
)

// Options says which seeds to try.
type Options struct {
	First units.Seed
	Seeds int
	// Workers is the number of runs at a time, or 0 for one for each core.
	Workers int
	// Finished, unless nil, is called after each seed, from several goroutines at once.
	Finished func()
}

// Verdict is what the seeds showed of one subject. It does not depend on the number of workers.
type Verdict struct {
	Subject
	// Ran counts the seeds that ran, Failed those of them that broke a check, and Refused those that could not run.
	Ran, Failed, Refused int
	// Refusal is the first reason why one could not.
	Refusal error
	// Requests and Answered leave out the seeds that failed.
	Requests, Answered int
	// Coverage counts the seeds that exercised each message type, check and kind of fault.
	Coverage result.Coverage
	// Failures has an entry for each check that was broken.
	Failures []*Failure
}

// Failure is a check that some seeds broke.
type Failure struct {
	// Seed is the one of them that took the fewest frames, which is the quickest to shrink.
	Seed   units.Seed
	Seeds  int
	frames int64
	// Case is that seed's, shrunk from the Original size, and Violation is what it shows.
	Case      Case
	Original  Size
	Violation result.Violation
}

// trial is the outcome of one seed.
type trial struct {
	run       *result.Run
	refusal   error
	repeated  bool
	violation *result.Violation
}

// Test tries the seeds on a subject, and shrinks what fails. Its only error is the context's.
func Test(ctx context.Context, s Subject, o Options) (*Verdict, error) {
	v := &Verdict{Subject: s}
	for _, kind := range scenarios.FaultKinds() {
		v.Coverage.Faults = append(v.Coverage.Faults, result.Count{Name: string(kind.Defaults.Kind)})
	}
	for done := 0; done < o.Seeds && ctx.Err() == nil; done += batch {
		first, trials := o.First+units.Seed(done), make([]trial, min(batch, o.Seeds-done))
		o.each(ctx, len(trials), func(i int) {
			if trials[i] = s.try(ctx, first+units.Seed(i)); o.Finished != nil {
				o.Finished()
			}
		})
		for i := 0; i < len(trials) && ctx.Err() == nil; i++ {
			v.add(first+units.Seed(i), trials[i])
		}
	}
	o.each(ctx, len(v.Failures), func(i int) {
		f := v.Failures[i]
		c := s.Case(f.Seed)
		f.Original = c.Size()
		f.Case, f.Violation = shrink(ctx, c, f.Violation)
	})
	return v, ctx.Err()
}

func (o Options) each(ctx context.Context, n int, do func(i int)) {
	if o.Workers == 0 {
		o.Workers = runtime.GOMAXPROCS(0)
	}
	var group errgroup.Group
	group.SetLimit(o.Workers)
	for i := 0; i < n && ctx.Err() == nil; i++ {
		group.Go(func() error {
			do(i)
			return nil
		})
	}
	_ = group.Wait() // none returns an error
}

func (s Subject) try(ctx context.Context, seed units.Seed) (t trial) {
	c := s.Case(seed)
	if t.run, t.refusal = c.Run(ctx, nil); t.refusal != nil {
		return t
	}
	// A failure runs again too: if it is not deterministic, that is the first thing to know.
	if t.repeated = seed%repeatEvery == 1 || t.run.Failed(); t.repeated {
		t.violation, t.refusal = c.repeat(ctx, t.run)
	}
	if t.violation == nil && t.run.Failed() {
		t.violation = &t.run.Violations[0]
	}
	return t
}

func (v *Verdict) add(seed units.Seed, t trial) {
	if t.refusal != nil {
		if v.Refused++; v.Refusal == nil {
			v.Refusal = fmt.Errorf("seed %d: %w", seed, t.refusal)
		}
		return
	}
	v.Ran++
	tally(&v.Coverage.Messages, t.run.Coverage.Messages)
	tally(&v.Coverage.Checks, append(t.run.Coverage.Checks, result.Count{Name: Deterministic, Count: int64(count(t.repeated))}))
	tally(&v.Coverage.Faults, t.run.Coverage.Faults)
	if t.violation == nil {
		for _, r := range t.run.Requests {
			v.Requests++
			v.Answered += count(r.Answered != units.Never)
		}
		return
	}
	v.Failed++
	i := slices.IndexFunc(v.Failures, func(f *Failure) bool { return f.Violation.Check == t.violation.Check })
	if i < 0 {
		i, v.Failures = len(v.Failures), append(v.Failures, &Failure{frames: math.MaxInt64})
	}
	f := v.Failures[i]
	if f.Seeds++; frames(t.run) < f.frames {
		f.Seed, f.Violation, f.frames = seed, *t.violation, frames(t.run)
	}
}

// frames counts what a run delivered, as a measure of its work.
func frames(r *result.Run) (n int64) {
	for _, delivered := range r.Coverage.Messages {
		n += delivered.Count
	}
	return n
}

// tally adds one to the total of each name that a run exercised.
func tally(totals *[]result.Count, run []result.Count) {
	counted := map[string]bool{}
	for _, c := range run {
		i := slices.IndexFunc(*totals, func(total result.Count) bool { return total.Name == c.Name })
		if i < 0 {
			i, *totals = len(*totals), append(*totals, result.Count{Name: c.Name})
		}
		if c.Count > 0 && !counted[c.Name] {
			counted[c.Name] = true
			(*totals)[i].Count++
		}
	}
}
