package engine

import (
	"sort"
	"time"
)

// Progress says how far a run has come.
type Progress struct {
	Played, Length time.Duration
	// Share is that of the trace's contacts which have begun. The work follows it better than it follows time.
	Share float64
}

func (e *Engine) sample() {
	e.observer.Sample(e.loads())
	if e.Progressed != nil {
		played, contacts := time.Duration(e.clock.Now()), e.trace.Contacts
		begun := sort.Search(len(contacts), func(i int) bool { return contacts[i].Start > played })
		e.Progressed(Progress{played, e.trace.Length, float64(begun) / float64(max(1, len(contacts)))})
	}
}
