package stress

import (
	"errors"
	"flag"
	"reflect"
	"slices"
	"testing"

	"github.com/dtnemu/dtnemu/clock"
	"github.com/dtnemu/dtnemu/emulator/internal/run/engine"
	"github.com/dtnemu/dtnemu/emulator/internal/run/faults"
	"github.com/dtnemu/dtnemu/scenarios"
	"github.com/dtnemu/dtnemu/schemes/units"
)

var islandSeeds = flag.Int("island-seeds", 12, "seeds of each scheme that are played in order and on islands")

// The cases are full of events that share an instant, whose order the islands must keep.
func TestCasesAreTheSameOnIslands(t *testing.T) {
	for _, s := range shipped(t) {
		t.Run(s.Name, func(t *testing.T) {
			compared := 0
			for seed := range *islandSeeds {
				c := s.Case(units.Seed(1 + seed))
				// With any of these, no island would be played ahead for long.
				c.settings.Checks, c.settings.Calm, c.settings.Link.Sharing = scenarios.BasicChecks, units.Span{}, scenarios.NoSharing
				c.settings.Faults = slices.DeleteFunc(slices.Clone(c.settings.Faults), func(f scenarios.Fault) bool {
					return !faults.ActsOnNodes(f) || f.Kind == scenarios.Drain
				})
				unlimited := scenarios.SizeRange{Min: units.Unlimited, Max: units.Unlimited}
				c.settings.Battery, c.settings.Groups = unlimited, slices.Clone(c.settings.Groups)
				for i := range c.settings.Groups {
					c.settings.Groups[i].Battery = &unlimited
				}
				want, err := c.Run(t.Context(), nil)
				if err != nil {
					t.Fatal(err)
				}
				got, err := c.run(t.Context(), func(e *engine.Engine) { e.Cores, e.Stretch = 1+seed%3, 1+seed%7 })
				if errors.Is(err, clock.ErrOvertaken) {
					continue // as when the administrator needs a node
				}
				compared++
				if err != nil || !reflect.DeepEqual(got, want) {
					t.Fatalf("seed %d differs (%v):\n%s", 1+seed, err, c.YAML())
				}
			}
			t.Logf("%d of %d compared", compared, *islandSeeds)
			if compared < *islandSeeds*3/4 {
				t.Error("too many cases need a second attempt")
			}
		})
	}
}
