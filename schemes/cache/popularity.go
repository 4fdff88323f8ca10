package cache

import (
	"time"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/portable"
)

// priorRequests is what an item that nobody has asked for is taken to get in its whole lifetime.
// It is small, so that one real request outweighs it.
const priorRequests = 0.1

// Demand sums up the requests for one item that a node knows of.
type Demand struct {
	Count       int
	First, Last schemes.Time
}

// Add returns the demand with one more request.
func (d Demand) Add(at schemes.Time) Demand {
	if d.Count == 0 {
		return Demand{1, at, at}
	}
	return Demand{d.Count + 1, min(d.First, at), max(d.Last, at)}
}

// Popularity is the chance that the item is requested again before it expires, if
// requests are a Poisson process (NCL paper, 5.4.1). The paper's rate needs two
// requests; one is measured from the item's creation, and none gets a prior.
func (d Demand) Popularity(item schemes.Data) float64 {
	if d.Count == 0 {
		return -portable.Expm1(-priorRequests)
	}
	since := d.First
	if d.Count == 1 {
		since = item.Created
	}
	rate := float64(d.Count) / max(time.Second, d.Last.Sub(since)).Seconds()
	return -portable.Expm1(-rate * max(0, item.Expires.Sub(d.Last).Seconds()))
}

// Demands holds the demand for each item. The zero value is empty.
//
// A query does not say when its item expires, so an entry is three words that stay for good.
type Demands struct {
	items map[schemes.ItemID]Demand
}

// Add counts a request. The caller counts a query once, however many copies of it arrive.
func (ds *Demands) Add(item schemes.ItemID, at schemes.Time) { ds.Learn(item, ds.items[item].Add(at)) }

// Learn takes over a peer's record of an item if that has more requests. Adding the two would count some twice.
func (ds *Demands) Learn(item schemes.ItemID, d Demand) {
	if d.Count > ds.items[item].Count {
		if ds.items == nil {
			ds.items = map[schemes.ItemID]Demand{}
		}
		ds.items[item] = d
	}
}

// Of returns the demand for an item.
func (ds *Demands) Of(item schemes.ItemID) Demand { return ds.items[item] }

// Popularity is a [Worth].
func (ds *Demands) Popularity(item schemes.Data) float64 { return ds.items[item.Item].Popularity(item) }
