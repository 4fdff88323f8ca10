package workload

import (
	"github.com/dtnemu/dtnemu/actors"
	"github.com/dtnemu/dtnemu/clock"
	"github.com/dtnemu/dtnemu/emulator/internal/run/observe"
	"github.com/dtnemu/dtnemu/scenarios"
	"github.com/dtnemu/dtnemu/schemes"
)

// Host is what a player can do.
type Host struct {
	*observe.Observer
	Plan   *Plan
	Events *clock.Clock
	// Down knows of this instant's crashes and restarts, which the observer has not seen yet.
	Down func(schemes.NodeID) bool
	// items and requests count what each node has made.
	items, requests []int
}

// NewItemID names a source's next item.
func (h *Host) NewItemID(source schemes.NodeID) schemes.ItemID {
	h.items[source]++
	return schemes.NewItemID(source, h.items[source])
}

// NewRequestID names a node's next request.
func (h *Host) NewRequestID(node schemes.NodeID) schemes.RequestID {
	h.requests[node]++
	return schemes.NewRequestID(node, h.requests[node])
}

// Issue stores what the node's user made, and gives its scheme the event.
func (h *Host) Issue(node schemes.NodeID, e schemes.Event, made ...schemes.Data) {
	h.Events.Command(node, actors.Issue{Event: e, Made: made})
}

// FloodUntil follows what a node could spread from now until the given time.
func (h *Host) FloodUntil(from schemes.NodeID, until schemes.Time) observe.SourceFlood {
	f := h.FloodSource(from)
	h.Events.At(until, clock.Late, f.Stop)
	return f
}

// InTrace reports whether a request with this deadline is made at all.
func (h *Host) InTrace(deadline schemes.Time) bool {
	return deadline <= schemes.Time(h.Plan.Trace.Length)
}

// WholeItems judges the workloads in which a request is answered by the arrival of its item.
type WholeItems struct {
	schemes.BaseMonitor
	*Host
}

// Sample implements [observe.Judge].
func (w WholeItems) Sample() []schemes.Metric { return nil }

// Metrics implements [observe.Judge].
func (w WholeItems) Metrics() []schemes.Metric { return nil }

// Derives implements [observe.Judge].
func (w WholeItems) Derives(schemes.NodeID, schemes.Data) bool { return false }

// Arrived implements [observe.Judge].
func (w WholeItems) Arrived(node, _ schemes.NodeID, d schemes.Data) {
	for _, p := range w.Waiting(node, d.Item) {
		w.Answer(p)
	}
}

// NewData describes the item that a step makes.
func (w WholeItems) NewData(source schemes.NodeID, s scenarios.Step) schemes.Data {
	return schemes.Data{Key: w.NewItemID(source).Key(), Size: s.Size, Created: w.Now(), Expires: w.Now().Add(s.Lifetime)}
}
