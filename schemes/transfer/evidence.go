package transfer

import "github.com/dtnemu/dtnemu/schemes"

// The facts that a courier tells the witnesses of an audited run.
type (
	// Offering is a parcel that the node gives, or else advertises.
	Offering struct {
		Peer   schemes.NodeID
		Ticket schemes.Ticket
		Parcel Parcel
		Given  bool
	}
	// Settlement is the outcome of a given parcel, just before the scheme hears it.
	Settlement struct {
		Offering
		Outcome Outcome
		// Served is whether its payload was ever queued.
		Served bool
	}
	// Arrival is a parcel that the scheme is about to be handed. Its [Verdict] follows.
	Arrival struct {
		Peer   schemes.NodeID
		Parcel Parcel
	}
	// Verdict is the node's decision about a parcel that it was offered.
	Verdict struct {
		Peer   schemes.NodeID
		Ticket schemes.Ticket
		Parcel Parcel
		Taken  bool
	}
)

type (
	// handled is what a handler has said: of an arrival, or else that it turns an offer down.
	handled struct{ taken bool }
	// settlementEnded comes when the scheme has done what it does about a [Settlement].
	settlementEnded struct{}
	// objected is an offer whose purpose has no handler.
	objected struct{}
	// recalled is a parcel that the scheme withdraws, and fetchEnded one that is no longer awaited.
	recalled   ticketOf
	fetchEnded ticketOf
	ticketOf   struct {
		peer   schemes.NodeID
		ticket schemes.Ticket
	}
)
