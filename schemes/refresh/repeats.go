package refresh

import (
	"math/bits"
	"slices"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/refresh/internal/check"
	"github.com/dtnemu/dtnemu/schemes/refresh/internal/model"
)

// repeater has a node greet each peer again after two, four, eight periods and so on, since a greeting can be lost.
//
// Package reminders cannot do this. There every peer has something to say, so the listener notices a loss, and
// asks until it has heard. Here most peers have nothing to say, so the speaker must repeat itself unasked and back off.
type repeater struct {
	node     schemes.Node
	greet    func(peer schemes.NodeID)
	contacts []openContact
	// timer serves all contacts, and runs while there is one.
	timer schemes.Timer
}

type openContact struct {
	peer    schemes.NodeID
	periods uint
}

func (r *repeater) start(peer schemes.NodeID) {
	r.contacts = append(r.contacts, openContact{peer: peer})
	if r.timer == nil {
		r.timer = r.node.After(model.RepeatPeriod, r.tick)
	}
}

func (r *repeater) end(peer schemes.NodeID) {
	r.contacts = slices.DeleteFunc(r.contacts, func(c openContact) bool { return c.peer == peer })
	if len(r.contacts) == 0 {
		r.timer.Stop()
		r.timer = nil
	}
}

// restart goes back to the shortest interval.
func (r *repeater) restart() {
	for i := range r.contacts {
		r.contacts[i].periods = 0
	}
}

func (r *repeater) tick() {
	r.timer = r.node.After(model.RepeatPeriod, r.tick)
	for i := range r.contacts {
		c := &r.contacts[i]
		c.periods++
		if c.periods > 1 && bits.OnesCount(c.periods) == 1 {
			schemes.Tell(r.node, check.Repeating{Peer: c.peer})
			r.greet(c.peer)
		}
	}
}
