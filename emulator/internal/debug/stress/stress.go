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
	"sync"
	"sync/atomic"

	"github.com/cespare/xxhash/v2"

	"github.com/dtnemu/dtnemu/emulator/internal/run/engine"
	"github.com/dtnemu/dtnemu/emulator/result"
	"github.com/dtnemu/dtnemu/scenarios"
	"github.com/dtnemu/dtnemu/schemes/units"
)

const (
	// One seed in repeatEvery runs twice.
	repeatEvery = 4
	// batch is the number of seeds whose results are held at a time.
	batch = 64
)

// Options says which seeds to try.
type Options struct {
	First units.Seed
	Seeds int
	// Workers is the number of runs at a time, or 0 for one for each core.
	Workers int
	// Finished, unless nil, is called after each seed, from several goroutines at once.
	Finished func()
	// FailFast ends the test with the first seed that fails, and NoShrink leaves a failure as it is.
	FailFast, NoShrink bool
}

// Verdict is what the seeds showed of one subject. It does not depend on the number of workers.
type Verdict struct {
	Subject
	// Ran counts the seeds that ran, Failed those of them that broke a check, and Refused those that could not run.
	Ran, Failed, Refused int
	// Variants counts the seeds that were drawn near one that reached a rare state.
	Variants int
	// Digest sums up the digests of the runs.
	Digest uint64
	// Stuck is whether a run that never ended has cut the test short.
	Stuck bool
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
	// Added holds the faults that an exploration has added to its scenario.
	Added    []scenarios.Fault
	explored bool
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
	g := guide{next: o.First}
	for done := 0; done < o.Seeds && ctx.Err() == nil && !v.Stuck && (!o.FailFast || v.Failed == 0); done += batch {
		seeds, alone := g.batch(min(batch, o.Seeds-done)), o.Seeds == 1
		for i, t := range o.tryAll(ctx, len(seeds), func(i int) trial { return s.Case(seeds[i]).try(ctx, alone || seeds[i]%repeatEvery == 1) }) {
			v.add(seeds[i], t)
			if t.run != nil {
				g.learn(seeds[i], t.run.Coverage.Rarities, v)
			}
		}
	}
	o.shrinkAll(ctx, v, func(f *Failure) Case { return s.Case(f.Seed) })
	return v, ctx.Err()
}

// tryAll returns the trials in their order. Each run that is stuck holds a core for good, so it is the last.
func (o Options) tryAll(ctx context.Context, n int, try func(i int) trial) []trial {
	trials := make([]trial, n)
	isLast := func(t trial) bool { return isStuck(t.violation) || (o.FailFast && t.violation != nil) }
	var over atomic.Bool
	o.each(ctx, n, func(i int) {
		if over.Load() {
			return
		}
		trials[i] = try(i)
		if isLast(trials[i]) {
			over.Store(true)
		}
		if o.Finished != nil {
			o.Finished()
		}
	})
	if ctx.Err() != nil {
		return nil
	}
	if i := slices.IndexFunc(trials, isLast); i >= 0 {
		return trials[:i+1]
	}
	return trials
}

func isStuck(v *result.Violation) bool { return v != nil && v.Check == engine.CallReturns }

func (o Options) shrinkAll(ctx context.Context, v *Verdict, caseOf func(*Failure) Case) {
	o.each(ctx, len(v.Failures), func(i int) {
		f := v.Failures[i]
		f.Case = caseOf(f)
		f.Original = f.Case.Size()
		if !v.Stuck && !o.NoShrink {
			f.Case, f.Violation = shrink(ctx, f.Case, f.Violation)
		}
	})
}

func (o Options) each(ctx context.Context, n int, do func(i int)) {
	if o.Workers == 0 {
		o.Workers = runtime.GOMAXPROCS(0)
	}
	var (
		taken   atomic.Int64
		working sync.WaitGroup
	)
	for range min(o.Workers, n) {
		working.Go(func() {
			for i := int(taken.Add(1)); i <= n && ctx.Err() == nil; i = int(taken.Add(1)) {
				do(i - 1)
			}
		})
	}
	working.Wait()
}

func (c Case) try(ctx context.Context, twice bool) (t trial) {
	t.run, t.refusal = c.Run(ctx, nil)
	if t.refusal != nil {
		return t
	}
	if t.run.Failed() && isStuck(&t.run.Violations[0]) {
		return trial{run: t.run, violation: &t.run.Violations[0]}
	}
	// A failure runs again too: if it is not deterministic, that is the first thing to know.
	t.repeated = twice || t.run.Failed()
	if t.repeated {
		t.violation, t.refusal = c.repeat(ctx, t.run)
	}
	if t.violation == nil && t.run.Failed() {
		t.violation = &t.run.Violations[0]
	}
	return t
}

func (v *Verdict) add(seed units.Seed, t trial) {
	if t.run == nil && t.refusal == nil {
		return // it was left out behind one that was stuck
	}
	if t.refusal != nil {
		v.Refused++
		if v.Refusal == nil {
			v.Refusal = fmt.Errorf("seed %d: %w", seed, t.refusal)
		}
		return
	}
	v.Ran++
	v.Variants += count(seed >= variantStep)
	v.Digest += xxhash.Sum64String(t.run.Digest)
	tally(&v.Coverage.Messages, t.run.Coverage.Messages)
	tally(&v.Coverage.Checks, append(t.run.Coverage.Checks, result.Count{Name: Deterministic, Count: int64(count(t.repeated))}))
	tally(&v.Coverage.Faults, t.run.Coverage.Faults)
	tally(&v.Coverage.Rarities, t.run.Coverage.Rarities)
	tally(&v.Coverage.Spared, t.run.Coverage.Spared)
	v.Stuck = v.Stuck || isStuck(t.violation)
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
	f.Seeds++
	if frames(t.run) < f.frames {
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
	for at, c := range run {
		i := slices.IndexFunc(*totals, func(total result.Count) bool { return total.Name == c.Name })
		if i < 0 {
			i, *totals = len(*totals), append(*totals, result.Count{Name: c.Name})
		}
		if c.Count > 0 && !slices.ContainsFunc(run[:at], func(twin result.Count) bool { return twin.Count > 0 && twin.Name == c.Name }) {
			(*totals)[i].Count++
		}
	}
}
