// Package model has what the refresh schemes and their checks must both name: messages, parameters and the paper's formulas.
package model

import (
	"time"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/transfer"
	"github.com/dtnemu/dtnemu/schemes/wire"
)

// Term names one stay of a node in a tree. It is drawn at random, so that it differs after a restart too. Zero is no stay.
type Term int32

// SourceTerm is the source's stay, which never ends.
const SourceTerm Term = 1

// The reasons for which data travels. A parcel's Group is a term.
const (
	// FirstCopy goes to a node that joins under the giver's term.
	FirstCopy = transfer.Reply
	// ToApply is an update for the taker's own copy; in a tree, for that term of the taker.
	ToApply = transfer.Update
	// ToCarry is an update for others; in a tree, for that term of the Target.
	ToCarry = transfer.Push
)

type (
	// Seek asks for a place in an item's tree, under a node with at least the given version.
	Seek struct {
		Item  schemes.ItemID
		Least schemes.Version
		// Holds is whether the sender has a copy already.
		Holds bool
	}
	// Invite offers that place. Lineage runs from the source to the sender.
	Invite struct {
		Item    schemes.ItemID
		Version schemes.Version
		Term    Term
		Lineage wire.Ints[schemes.NodeID]
	}

	// Standing tells a parent the state of its child's copy.
	Standing struct {
		Item             schemes.ItemID
		Term, ParentTerm Term
		Version          schemes.Version
		// Left is a length of time, since the two clocks may differ.
		Left time.Duration
	}
	// Gone answers a standing: the parent's term has ended.
	Gone struct {
		Item schemes.ItemID
		Term Term
	}

	// Probe asks how a peer stands with some children, which are in order.
	Probe struct{ Children wire.Ints[schemes.NodeID] }
	// Rates answers it for those that the peer knows, and lists the items that it caches.
	Rates struct {
		Children         wire.Ints[schemes.NodeID]
		Meeting, Parting wire.Floats
		Caches           wire.Ints[schemes.ItemID]
	}

	// Summary lists updates that the sender floods, each by the version that it leads to: see [StepTo].
	//
	// It is no summary of package holdings or messaging. Those tell a peer how the sender's store stands, and the peer keeps them.
	// This one is an offer, which is answered and forgotten. It can be one update, and its order tells the peer which are newest.
	Summary struct {
		Items    wire.Ints[schemes.ItemID]
		Versions wire.Ints[schemes.Version]
	}
	// Pull asks for some of them: first those that the sender's own copies need.
	Pull struct{ Needed, Spare []schemes.Key }
)

// StepTo returns the key of the update that leads to a version from the one before.
func StepTo(item schemes.ItemID, v schemes.Version) schemes.Key {
	return schemes.Key{Item: item, Part: schemes.UpdatePart(v-1, v)}
}
