package actors

import (
	"maps"
	"testing"

	"pgregory.net/rapid"

	"github.com/dtnemu/dtnemu/clock"
	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/proptest"
	"github.com/dtnemu/dtnemu/schemes/units"
)

// Caching a key again can bring its expiry forward or put it off.
func TestDataExpiresAsLastStored(t *testing.T) {
	proptest.Check(t, func(t *rapid.T) {
		n := &NewNode(Config{Cache: units.Unlimited}).node
		n.step = &clock.Step{}
		want := map[schemes.ItemID]schemes.Time{}
		for range 40 {
			item := rapid.SampledFrom([]schemes.ItemID{1, 2, 3, 4}).Draw(t, "item")
			if life := schemes.Time(rapid.IntRange(0, 9).Draw(t, "life")); life == 0 {
				n.store.Evict(item.Key())
				delete(want, item)
			} else {
				want[item] = n.step.Now + life
				n.store.Cache(schemes.Data{Key: item.Key(), Size: 1, Expires: want[item]})
			}
			n.step.Now += schemes.Time(rapid.IntRange(0, 3).Draw(t, "wait"))
			n.store.beginStep()
			maps.DeleteFunc(want, func(_ schemes.ItemID, expires schemes.Time) bool { return expires <= n.step.Now })
			got := map[schemes.ItemID]schemes.Time{}
			for d := range n.store.All(schemes.Cache) {
				got[d.Item] = d.Expires
			}
			if !maps.Equal(got, want) {
				t.Fatalf("at %d the store has %v, want %v", n.step.Now, got, want)
			}
		}
	})
}
