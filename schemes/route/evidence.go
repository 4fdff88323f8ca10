package route

import (
	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/transfer"
)

// The facts that a forwarder tells the witnesses of an audited run.
type (
	// Began is a copy that the node forwards from now on, unless it has a twin already.
	Began struct {
		Parcel transfer.Parcel
		Twin   bool
		// Relayed is whether it has come from a peer.
		Relayed bool
	}
	// Ended is a copy that it no longer forwards.
	Ended struct{ Parcel transfer.Parcel }
	// Relaying is a copy that it offers to a peer, which has Weight to the copy's target.
	Relaying struct {
		Parcel transfer.Parcel
		Peer   schemes.NodeID
		Weight float64
	}
	// NoRoom is a copy that did not fit the transit area.
	NoRoom struct{ Parcel transfer.Parcel }
)

type (
	// routed is a purpose that the node forwards.
	routed struct {
		purpose transfer.Purpose
		mode    Mode
		cached  bool
	}
	// dismissed is a copy that the scheme wants ended, and persisted one that goes on although it was declined.
	dismissed struct{ identity }
	persisted struct{ identity }
	// kept says that the scheme does not forward the parcel that has just arrived.
	kept struct{}
	// chances holds the peers that beat the node for a copy, at a moment when they must be considered.
	chances struct {
		identity
		own    float64
		rivals []rival
		mode   Mode
		// filtered is whether the scheme has a say.
		filtered bool
	}
	// ruled is what the scheme has said of a relay that was shown to it with that weight.
	ruled struct {
		identity
		peer    schemes.NodeID
		weight  float64
		allowed bool
	}
	// weighed is the node's comparison of itself with the giver of a parcel that is bound for another.
	weighed struct {
		own, givers float64
		accepted    bool
	}
	// roomFound is what the store has said of data to carry, and consented what the scheme has said of a parcel.
	roomFound bool
	consented bool
	// admission is whether the node would take a parcel, just after those two.
	admission struct {
		parcel   transfer.Parcel
		admitted bool
		mode     Mode
		// relay is whether the parcel is bound for another, and filtered whether the scheme has a say.
		relay, needsRoom, filtered bool
		// twin is the node's own copy, or nil.
		twin *twin
	}
	// tallied is what the scheme is told of the parcels that the node has relayed. A new forwarder tells recounted.
	tallied   struct{ taken, passed int }
	recounted struct{}
	// carried is a change in the number of times that the forwarder carries some data.
	carried struct {
		key    schemes.Key
		change int
	}
)

type rival struct {
	peer   schemes.NodeID
	weight float64
	tried  bool
}

type twin struct {
	hops int32
	// offeredOn is whether it is on offer to a relay.
	offeredOn bool
}

// identity is what twins have in common.
type identity struct {
	purpose transfer.Purpose
	key     schemes.Key
	target  schemes.NodeID
	request schemes.RequestID
	group   int32
}

func identify(p *transfer.Parcel) identity {
	return identity{p.Purpose, p.Data.Key, p.Target, p.Request, p.Group}
}
