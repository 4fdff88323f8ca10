package refresh

import (
	"time"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/transfer"
	"github.com/dtnemu/dtnemu/schemes/wire"
)

// term names one stay of a node in a tree. It is drawn at random, so that it differs
// after a restart too. Zero is no stay, and the source's stay never ends.
type term int32

const sourceTerm term = 1

// The reasons for which data travels. A parcel's Group is a term.
const (
	// firstCopy goes to a node that joins under the giver's term.
	firstCopy = transfer.Reply
	// toApply is an update for the taker's own copy; in a tree, for that term of the taker.
	toApply = transfer.Update
	// toCarry is an update for others; in a tree, for that term of the Target.
	toCarry = transfer.Push
)

type (
	// seek asks for a place in an item's tree, under a node with at least the given version.
	seek struct {
		Item  schemes.ItemID
		Least schemes.Version
		// Holds is whether the sender has a copy already.
		Holds bool
	}
	// invite offers that place. Lineage runs from the source to the sender.
	invite struct {
		Item    schemes.ItemID
		Version schemes.Version
		Term    term
		Lineage wire.Ints[schemes.NodeID]
	}

	// standing tells a parent the state of its child's copy.
	standing struct {
		Item             schemes.ItemID
		Term, ParentTerm term
		Version          schemes.Version
		// Left is a length of time, since the two clocks may differ.
		Left time.Duration
	}
	// gone answers a standing: the parent's term has ended.
	gone struct {
		Item schemes.ItemID
		Term term
	}

	// probe asks how a peer stands with some children, which are in order.
	probe struct{ Children wire.Ints[schemes.NodeID] }
	// rates answers it for those that the peer knows, and lists the items that it caches.
	rates struct {
		Children         wire.Ints[schemes.NodeID]
		Meeting, Parting wire.Floats
		Caches           wire.Ints[schemes.ItemID]
	}

	// summary lists updates that the sender floods, each by the version that it leads to.
	summary struct {
		Items    wire.Ints[schemes.ItemID]
		Versions wire.Ints[schemes.Version]
	}
	// pull asks for some of them: first those that the sender's own copies need.
	pull struct{ Needed, Spare []schemes.Key }
)
