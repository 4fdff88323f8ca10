package emulator_test

import (
	"fmt"
	"testing"

	"github.com/dtnemu/dtnemu/emulator/internal/testkit/realdata"
	"github.com/dtnemu/dtnemu/schemes/units"
)

func automataOnInfocom05(t *testing.T) string {
	return fmt.Sprintf("trace: {file: %q, nodes: 1-41, min_duration: 120s}\nwarmup: 0s\nworkload: {script: []}\nschemes: [{name: automata, aligned: true}]\n",
		realdata.Path(t, "traces/infocom05.dat.gz"))
}

// A separate prototype of the same rules, with instant exchange and aligned updates, gave 12%.
func TestShareOfCachingNodes(t *testing.T) {
	trace, settings := load(t, automataOnInfocom05(t))
	if share := metric(t, run(t, trace, settings), "caching_share_mean"); share < 0.10 || share > 0.14 {
		t.Errorf("%.1f%% of the nodes cache, want about 12%%", 100*share)
	}
}

func TestCachingSetFormsAgain(t *testing.T) {
	trace, settings := load(t, automataOnInfocom05(t)+`faults: [{kind: crash, at: 25h, nodes: "role:caching"}]`)
	crash, emptied := units.Time(25*units.Day/24), false
	for _, sample := range run(t, trace, settings).Timeline {
		for _, m := range sample.Values {
			if m.Name != "role_caching" || sample.At < crash {
				continue
			}
			if m.Value == 0 {
				emptied = true
			} else if !emptied || sample.At.Sub(crash) > units.Day/2 {
				t.Fatalf("%v caching nodes at %v; the set was emptied: %v", m.Value, sample.At, emptied)
			} else {
				return
			}
		}
	}
	t.Error("no node took the place of those that crashed")
}
