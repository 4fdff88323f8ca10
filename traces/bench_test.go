package traces_test

import (
	"os"
	"path/filepath"
	"runtime"
	"testing"
	"time"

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
	var memory runtime.MemStats
	runtime.ReadMemStats(&memory)
	b.ReportMetric(float64(memory.Sys)/1e6, "peak-MB")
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
