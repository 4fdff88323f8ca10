package traces

import (
	"testing"
	"time"
)

func TestLinksAtOnceByHand(t *testing.T) {
	// a has 25 s of links within 15 s, never three at once; b has 10 s, c 10 s and d 5 s.
	const s = time.Second
	trace, err := New([]string{"a", "b", "c", "d"}, []Contact{{A: 0, B: 1, End: 10 * s}, {A: 0, B: 2, Start: 5 * s, End: 15 * s}, {A: 0, B: 3, Start: 10 * s, End: 15 * s}}, 0)
	if err != nil {
		t.Fatal(err)
	}
	if got := Describe(trace); got.LinksAtOnceMean != 50.0/40 || got.LinksAtOnceMax != 2 {
		t.Errorf("%v links on average and %d at most, want 1.25 and 2", got.LinksAtOnceMean, got.LinksAtOnceMax)
	}
}
