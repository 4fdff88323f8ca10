package history_test

import (
	"maps"
	"slices"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/history"
	"github.com/dtnemu/dtnemu/schemes/proptest"
)

func TestContactsAgreeWithAMap(t *testing.T) {
	type record struct {
		count    int
		latest   schemes.Time
		together time.Duration
		open     bool
	}
	proptest.Check(t, func(t *rapid.T) {
		var contacts history.Contacts
		want := map[schemes.NodeID]record{}
		for now := range schemes.Time(60) {
			peer := schemes.NodeID(rapid.IntRange(0, 9).Draw(t, "peer"))
			switch r, do := want[peer], rapid.IntRange(0, 4).Draw(t, "do"); {
			case do < 2:
				contacts.Start(peer, now)
				want[peer] = record{r.count + 1, now, r.together, true}
			case do < 4:
				contacts.End(peer, now)
				if r.open {
					want[peer] = record{r.count, r.latest, r.together + now.Sub(r.latest), false}
				}
			default:
				contacts.Forget(peer)
				delete(want, peer)
			}
			for peer := range schemes.NodeID(10) {
				if r := contacts.With(peer); (record{r.Count, r.Latest, r.Together, r.Open}) != want[peer] {
					t.Fatalf("peer %d has %+v, want %+v", peer, r, want[peer])
				}
			}
			if peers := slices.Sorted(maps.Keys(want)); !slices.Equal(contacts.Peers(), peers) || contacts.Len() != len(peers) {
				t.Fatalf("the peers are %v, want %v", contacts.Peers(), peers)
			}
		}
	})
}
