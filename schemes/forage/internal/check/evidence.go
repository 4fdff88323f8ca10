// Package check has the protocol checks and the monitor of forage and prefetch.
//
// Forage has two witnesses. That of truth.go holds what nodes carry, give and say against the queries that were really
// made. That of mind.go works out what each node must know from what it has seen, and from that what it must say, bid
// and store. It demands equality, so its arithmetic is in the same order as the node's.
package check

import (
	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/fetch"
	"github.com/dtnemu/dtnemu/schemes/forage/internal/model"
	"github.com/dtnemu/dtnemu/schemes/holdings"
)

// The rare states.
const (
	Relayed schemes.Rarity = "forage/errand-relayed"
	GaveWay schemes.Rarity = "forage/cache-gave-way"
	Rested  schemes.Rarity = "forage/resting"
)

// Means is what a node has to work with.
type Means struct {
	// Cache and Transit are the free room.
	Cache, Transit schemes.Size
	OneBudget      bool
	// Incoming is the size of what is being pulled, by class.
	Incoming [fetch.Ahead + 1]schemes.Size
	// Left and Capacity are the battery's.
	Left, Capacity schemes.Size
}

func (m Means) charge() float64 { return float64(m.Left) / float64(max(1, m.Capacity)) }

// Started is the first fact of an instance.
type Started struct{}

// Sighted is a peer's new summary.
type Sighted struct {
	Peer schemes.NodeID
	Held []holdings.Entry
}

// Shown is what a node says of a stored item, for its summary or a pull.
type Shown struct {
	Item   schemes.ItemID
	Only   model.Cutoff
	Hidden bool
}

// Telling is the fact that a node has picked its news for a peer, which may be none.
type Telling struct {
	Peer     schemes.NodeID
	Greeting bool
}

// Spreading is the end of a pause in which news has gathered.
type Spreading struct{}

// Vouching is the fact that a node lowers the needs for its own copies.
type Vouching struct{}

// Appraised is a worth that a node has worked out afresh.
type Appraised struct {
	Data         schemes.Data
	Future, Open float64
}

// Bidding is a bid.
type Bidding struct {
	Entry holdings.Entry
	Bid   fetch.Bid
	Means Means
}

// Arrived is an item that has come whole, with its giver's cutoff.
type Arrived struct {
	Data  schemes.Data
	Only  model.Cutoff
	Means Means
}

// Carrying is the fact that a node is about to take an item into its transit area.
type Carrying struct {
	Item schemes.ItemID
	Only model.Cutoff
}

// Releasing is the fact that a node is about to end an errand.
type Releasing struct {
	Item  schemes.ItemID
	Means Means
}

// Cut is a transfer to the node that a contact's end has interrupted. Size is 0 if it was no longer pulled.
type Cut struct {
	Item  schemes.ItemID
	Size  schemes.Size
	Means Means
}

// Decided follows [Arrived], [Releasing] and [Cut], once the store is as the node wants it.
type Decided struct{}

// Exhaustion is the fact that a node has found its battery low.
type Exhaustion struct{ Means Means }

// State is a forager at rest.
type State struct {
	Circle []Member
	Loads  []Carrying
	Wishes []Wish
}

// Member is one of a circle.
type Member struct {
	ID      schemes.NodeID
	Present bool
	Held    holdings.Filter
}

// Wish is an item that the user waits for. Awaited is until when the fetcher looks for it.
type Wish struct {
	Item           schemes.ItemID
	Until, Awaited schemes.Time
}

// Idle is what a prefetcher lacks and its peers have, when it is at rest and pulls nothing.
type Idle []schemes.Data
