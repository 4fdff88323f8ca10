package emulator_test

import (
	"runtime"
	"testing"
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
