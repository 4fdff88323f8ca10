package access

import (
	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/transfer"
)

// The facts that an agent tells the witnesses of an audited run.
type (
	// Considered is a query that has reached the node, by whatever way.
	Considered struct{ Query schemes.Query }
	// Withheld is a query that the scheme has chosen not to answer from its cache.
	Withheld struct{ Query schemes.Query }
	// Sent is a copy of a query that starts here, perhaps for this very node.
	Sent struct {
		Query  schemes.Query
		Target schemes.NodeID
		Group  int32
	}
)

// called is a call of a hook, about a query or an item.
type called struct {
	hook  hook
	about uint64
}

type hook uint8

const (
	onPublished hook = iota
	onAsk
	onHeard
	onHit
	onMissed
	onPassing
	// These two are asked, and so never owed.
	onRespond
	onCarry
	hookCount
)

// hooked says which hooks the node's scheme has.
type hooked [hookCount]bool

// The steps of an agent, each told where it begins or ends. They hold the time that it saw, since a scheme may wrap its node.
type (
	// requested is a query of the node's own, and held whether the node has its item in any area.
	requested struct {
		query schemes.Query
		held  bool
	}
	// queryCame is a copy of a query that has reached the node, and queryLeft says whether it goes on.
	queryCame struct {
		miss
		target schemes.NodeID
	}
	queryLeft struct {
		query  schemes.Query
		now    schemes.Time
		onward bool
	}
	// miss is what the hook Missed is told.
	miss struct {
		request schemes.RequestID
		group   int32
	}
	// permitted says that the hook Respond has agreed, and hitCounted that the hook Hit has returned.
	permitted  struct{}
	hitCounted struct{}
	// replying is the reply that the node is about to send.
	replying struct {
		query schemes.Query
		reply transfer.Parcel
	}
	// concluded is what has come of a query for an item that the node serves.
	concluded struct {
		query    schemes.Query
		decision decision
	}
	// carriable says that the hook Carry has agreed.
	carriable struct{}
	// replyCame is a reply that has reached the node, and passed what the scheme is told of it or of an item at hand.
	replyCame struct {
		item   schemes.ItemID
		target schemes.NodeID
		now    schemes.Time
	}
	passed struct{ requested bool }
	// noticed is an item that the agent has found to be cached.
	noticed schemes.ItemID
	// lingers is a query for that item that the node still forwards afterwards.
	lingers queryLeft
)
