package messaging

import (
	"testing"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/messaging/internal/model"
)

func TestBubbleRule(t *testing.T) {
	const to = 7
	in, out := []schemes.NodeID{3, to}, []schemes.NodeID{3, 9}
	at := func(global, local float32, community []schemes.NodeID) model.Standing {
		return model.Standing{Global: global, Local: local, Community: community}
	}
	for name, c := range map[string]struct {
		ours, theirs model.Standing
		want         bool
	}{
		"up the network":             {at(1, 5, out), at(2, 0, out), true},
		"not to an equal":            {at(2, 0, out), at(2, 5, out), false},
		"into the community":         {at(9, 9, out), at(1, 1, in), true},
		"up the community":           {at(9, 1, in), at(1, 2, in), true},
		"not down the community":     {at(1, 2, in), at(9, 1, in), false},
		"never out of the community": {at(1, 1, in), at(9, 9, out), false},
	} {
		if got := (&encounter{c.ours, &c.theirs}).bubbles(to); got != c.want {
			t.Errorf("%s: got %v", name, got)
		}
	}
}
