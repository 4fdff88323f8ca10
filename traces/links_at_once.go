package traces

import (
	"slices"
	"time"
)

// linksAtOnce returns how many contacts a node has open: on average while it has any, and at most.
func linksAtOnce(t *Trace) (mean float64, most int) {
	open := make([][]time.Duration, len(t.Names)) // the ends of each node's open contacts
	var linked, busy float64
	for _, c := range t.Contacts {
		for _, node := range [...]NodeID{c.A, c.B} {
			ends, busyUntil := slices.DeleteFunc(open[node], func(end time.Duration) bool { return end <= c.Start }), c.Start
			if len(ends) > 0 {
				busyUntil = slices.Max(ends)
			}
			linked, busy = linked+(c.End-c.Start).Seconds(), busy+max(0, c.End-busyUntil).Seconds()
			open[node], most = append(ends, c.End), max(most, len(ends)+1)
		}
	}
	if busy == 0 {
		return 0, 0
	}
	return linked / busy, most
}
