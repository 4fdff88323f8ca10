package transfer

import (
	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/units"
)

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

// The facts about a courier's pace. They hold the time and rate that it saw, since a scheme may wrap its node.
type (
	// question is an offer or a want, which awaits an answer.
	question struct {
		ticketOf
		isWant bool
	}
	// asked is a question that is put, for the first time or again.
	asked struct {
		question
		at schemes.Time
	}
	// reviewed is an open question that a round of repeats is about to look at. Of a want's data, so much is missing.
	reviewed struct {
		question
		at      schemes.Time
		rate    units.Rate
		missing schemes.Size
		expired bool
	}
	// offerHeard is a tracked offer that the courier has been handed.
	offerHeard ticketOf
	// served is a payload that is queued, and stopped one that is cancelled.
	served struct {
		ticketOf
		at    schemes.Time
		bytes schemes.Size
	}
	stopped ticketOf

	// approved says that the scheme wants the parcel about which it was asked.
	approved struct{}
	// enqueued is the purpose of an offer that begins to wait, and those of its neighbours in the queue.
	enqueued struct{ ahead, own, behind int }
	// load is what is being fetched from one peer.
	load struct {
		parcels int
		bytes   schemes.Size
		rate    units.Rate
	}
	// fetchBegan is a parcel whose turn has come. It is needless if it has expired, or the node has its data.
	fetchBegan struct {
		ticketOf
		ahead    load
		needless bool
	}
	// leftWaiting says that an offer goes on waiting, though its data is not coming from anywhere.
	leftWaiting struct {
		peer  schemes.NodeID
		ahead load
	}
)
