package schemes

import (
	"iter"

	"github.com/dtnemu/dtnemu/schemes/units"
	"github.com/dtnemu/dtnemu/schemes/wire"
)

// idNodeBits holds the largest trace's nodes and keeps ids short on the wire.
const idNodeBits = 20

// ItemID names an item or a message by its source and the source's sequence number, which starts at 1.
type ItemID uint64

// NewItemID returns the id of a source's seq-th item.
func NewItemID(source NodeID, seq int) ItemID { return ItemID(seq)<<idNodeBits | ItemID(source) }

// Source returns the node that made the item.
func (id ItemID) Source() NodeID { return NodeID(id & (1<<idNodeBits - 1)) }

// Seq returns the item's number among those of its source.
func (id ItemID) Seq() int { return int(id >> idNodeBits) }

// Key returns the key of the whole item.
func (id ItemID) Key() Key { return Key{Item: id} }

// RequestID names a request by its node and that node's sequence number. Zero is no request.
type RequestID uint64

// NewRequestID returns the id of a node's seq-th request.
func NewRequestID(node NodeID, seq int) RequestID { return RequestID(NewItemID(node, seq)) }

// Node returns the requester.
func (id RequestID) Node() NodeID { return ItemID(id).Source() }

// Seq returns the request's number among those of its node.
func (id RequestID) Seq() int { return ItemID(id).Seq() }

// Part tells apart the pieces of an item, such as packets or updates. Its
// meaning is the workload's. Zero is the whole item.
type Part uint64

// Key identifies data: equal keys mean equal content.
type Key struct {
	Item ItemID
	Part Part
}

// Data stands for content. Its Size is charged to links and stores, though no such bytes exist.
type Data struct {
	Key
	Size    Size
	Created Time
	// Expires is the first time at which the data is no longer valid.
	Expires Time
	// Body is real content, for workloads that compute on it. It is never changed in place.
	Body []byte
}

// Code names the data's fields for the wire.
func (d *Data) Code(c *wire.Coder) {
	c.Record(6)
	wire.Int(c, &d.Item)
	wire.Int(c, &d.Part)
	wire.Int(c, &d.Size)
	wire.Int(c, &d.Created)
	wire.Int(c, &d.Expires)
	c.Bytes(&d.Body)
}

// Area is a reason for a node to hold data. Data can be held for several at
// once, is counted in each unless they have [OneBudget], and is gone when none is left.
type Area uint8

const (
	// Own is what the node's user made. It takes no room in the other areas.
	Own Area = 1 << iota
	// Cache is the scenario's buffer.
	Cache
	// Transit is for data that is partly received, unconfirmed, or carried for others.
	Transit
)

// Store is a node's storage. It does as it is told: a scheme that overfills an
// area, or stores what it never received, fails its run. Expired data leaves by itself.
type Store interface {
	// Get returns data that is held in any area.
	Get(k Key) (Data, bool)
	// Areas returns the areas that hold the data, or 0.
	Areas(k Key) Area
	// All lists an area, oldest arrival first. The store may not change meanwhile.
	All(a Area) iter.Seq[Data]
	// Capacity returns the size of Cache or Transit. With [OneBudget], the cache's is less what is carried.
	Capacity(a Area) Size
	// Free returns the room left in Cache or Transit. Partly received data gives way, so it is not counted.
	// Asking for both at once is how [OneBudget] finds out, even through a store that a scheme has wrapped.
	Free(a Area) Size

	// Cache puts data in the cache, or replaces what is there under its key.
	Cache(d Data)
	// Evict takes data out of the cache.
	Evict(k Key)
	// CanCarry reports whether Carry would fit.
	CanCarry(d Data) bool
	// Carry keeps data in the transit area until Release has been called as often.
	Carry(d Data)
	// Release undoes one Carry.
	Release(k Key)
	// Disown gives up data of the node's own, such as a version that has been superseded.
	Disown(k Key)

	// Received returns how many bytes interrupted transfers have left of the data.
	Received(k Key) Size
	// Abandon frees those bytes, for data that will not be resumed.
	Abandon(k Key)
	// OnExpiry adds a function to call after data has expired.
	OnExpiry(f func(Data))
}

// OneBudget reports whether cache and transit area share their room, as with "transit: shared".
// Data in both then counts once, so that evicting data that is also carried makes no room.
func OneBudget(s Store) bool { return s.Free(Cache|Transit) == -units.Unlimited }
