package schemes

import "reflect"

// Host is what the engine offers the shared parts beyond [Node]. They reach it through [Node.Setup],
// so that it is there on a node that a scheme has wrapped. Only the engine implements it, and a scheme has no need of it.
type Host interface {
	// AtRest has f called whenever the node has done all that it does at an instant: see [Always].
	AtRest(f func())
	// IsSelfish reports whether a fault has made the node take no data for others.
	IsSelfish() bool
	// Refuses reports whether the node is selfish, and its user has no use for the data.
	Refuses(Data) bool
	// Scratch returns a pointer to a value of that type, for use until the present call of the scheme returns.
	// It holds whatever was last left in it, so nothing that is read from it may have a say in a result.
	Scratch(reflect.Type) any

	sealed()
}
