package traces_test

import (
	"bufio"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"testing"
	"time"

	"github.com/dtnemu/dtnemu/schemes/units"
	"github.com/dtnemu/dtnemu/traces"
)

// fiveMillion makes a little over five million contacts.
var fiveMillion = traces.Model{Name: "conference", Nodes: 10_000, Duration: 32 * time.Hour}

func BenchmarkGenerateFiveMillion(b *testing.B) {
	for b.Loop() {
		b.ReportMetric(float64(len(generate(b, fiveMillion).Contacts)), "contacts")
	}
}

// BenchmarkLoadFiveMillion reports as peak-MB all the memory that the process ever took, which bounds what reading needs.
func BenchmarkLoadFiveMillion(b *testing.B) {
	path := filepath.Join(b.TempDir(), "large.csv")
	f, err := os.Create(path)
	if err != nil {
		b.Fatal(err)
	}
	defer f.Close()
	if err := generate(b, fiveMillion).WriteCSV(f); err != nil {
		b.Fatal(err)
	}
	for b.Loop() {
		runtime.GC()
		trace, _, err := traces.Load(path, traces.Options{})
		if err != nil || len(trace.Contacts) < 5_000_000 {
			b.Fatalf("too few contacts, or the error %v", err)
		}
	}
	reportPeak(b)
}

func BenchmarkLoadInfocom06(b *testing.B) {
	path := realTrace(b, "infocom06.txt.gz")
	b.ReportAllocs()
	for b.Loop() {
		if _, _, err := traces.Load(path, traces.Options{Nodes: "21-98", MinDuration: 120 * time.Second}); err != nil {
			b.Fatal(err)
		}
	}
}

func BenchmarkGPSMillion(b *testing.B)    { benchmarkGPS(b, 1_000_000) }
func BenchmarkGPSTenMillion(b *testing.B) { benchmarkGPS(b, 10_000_000) }

// benchmarkGPS reads 500 taxis that report every 15 s from a town 5 km across. They come one after another, so they must be sorted.
func benchmarkGPS(b *testing.B, rows int) {
	const taxis, across = 500, 0.05
	path := filepath.Join(b.TempDir(), "taxis.csv")
	f, err := os.Create(path)
	if err != nil {
		b.Fatal(err)
	}
	defer f.Close()
	out, rng := bufio.NewWriter(f), units.Seed(1).Stream("taxis", "")
	fmt.Fprintln(out, "id,timestamp,latitude,longitude")
	for id := range taxis {
		at, north, east := time.Unix(1_400_000_000+rng.Int64N(15), 0).UTC(), across*rng.Float64(), across*rng.Float64()
		for range rows / taxis {
			fmt.Fprintf(out, "%d,%s,%.6f,%.6f\n", id, at.Format(time.DateTime), 41.9+north, 12.5+east)
			at, north, east = at.Add(15*time.Second), min(max(north+(rng.Float64()-0.5)/500, 0), across), min(max(east+(rng.Float64()-0.5)/500, 0), across)
		}
	}
	if err := out.Flush(); err != nil {
		b.Fatal(err)
	}
	for b.Loop() {
		trace, _, err := traces.Load(path, traces.Options{Range: 50})
		if err != nil || len(trace.Names) != taxis {
			b.Fatalf("too few taxis, or the error %v", err)
		}
		b.ReportMetric(float64(len(trace.Contacts)), "contacts")
	}
	reportPeak(b)
}

func reportPeak(b *testing.B) {
	var memory runtime.MemStats
	runtime.ReadMemStats(&memory)
	b.ReportMetric(float64(memory.Sys)/1e6, "peak-MB")
}
