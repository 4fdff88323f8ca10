// Package check has the monitors and witnesses of the refresh schemes.
//
// A witness keeps its own record of each node, from events, frames and the store's changes. From that it works out
// what the node has to say, take and carry, and demands exactly that. The witnesses build on each other as the
// schemes do: members, then parents and relays, or else floods.
package check

import (
	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/refresh/internal/model"
)

// The facts that nodes report. Their unexported fields stay out of logs and transcripts.
type (
	// Seeking tells that the node wants a place in an item's tree.
	Seeking struct {
		Item schemes.ItemID
		room schemes.Size
	}
	// Joined tells that it has one.
	Joined struct {
		Item             schemes.ItemID
		Parent           schemes.NodeID
		term, parentTerm model.Term
	}
	// Left tells that it has lost it.
	Left struct{ Item schemes.ItemID }
	// Due tells that a parent has made an update for a child. Utility is the parent's own, if it uses relays.
	Due struct {
		Child   schemes.NodeID
		Update  schemes.Key
		Utility float64
	}
	// Selected tells that a parent has chosen a relay for it.
	Selected struct {
		Relay, Child schemes.NodeID
		Update       schemes.Key
		Utility      float64
	}
	// Refreshed tells that the node has applied an update.
	Refreshed struct{ Update schemes.Key }
)

// NewSeeking is given the cache's room beside all the copies that the node wants. Below 0, it cannot count on a place.
func NewSeeking(item schemes.ItemID, room schemes.Size) Seeking { return Seeking{item, room} }

// NewJoined is given the node's new term, and the parent's under which it joins.
func NewJoined(item schemes.ItemID, parent schemes.NodeID, term, parentTerm model.Term) Joined {
	return Joined{item, parent, term, parentTerm}
}

// The evidence that only witnesses are told.
type (
	// Started is a new instance of the scheme, with the sizes of its node's store.
	Started struct {
		Cache, Transit schemes.Size
		OneBudget      bool
	}
	// Repeating is a node about to say again what opened a contact.
	Repeating struct{ Peer schemes.NodeID }
)
