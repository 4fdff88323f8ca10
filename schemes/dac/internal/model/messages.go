package model

import (
	"time"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/transfer"
	"github.com/dtnemu/dtnemu/schemes/wire"
)

// Description is what a node must know of an item to work out its caching bound.
type Description struct {
	Item       schemes.ItemID
	Packets    int
	PacketSize schemes.Size
	// Patience is the paper's time constraint.
	Patience time.Duration
}

// Requests floods downloads, and the news that they are complete.
type Requests struct{ List []Request }

// Request is one download.
type Request struct {
	ID schemes.RequestID
	Description
	Deadline schemes.Time
	Done     bool
}

// Holds answers the offer of a native packet that the node does not need,
// with all that it has for that purpose and all that other peers are bringing.
type Holds struct {
	Purpose  transfer.Purpose
	Item     schemes.ItemID
	Request  schemes.RequestID
	Parts    wire.Ints[schemes.Part]
	Expected wire.Ints[schemes.Part]
}

// Resume says that a download has room again, and may lack packets that it has taken before.
type Resume struct{ Request schemes.RequestID }

// Table carries rows of a community information table (table I). If the sender's own is among them, it is the first.
type Table struct {
	Description
	Rows []Row
}

// Row is what a node says of itself for one item.
type Row struct {
	Node schemes.NodeID
	// Bound and Rank are in packets.
	Bound, Rank int16
	Centrality  float64
	// Stamp is by the clock of the row's node, and rises with each version.
	Stamp schemes.Time
}

// LastResort is the [transfer.Parcel.Count] of an offer that is to wait for the end of
// another peer's transfer of the same packet, since its giver has nothing else.
const LastResort = 1
