package emulator_test

import (
	"fmt"
	"runtime"
	"testing"

	"github.com/dtnemu/dtnemu/emulator/internal/testkit/realdata"
)

// BenchmarkInfocom06 makes one run of each scheme at its defaults, and of epidemic on the reference work.
func BenchmarkInfocom06(b *testing.B) {
	b.Run("epidemic", func(b *testing.B) { benchmark(b, referenceWork(b, "infocom06", "epidemic")) })
	for _, scheme := range []string{
		"no-cache",
		"ncl",
		"itm", "otm", "passive", "active",
		"automata",
		"adaptive-cache",
		"dac",
	} {
		b.Run(scheme, func(b *testing.B) { benchmark(b, infocom06(b)+"schemes: ["+scheme+"]") })
	}
}

// BenchmarkSharedRadio sets a run on shared radios beside the same run without.
func BenchmarkSharedRadio(b *testing.B) {
	for _, scheme := range []string{"epidemic", "ncl", "automata", "dac", "itm", "active"} {
		for _, sharing := range []string{"none", "sender", "half-duplex"} {
			b.Run(scheme+"/"+sharing, func(b *testing.B) {
				benchmark(b, fmt.Sprintf("%sschemes: [%s]\nlink: {sharing: %s}", infocom06(b), scheme, sharing))
			})
		}
	}
}

// dacOnMIT ends a download workload, and adds the scheme, with the DAC paper's settings for MIT Reality.
const dacOnMIT = `packet_size: 78MB, access_point: {min_rate: 1.2e-7, max_rate: 1.2e-6}}
schemes: [{name: dac, caching_cost: 8, familiar_rate: 2.5e-7, aging_unit: 3h}]`

// BenchmarkMITReality makes one run of each caching scheme at its paper's settings.
func BenchmarkMITReality(b *testing.B) {
	const week = "workload: {lifetime: 1w}\n"
	for _, c := range []struct{ name, scenario string }{
		{"no-cache", week + "schemes: [{name: no-cache, horizon: 1w}]"},
		{"ncl", week + "schemes: [{name: ncl, centrals: 8, horizon: 1w}]"},
		{"automata", week + "schemes: [{name: automata, interval: 1d, aging_unit: 3h}]"},
		{"dac", `warmup: 33.33%
transit: unlimited
workload: {deadline: 700000s, interval: 15000s, requesters: largest-community, community_rate: 2.5e-7, ` + dacOnMIT},
	} {
		b.Run(c.name, func(b *testing.B) {
			benchmark(b, fmt.Sprintf("trace: {file: %q, min_duration: 300s}\n", realdata.Path(b, "traces/mit-reality.txt.gz"))+c.scenario)
		})
	}
}

// BenchmarkCampus makes runs on 10,000 generated nodes with 5 million contacts. Each takes minutes.
func BenchmarkCampus(b *testing.B) {
	if testing.Short() {
		b.Skip("left out with -short")
	}
	// About 100 items are alive, and there are about 18,000 queries.
	const queries = "workload: {lifetime: 1w, generate_probability: 0.01, query_probability: 0.11}\n"
	for _, c := range []struct{ name, scenario string }{
		{"epidemic", "workload: {count: 200, ttl: 1w}\nschemes: [epidemic]"},
		{"ncl", queries + "schemes: [{name: ncl, centrals: 8, horizon: 1w}]"},
		{"automata", queries + "schemes: [{name: automata, interval: 1d, aging_unit: 3h}]"},
		{"itm", "workload: {lifetime: 1w, update_intervals: [1w, 1w, 1w, 1w]}\nschemes: [itm]"},
		// The 70 days between the warm-up and the last sixth have 200 downloads.
		{"dac", "transit: unlimited\nworkload: {deadline: 700000s, interval: 504m, " + dacOnMIT},
	} {
		b.Run(c.name, func(b *testing.B) {
			benchmark(b, "trace: {generate: {model: campus, nodes: 10000, duration: 120d}}\n"+c.scenario)
		})
	}
}

// benchmark also reports all the memory that the process has taken from the system so far,
// which is a run's own figure when it is the only benchmark chosen.
func benchmark(b *testing.B, scenario string) {
	trace, settings := load(b, scenario)
	for b.Loop() {
		run(b, trace, settings)
	}
	var memory runtime.MemStats
	runtime.ReadMemStats(&memory)
	b.ReportMetric(float64(memory.Sys)/1e6, "process-MB")
}
