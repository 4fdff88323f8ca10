package transfer

import (
	"slices"
	"testing"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/internal/witness/witnesstest"
)

// At 80 kb/s the window holds 1,000 bytes.
func TestFalseHistoriesOfTheWindow(t *testing.T) {
	ahead := func(bytes schemes.Size) load { return load{parcels: 1, bytes: bytes, rate: 80_000} }
	for name, test := range map[string]struct {
		fact  schemes.Fact
		fires bool
	}{
		"waits behind a full window": {leftWaiting{ahead: ahead(1000)}, false},
		"waits beside room":          {leftWaiting{ahead: ahead(999)}, true},
		"fetches into room":          {fetchBegan{ahead: ahead(999)}, false},
		"fetches into a full window": {fetchBegan{ahead: ahead(1000)}, true},
	} {
		world := &witnesstest.World{}
		newAuditor(world).Fact(1, test.fact)
		if slices.Contains(world.Failed, "transfer/window") != test.fires {
			t.Errorf("%s: broke %v", name, world.Failed)
		}
	}
}
