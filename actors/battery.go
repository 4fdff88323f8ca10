package actors

import "github.com/dtnemu/dtnemu/schemes"

// battery is measured in the bytes that it can send and receive.
type battery struct {
	capacity, drained schemes.Size
}

// endurance returns the traffic that empties it.
func (b *battery) endurance() schemes.Size { return b.capacity - b.drained }

func (b *battery) left(traffic schemes.Size) schemes.Size { return max(0, b.endurance()-traffic) }

func (b *battery) drainTo(level float64, traffic schemes.Size) {
	b.drained += max(0, b.left(traffic)-schemes.Size(level*float64(b.capacity)))
}
