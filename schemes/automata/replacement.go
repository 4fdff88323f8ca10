package automata

import (
	"math"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/automata/internal/model"
	"github.com/dtnemu/dtnemu/schemes/cache"
)

// replacement runs a caching node's cache. Package cache chooses the victims, and this adds what it has no notion of:
// an item is new if it is being spread and the node has not cached it since it joined the set.
type replacement interface {
	// Worth rates cached data.
	Worth(d schemes.Data) float64
	// wants reports whether admit would cache the data.
	wants(d schemes.Data, isNew bool) bool
	admit(d schemes.Data, isNew bool)
}

// byUtility is the replacement of section 4.2, by the queries that the node has heard.
type byUtility struct {
	node    schemes.Node
	demands cache.Demands
}

func (u *byUtility) heard(q schemes.Query) { u.demands.Add(q.Item, u.node.Now()) }

func (u *byUtility) Worth(d schemes.Data) float64 {
	return model.Utility(u.demands.Of(d.Item), d, u.node.Now())
}

// rate lets a new item in whatever it displaces, as the paper does.
// Any other must be worth more than its victims, or two items could take turns for ever.
func (u *byUtility) rate(item schemes.Data, isNew bool) cache.Worth {
	return func(d schemes.Data) float64 {
		if isNew && d.Key == item.Key {
			return math.Inf(1)
		}
		return u.Worth(d)
	}
}

func (u *byUtility) wants(d schemes.Data, isNew bool) bool {
	_, fits := cache.Victims(u.node.Store(), d, u.rate(d, isNew))
	return fits
}

func (u *byUtility) admit(d schemes.Data, isNew bool) {
	cache.Admit(u.node.Store(), d, u.rate(d, isNew))
}

// byRecency is the baseline's LRU. An item that is not new gets only free room.
type byRecency struct {
	*cache.Classic
	store schemes.Store
}

// wants goes by size alone. [cache.Victims] would also let in any item that the node carries in the same budget.
func (r byRecency) wants(d schemes.Data, isNew bool) bool {
	return d.Size <= r.store.Free(schemes.Cache) || (isNew && d.Size <= r.store.Capacity(schemes.Cache))
}

func (r byRecency) admit(d schemes.Data, _ bool) { r.Admit(d) }
