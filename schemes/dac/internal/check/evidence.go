package check

import (
	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/dac/internal/model"
	"github.com/dtnemu/dtnemu/schemes/transfer"
	"github.com/dtnemu/dtnemu/schemes/units"
)

// The facts that a node reports in every run.
type (
	// Estimated is a new centrality or caching bound.
	Estimated struct {
		Item       schemes.ItemID
		Centrality float64
		Bound      int
	}
	// Merged is the rows that the node has taken into its table.
	Merged struct {
		Item schemes.ItemID
		Rows []model.Row
	}
	// Reallocating is the case that a caching node has found with a peer.
	Reallocating struct {
		Item schemes.ItemID
		Peer schemes.NodeID
		Case model.Case
	}
)

// Booted is a new instance of a scheme, with the sizes of its storage and the rate of its radio.
type Booted struct {
	Cache, Transit schemes.Size
	OneBudget      bool
	Rate           units.Rate
}

// The evidence about requests.
type (
	// Opened comes before the node acts on a new request.
	Opened struct{ ID schemes.RequestID }
	// Closed comes before the node ends its work for a request.
	Closed struct{ ID schemes.RequestID }
	// Expired is a request that the node has forgotten.
	Expired struct{ ID schemes.RequestID }
	// Retelling comes before the node repeats its own request.
	Retelling struct{ ID schemes.RequestID }
	// Spreading comes before the node tells its peers the news.
	Spreading struct{}
)

// The evidence about packets on their way.
type (
	// Combined is the number of packets in the combination that is about to be offered.
	Combined struct{ Packets int }
	// Screened is the node's first look at the offer of a native packet.
	Screened struct {
		Peer   schemes.NodeID
		Parcel transfer.Parcel
		Heeded bool
	}
	// Judged is the node's view of whether an offer is worth fetching.
	Judged struct {
		Peer   schemes.NodeID
		Parcel transfer.Parcel
		Wanted bool
	}
	// Drawn is the random number that decides whether the packet that has arrived is cached.
	Drawn struct{ Value float64 }
)

// The evidence about storage. Each comes before the change. A Request of 0 stands for the node's own download.
type (
	// Collecting is a packet that the node considers for its own download.
	Collecting struct{ Packet schemes.Data }
	// Carrying is a packet that joins a pool of the transit area.
	Carrying struct {
		Request schemes.RequestID
		Packet  schemes.Data
	}
	// Releasing is a pool of the transit area that is emptied.
	Releasing struct {
		Item    schemes.ItemID
		Request schemes.RequestID
	}
	// Evicting is a cached packet that makes room for a download.
	Evicting struct{ Key schemes.Key }
	// GivingWay is a download that loses a packet to another.
	GivingWay struct{ Item schemes.ItemID }
	// Uncaching is a packet that a cache gives up, to a peer or to a lower bound.
	Uncaching struct{ Key schemes.Key }
)

// The evidence about the community.
type (
	// Reviewed is the node's own record, each time that it has been brought up to date.
	Reviewed struct {
		Item schemes.ItemID
		Row  model.Row
	}
	// Reallocates comes before the node goes through its items with a peer.
	Reallocates struct{ Peer schemes.NodeID }
)
