package check

import (
	"cmp"
	"slices"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/ncl/internal/model"
	"github.com/dtnemu/dtnemu/schemes/transfer"
)

// Evidence of moments that no frame shows.
type (
	// Booted is a new instance of the scheme.
	Booted struct{}
	// Tidying is a node about to work out for which locations it caches.
	Tidying struct{}
	// Relocating is a node that has looked for its nearest location.
	Relocating struct{}
	// Seeking is a node that has looked for a partner for an exchange.
	Seeking struct{}
	// ExchangeEnded is the end of an exchange, or of the wait for its orders.
	ExchangeEnded struct{}
	// PeriodEnded is the end of a migrate_period.
	PeriodEnded struct{}
	// Weighing is a central node about to decide whether the sender of a status is to be its backup.
	Weighing struct{ Peer schemes.NodeID }

	// Heard is a query that the node counts.
	Heard struct{ Query schemes.Query }
	// Answered is an answer from the cache.
	Answered struct{ Item schemes.ItemID }
	// Missed is a query that has reached its target before its item.
	Missed struct {
		Query    schemes.Query
		Location model.Location
	}
	// Overheard is a query of a broadcast, which the node has just considered.
	Overheard struct {
		Query    schemes.Query
		Location model.Location
		From     schemes.NodeID
	}
)

// Evidence of decisions, and of what they go by.
type (
	// Weights are path weights as the node's next decision or frame uses them.
	Weights []Weight
	// Weight is that of the path to a target.
	Weight struct {
		Target schemes.NodeID
		Value  float64
	}
	// Battery is in bytes.
	Battery struct{ Left, Capacity schemes.Size }
	// Drew is a decision by chance.
	Drew struct {
		Chance float64
		Won    bool
	}
	// Reach is whether a node has a path to a requester, and with response: path the chance of crossing it in time.
	Reach struct {
		Known  bool
		Chance float64
	}

	// Cache is a node's cache, oldest arrival first, and the free room of that and of its transit area.
	Cache struct {
		Items         []Stored
		Free, Transit schemes.Size
		OneBudget     bool
	}
	// Stored is an item with the areas that hold it.
	Stored struct {
		schemes.Data
		Areas schemes.Area
	}
	// Passed is a reply that the node could have cached, with the weights to the sources of all those items.
	Passed struct {
		Reply         Stored
		Requested     bool
		Before, After Cache
		Weights       Weights
	}
	// Ranks is what each cached item is worth by LRU, when the node has done all that it does at an instant.
	Ranks []Rank
	// Rank is one of them.
	Rank struct {
		schemes.Data
		Worth float64
	}
	// Screened is the decision whether to take a push.
	Screened struct {
		Push     Stored
		Location model.Location
		Cache    Cache
		// Incoming is what the node is fetching, and OnOffer whether it has offered the same copy to a peer.
		Incoming []transfer.Parcel
		OnOffer  bool
		Admits   bool
	}
	// InTheWay is what a node would take out of its cache for an item of some size.
	InTheWay struct {
		Size  schemes.Size
		Cache Cache
		Items []schemes.ItemID
		Fits  bool
	}

	// Pooling is a node that has made its inventory.
	Pooling struct {
		Capacity schemes.Size
		Relays   []Relay
	}
	// Relay is a push under way and a peer in contact, with both nodes' weights to its target.
	Relay struct {
		Item         schemes.ItemID
		Target, Peer schemes.NodeID
		Own, Theirs  float64
	}
	// Solved is a solution of the knapsack.
	Solved []schemes.ItemID
)

func (ws Weights) to(target schemes.NodeID) float64 {
	for _, w := range ws {
		if w.Target == target {
			return w.Value
		}
	}
	return 0
}

func (b Battery) isLow(p *model.Params) bool {
	return float64(b.Left) < p.LowBattery*float64(b.Capacity)
}

// pins reports whether an item takes its room whether it is cached or not.
func (c *Cache) pins(item Stored) bool { return c.OneBudget && item.Areas&schemes.Transit != 0 }

// ids lists the items, lowest id first.
func (c *Cache) ids() (ids []schemes.ItemID) {
	for _, item := range c.Items {
		ids = append(ids, item.Item)
	}
	slices.Sort(ids)
	return ids
}

// victims returns what makes room for an item, of that which is worth less. The least goes first, and of equals the oldest.
func (c *Cache) victims(newcomer Stored, worth func(schemes.Data) float64) (victims []schemes.ItemID, fits bool) {
	if newcomer.Areas&(schemes.Own|schemes.Cache) != 0 || c.pins(newcomer) {
		return nil, true
	}
	lesser := slices.DeleteFunc(slices.Clone(c.Items), func(item Stored) bool {
		return c.pins(item) || worth(item.Data) >= worth(newcomer.Data)
	})
	slices.SortStableFunc(lesser, func(a, b Stored) int { return cmp.Compare(worth(a.Data), worth(b.Data)) })
	for room := c.Free; room < newcomer.Size; lesser = lesser[1:] {
		if len(lesser) == 0 {
			return nil, false
		}
		victims = append(victims, lesser[0].Item)
		room += lesser[0].Size
	}
	return victims, true
}
