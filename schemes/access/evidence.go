package access

import "github.com/dtnemu/dtnemu/schemes"

// The facts that an agent tells the witnesses of an audited run.
type (
	// Considered is a query that has reached the node, by whatever way.
	Considered struct{ Query schemes.Query }
	// Withheld is a query that the scheme has chosen not to answer from its cache.
	Withheld struct{ Query schemes.Query }
	// Sent is a copy of a query that starts here, perhaps for this very node.
	Sent struct {
		Query  schemes.Query
		Target schemes.NodeID
		Group  int32
	}
)

// called is a call of a hook, about a query or an item.
type called struct {
	hook  hook
	about uint64
}

type hook uint8

const (
	onPublished hook = iota
	onAsk
	onHeard
	onHit
	onMissed
	onPassing
	hookCount
)

// hooked says which hooks the node's scheme has.
type hooked [hookCount]bool
