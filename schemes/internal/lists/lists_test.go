package lists

import (
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/dtnemu/dtnemu/schemes/proptest"
)

func TestSearchAgreesWithTheLibrary(t *testing.T) {
	proptest.Check(t, func(t *rapid.T) {
		sorted := slices.Sorted(slices.Values(rapid.SliceOf(rapid.Int32()).Draw(t, "list")))
		for _, value := range append(rapid.SliceOf(rapid.Int32()).Draw(t, "others"), sorted...) {
			at, found := Search(sorted, value)
			if wantAt, wantFound := slices.BinarySearch(sorted, value); at != wantAt || found != wantFound {
				t.Fatalf("%d is at %d (%v), want %d (%v)", value, at, found, wantAt, wantFound)
			}
		}
	})
}
