// Package check has the protocol checks of package fetch.
package check

import (
	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/fetch/internal/model"
)

// Summarised is the fact that a peer's new summary has come.
type Summarised struct{ Entries int }

// Reviewing is the fact that a node has asked for new bids. Due is whether it has any summary to look through.
type Reviewing struct{ Due bool }

// Rated is a bid, told as it is made since asking again could change the scheme.
type Rated struct {
	Peer  schemes.NodeID
	Key   schemes.Key
	Tag   uint32
	Class model.Class
	Value float64
}

// Searched ends one search for the best bid. Class is Unwanted if nothing was chosen.
type Searched struct {
	Peer   schemes.NodeID
	Chosen Offer
	Class  model.Class
	Stalls []Stall
}

// Stall is a peer's summary, less what the node holds or its radio would refuse.
type Stall struct {
	Peer   schemes.NodeID
	Offers []Offer
}

// Offer is an entry of a summary.
type Offer struct {
	Key     schemes.Key
	Tag     uint32
	Size    schemes.Size
	Expires schemes.Time
}

// Shown is what the scheme says of stored data that is pulled.
type Shown struct {
	Tag    uint32
	Hidden bool
}

// Unpacked is the fact that data has arrived whole. The wire does not show that, since its first part may have given way.
type Unpacked struct{ Key schemes.Key }

// Handed is data that the scheme is about to be given.
type Handed struct {
	Key schemes.Key
	Tag uint32
}

// Awaiting is the fact that a node's user waits for data.
type Awaiting struct {
	Key   schemes.Key
	Until schemes.Time
}

// Looking is the fact that a node's time has come to look for awaited data.
type Looking struct{ Key schemes.Key }

// AtRest is the number of pulls and of waits that a node counts as open.
type AtRest struct{ Pulls, Waits int }
