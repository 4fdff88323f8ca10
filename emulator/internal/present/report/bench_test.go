package report_test

import (
	"path/filepath"
	"strconv"
	"testing"

	"github.com/dtnemu/dtnemu/emulator"
	"github.com/dtnemu/dtnemu/emulator/internal/present/chart"
	"github.com/dtnemu/dtnemu/emulator/internal/present/report"
	"github.com/dtnemu/dtnemu/emulator/internal/study/experiment"
	xt "github.com/dtnemu/dtnemu/emulator/internal/testkit/experimenttest"
	"github.com/dtnemu/dtnemu/scenarios"
	"github.com/dtnemu/dtnemu/schemes/builtin"
	"github.com/dtnemu/dtnemu/traces"
)

// BenchmarkAroundOneRun measures all that "dtnemu run" adds to one run: the key, the journal, tables, charts and report.
func BenchmarkAroundOneRun(b *testing.B) {
	registry, err := builtin.Registry()
	xt.Must(b, err)
	s, err := scenarios.Parse("bench.yaml", []byte("{trace: {generate: conference}, schemes: [spray-and-wait], seeds: 1}"), scenarios.Options{Registry: registry})
	xt.Must(b, err)
	trace, _, err := s.Runs[0].Settings.Trace.Load()
	xt.Must(b, err)
	res, err := emulator.Run(b.Context(), trace, s.Runs[0].Settings)
	xt.Must(b, err)
	root := b.TempDir()
	b.ReportAllocs()
	for i := 0; b.Loop(); i++ {
		plan, err := experiment.NewPlan(s, func(scenarios.Settings) *traces.Trace { return trace }, "")
		xt.Must(b, err)
		f, err := experiment.Create(b.Context(), filepath.Join(root, strconv.Itoa(i)), plan.Manifest, b.Logf)
		xt.Must(b, err)
		xt.Must(b, f.Store(f.Runs()[0], res))
		r, err := f.Results()
		xt.Must(b, err)
		xt.Must(b, r.WriteTables(b.Context(), false))
		xt.Must(b, report.Write(b.Context(), r, chart.Default))
		f.Close()
	}
}
