package queries

import (
	"context"
	"math"
	"strings"
	"testing"
	"time"

	"github.com/dtnemu/dtnemu/emulator/internal/run/workload"
	"github.com/dtnemu/dtnemu/emulator/internal/testkit/tracetest"
	"github.com/dtnemu/dtnemu/scenarios"
	"github.com/dtnemu/dtnemu/schemes/units"
	"github.com/dtnemu/dtnemu/traces"
)

func TestQueriesFollowThePaper(t *testing.T) {
	const periods = 2000
	trace := tracetest.Empty(t, 2*periods*time.Hour, strings.Split("abcdefghijklmnopqrst", "")...)
	params := scenarios.Queries{Lifetime: time.Hour, Size: 1000, GenerateProbability: 0.2, Zipf: 1, QueryProbability: 1}
	p, err := newPlan(trace, scenarios.Settings{Warmup: units.Span{Percent: 50}, Workload: scenarios.Workload{Params: params}})
	if err != nil {
		t.Fatal(err)
	}
	items, latest, queries := map[string]scenarios.Step{}, map[string]scenarios.Step{}, 0
	for _, s := range p.Steps {
		if s.At < periods*time.Hour {
			t.Fatalf("%+v lies in the warm-up", s)
		}
		if it, last := items[s.Item], latest[s.Node]; s.Do == "publish" {
			if s.Size < 500 || s.Size > 1500 || s.Lifetime < time.Hour/2 || s.Lifetime > 3*time.Hour/2 || s.At < last.At+last.Lifetime {
				t.Fatalf("%+v is out of range, or overlaps %+v", s, last)
			}
			items[s.Item], latest[s.Node] = s, s
		} else {
			queries++
			if s.Node == it.Node || s.Lifetime != min(time.Hour/2, it.At+it.Lifetime-s.At) || s.At+s.Lifetime > trace.Length {
				t.Fatalf("%+v is a bad query for %+v", s, it)
			}
		}
	}
	// A node waits 5 periods for an item, and half of its items block one more.
	if want := 20 * periods / 5.5; math.Abs(float64(len(items))/want-1) > 0.03 {
		t.Errorf("%d items, want about %.0f", len(items), want)
	}
	// Each decision asks for one item on average if any is alive, and 1 in 20 is the node's own.
	if want := 20 * 2 * periods * (1 - math.Pow(1-1/5.5, 20)) * 0.95; math.Abs(float64(queries)/want-1) > 0.02 {
		t.Errorf("%d queries, want about %.0f", queries, want)
	}
}

func newPlan(trace *traces.Trace, s scenarios.Settings) (*workload.Plan, error) {
	return workload.NewPlan(context.Background(), New(s.Workload.Params.(scenarios.Queries)), trace, s)
}
