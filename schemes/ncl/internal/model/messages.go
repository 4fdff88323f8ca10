package model

import (
	"time"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/cache"
	"github.com/dtnemu/dtnemu/schemes/wire"
)

// Messages lists ncl's own message types, in their order on the wire.
func Messages() []schemes.Message {
	return []schemes.Message{
		&Census{}, &Announcement{}, &Notice{},
		&Presence{}, &Broadcast{}, &Inventory{}, &Orders{},
		&Status{}, &Appointment{}, &Dismissal{}, &Probe{}, &Sighting{},
	}
}

// Selection (4.3).
type (
	// Census is a node's count of contacts with each neighbour. It also asks for the selection.
	Census struct {
		Peers  wire.Ints[schemes.NodeID]
		Counts wire.Ints[int]
	}
	// Announcement is the administrator's selection.
	Announcement struct {
		Seats Roster
		// Repeated warns a late asker that the nodes may have changed the seats since.
		Repeated bool
	}
	// Notice is a node's roster. It is the broadcast of metrics, their correction (4.3.2) and the news of
	// a new central node (6.1). A metric outside the sender's best cannot be among the receiver's, so it is left out.
	Notice struct {
		Seats Roster
		// Selected is false during the broadcast period.
		Selected bool
	}
)

// Queries and replacement (5).
type (
	// Presence names the locations that the sender caches for, with its path weights to their central nodes.
	Presence struct {
		Locations wire.Ints[Location]
		Nearness  wire.Floats
		// Free says that the sender, which was too busy for an exchange, is ready now.
		Free bool
	}
	// Broadcast spreads queries among the nodes that cache for a location (5.2). The lists run in step.
	Broadcast struct {
		Locations wire.Ints[Location]
		Requests  wire.Ints[schemes.RequestID]
		Items     wire.Ints[schemes.ItemID]
		Deadlines wire.Ints[schemes.Time]
	}
	// Inventory is what a node brings to an exchange.
	Inventory struct {
		// Room is the cache that the items, or others in their place, may take.
		Room      schemes.Size
		Locations wire.Ints[Location]
		Nearness  wire.Floats
		Items     []Entry
	}
	// Entry is a cached item, with the locations whose copy it is.
	Entry struct {
		Data      schemes.Data
		Locations wire.Ints[Location]
		Demand    cache.Demand
		Credit    float64
	}
	// Orders are one node's part of an exchange.
	Orders struct {
		Give, Take []Entry
		Drop       wire.Ints[schemes.ItemID]
		Inflation  float64
	}
)

// Query returns one of the queries.
func (m *Broadcast) Query(i int) schemes.Query {
	return schemes.Query{ID: m.Requests[i], Item: m.Items[i], Deadline: m.Deadlines[i]}
}

// Handover and takeover (6).
type (
	// Status is what a node tells a central node that it meets.
	Status struct {
		Metric  float64
		Battery schemes.Size
		// Low is whether the battery is too low for a central node; Watching, whether the sender takes itself for a backup.
		Low, Watching bool
	}
	// Appointment makes the receiver a seat's backup, and brings it up to date (6.1).
	Appointment struct {
		Seat Seat
		// Successors has the best by equation 13 first.
		Successors []schemes.NodeID
	}
	// Dismissal tells a former backup that there is another.
	Dismissal struct{}
	// Probe asks a peer when it last saw a central node.
	Probe struct{ Central schemes.NodeID }
	// Sighting answers a probe. It gives an age, which a skewed clock does not spoil.
	Sighting struct {
		Central schemes.NodeID
		Seen    bool
		Ago     time.Duration
	}
)
