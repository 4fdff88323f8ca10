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
	// better is a peer that beats the node for a copy, and vetoed one that the scheme has ruled out.
	better struct {
		identity
		peer   schemes.NodeID
		weight float64
	}
	vetoed struct {
		identity
		peer schemes.NodeID
	}
	// weighed is whether the node beats the giver of the parcel that it is being offered.
	weighed struct{ beats bool }
	// carried is a change in the number of times that the forwarder carries some data.
	carried struct {
		key    schemes.Key
		change int
	}
)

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
