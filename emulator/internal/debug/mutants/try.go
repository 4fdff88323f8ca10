package main

import (
	"context"
	"fmt"
	"runtime/debug"
	"time"

	"github.com/dtnemu/dtnemu/emulator/internal/debug/stress"
	"github.com/dtnemu/dtnemu/emulator/internal/run/engine"
	"github.com/dtnemu/dtnemu/emulator/internal/testkit/exchanges"
	"github.com/dtnemu/dtnemu/scenarios"
	"github.com/dtnemu/dtnemu/schemes/builtin"
)

// try stresses and then explores the schemes. It prints the first check that breaks, or else a digest of all runs.
func try(names []string, seeds int) error {
	debug.SetGCPercent(800) // the live heap is tiny
	engine.LookEvery = time.Second / 4
	registry, err := builtin.Registry()
	if err != nil {
		return err
	}
	ctx, digest := context.Background(), uint64(0)
	options := stress.Options{First: 1, Seeds: max(1, seeds/len(names)), Workers: 1, FailFast: true, NoShrink: true}
	found := func(by string, v *stress.Verdict) bool {
		digest = 31*digest + v.Digest
		if len(v.Failures) > 0 {
			fmt.Printf("found by %s of %s in run %d: %s\n", by, v.Name, v.Ran, v.Failures[0].Violation.Check)
		}
		return len(v.Failures) > 0
	}
	for _, name := range names {
		d, ok := registry.Lookup(name)
		if !ok {
			return fmt.Errorf("no scheme is called %s", name)
		}
		v, err := stress.Test(ctx, stress.Subject{Name: name, Scheme: scenarios.Scheme{Label: name, Definition: d, Params: d.Defaults}}, options)
		if err != nil || found("stress", v) {
			return err
		}
		options.First += 1000 // so that the schemes of one workload meet different networks
	}
	trace, settings, err := exchanges.Of(registry, names[0])
	if err != nil {
		return err
	}
	space, err := stress.NewSpace(ctx, names[0], trace, settings, 1, stress.DefaultLimit)
	if err != nil {
		return err
	}
	x, err := space.Explore(ctx, options)
	if err == nil && !found("explore", &x.Verdict) {
		fmt.Printf("digest %016x\n", digest)
	}
	return err
}
