package clock

import (
	"sync/atomic"

	"github.com/asynkron/protoactor-go/actor"
)

// crew plays one island after another.
type crew struct {
	clock   Clock
	journal journal
	// left holds what its islands have not got to.
	left agenda
}

// work plays islands until none is left. It takes a few at a time, since most are small.
func (w *crew) work(islands []island, taken *atomic.Int32, sender *actor.RootContext) {
	const few = 8
	w.journal.clear()
	for {
		first := int(taken.Add(few)) - few
		if first >= len(islands) {
			break
		}
		for i := first; i < min(first+few, len(islands)); i++ {
			w.play(&islands[i], sender)
		}
	}
	w.journal.sort()
}

func (w *crew) play(is *island, sender *actor.RootContext) {
	c := &w.clock
	is.moveTo(&c.agenda)
	c.nextContact = is.firstContact
	w.journal.beginIsland()
	for next := c.next(); next < is.until && !w.journal.Stopped(); next = c.next() {
		c.begin(next)
		c.dispatch(sender)
		c.merge()
		is.playedTo = next
	}
	c.moveTo(&w.left)
}
