package emulator_test

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"testing"

	"github.com/dtnemu/dtnemu/emulator"
)

// askedOnce is a context that is cancelled from the second time that it is asked.
type askedOnce struct {
	context.Context
	asked int
}

func (c *askedOnce) Err() error {
	c.asked++
	if c.asked > 1 {
		return context.Canceled
	}
	return nil
}

// What has been allocated shows whether a workload stopped early.
func TestMakingAWorkloadCanBeInterrupted(t *testing.T) {
	var events []byte
	for i := range 20_000 {
		events = fmt.Appendf(events, "1000 C M%d 1 2 100\n", i)
	}
	file := filepath.Join(t.TempDir(), "events.txt")
	if err := os.WriteFile(file, events, 0o666); err != nil {
		t.Fatal(err)
	}
	for name, scenario := range map[string]string{
		"queries":      "schemes: no-cache\nworkload: {lifetime: 10s}",
		"messages":     "schemes: direct\nworkload: {count: 100000, ttl: 1m}",
		"message file": "schemes: direct\nworkload: {ttl: 1m, file: '" + file + "'}",
		"refresh":      "schemes: passive\nworkload: {update_intervals: [1s]}",
		"download":     "schemes: no-cache-nc\nworkload: {packet_size: 1kB, access_point: {min_rate: 0.1, max_rate: 0.1}}",
	} {
		t.Run(name, func(t *testing.T) {
			trace, settings := load(t, "trace: {generate: {model: poisson, nodes: 10}}\n"+scenario)
			var before, after runtime.MemStats
			runtime.ReadMemStats(&before)
			_, err := emulator.Run(&askedOnce{Context: t.Context()}, trace, settings)
			runtime.ReadMemStats(&after)
			// A list may be given its whole room at once, which costs no time. Filling one takes many allocations, or growth.
			count, bytes := after.Mallocs-before.Mallocs, after.TotalAlloc-before.TotalAlloc
			if !errors.Is(err, context.Canceled) || count > 200 || name == "download" && bytes > 1<<20 {
				t.Errorf("%v after %d allocations of %d bytes", err, count, bytes)
			}
		})
	}
}
