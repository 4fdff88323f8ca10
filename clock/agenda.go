package clock

import "github.com/dtnemu/dtnemu/schemes/units"

// agenda holds what is due to happen to some nodes, apart from contacts' starts and calls.
type agenda struct {
	flights Queue[flight]
	ends    Queue[ending]
	setups  Queue[*contact]
	wakes   Queue[int32]
}

// deal moves what is due before a time to the agenda of the node that it concerns, and keeps its order.
func (a *agenda) deal(before units.Time, of func(units.NodeID) *agenda) {
	for at := a.flights.Next(); at < before; at = a.flights.Next() {
		f := a.flights.Pop()
		of(f.lane.from).flights.Push(at, f)
	}
	for at := a.ends.Next(); at < before; at = a.ends.Next() {
		e := a.ends.Pop()
		of(units.NodeID(e.contact.A)).ends.Push(at, e)
	}
	for at := a.setups.Next(); at < before; at = a.setups.Next() {
		k := a.setups.Pop()
		of(units.NodeID(k.A)).setups.Push(at, k)
	}
	for at := a.wakes.Next(); at < before; at = a.wakes.Next() {
		i := a.wakes.Pop()
		of(units.NodeID(i)).wakes.Push(at, i)
	}
}

// moveTo empties the agenda into another, and keeps its order.
func (a *agenda) moveTo(other *agenda) {
	a.flights.moveTo(&other.flights)
	a.ends.moveTo(&other.ends)
	a.setups.moveTo(&other.setups)
	a.wakes.moveTo(&other.wakes)
}

// nextCellular returns when the next frame on the administrator's channel arrives.
func (a *agenda) nextCellular() units.Time {
	next := units.Never
	for i := range a.flights.entries {
		if e := &a.flights.entries[i]; e.value.lane.link == nil {
			next = min(next, e.at)
		}
	}
	return next
}
