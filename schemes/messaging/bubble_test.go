package messaging

import (
	"testing"

	"github.com/dtnemu/dtnemu/schemes"
)

func TestBubbleRule(t *testing.T) {
	const to = 7
	in, out := []schemes.NodeID{3, to}, []schemes.NodeID{3, 9}
	for name, c := range map[string]struct {
		ours, theirs standing
		want         bool
	}{
		"up the network":             {standing{1, 5, out}, standing{2, 0, out}, true},
		"not to an equal":            {standing{2, 0, out}, standing{2, 5, out}, false},
		"into the community":         {standing{9, 9, out}, standing{1, 1, in}, true},
		"up the community":           {standing{9, 1, in}, standing{1, 2, in}, true},
		"not down the community":     {standing{1, 2, in}, standing{9, 1, in}, false},
		"never out of the community": {standing{1, 1, in}, standing{9, 9, out}, false},
	} {
		if got := (&encounter{c.ours, &c.theirs}).bubbles(to); got != c.want {
			t.Errorf("%s: got %v", name, got)
		}
	}
}
