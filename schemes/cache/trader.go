package cache

import (
	"cmp"
	"slices"

	"github.com/dtnemu/dtnemu/schemes"
)

// Trade is a plan to cache some data in place of others.
type Trade struct {
	Victims []schemes.Key
	// Gain is the data's worth less that of the victims and the margin.
	Gain float64
}

// Trader evicts what is worth least for each byte, but only for data that is worth more than
// all its victims together, by a margin. Without one, noise in the estimates swaps items back and forth.
type Trader struct {
	Store schemes.Store
	// Worth is that of the whole data, not of a byte.
	Worth Worth
	// Margin is the share of the victims' worth by which the data must exceed it.
	Margin float64

	// These are reused, since a scheme may plan for everything that its peers hold.
	stock   []stocked
	victims []schemes.Key
}

type stocked struct {
	key   schemes.Key
	size  schemes.Size
	worth float64
}

// Plan returns the trade that makes room for data, and whether it gains anything. It changes nothing, and the
// result lasts until the next call. Reserved is the size of data that is on its way, and takes the cheapest room first.
func (t *Trader) Plan(d schemes.Data, reserved schemes.Size) (Trade, bool) {
	free := t.Store.Free(schemes.Cache)
	worth := t.Worth(d)
	if free-reserved >= d.Size || Pinned(t.Store, d.Key) {
		return Trade{Gain: worth}, true
	}
	t.victims = t.victims[:0]
	stock := t.takeStock()
	free -= reserved
	for free < 0 && len(stock) > 0 {
		free += stock[0].size
		stock = stock[1:]
	}
	taken := 0
	for ; free < d.Size; taken++ {
		if taken == len(stock) {
			return Trade{}, false
		}
		free += stock[taken].size
	}
	// A large last victim can make an earlier one needless.
	lost := 0.0
	for _, s := range slices.Backward(stock[:taken]) {
		if free-s.size >= d.Size {
			free -= s.size
			continue
		}
		t.victims = append(t.victims, s.key)
		lost += s.worth
	}
	gain := worth - float64(lost*(1+t.Margin))
	return Trade{t.victims, gain}, gain > 0
}

// takeStock lists what can be evicted, the least worth for each byte first.
func (t *Trader) takeStock() []stocked {
	t.stock = t.stock[:0]
	for d := range t.Store.All(schemes.Cache) {
		if !Pinned(t.Store, d.Key) {
			t.stock = append(t.stock, stocked{d.Key, d.Size, t.Worth(d)})
		}
	}
	slices.SortStableFunc(t.stock, func(a, b stocked) int {
		return cmp.Compare(a.worth*float64(max(1, b.size)), b.worth*float64(max(1, a.size)))
	})
	return t.stock
}

// Make carries out a trade that has just been planned for the data, and gains.
func (t *Trader) Make(trade Trade, d schemes.Data) {
	for _, k := range trade.Victims {
		t.Store.Evict(k)
	}
	t.Store.Cache(d)
}

// Clear evicts until so much room is free, whatever that loses. It does nothing if the cache is too small.
func (t *Trader) Clear(room schemes.Size) {
	if room > t.Store.Capacity(schemes.Cache) {
		return
	}
	for _, s := range t.takeStock() {
		if t.Store.Free(schemes.Cache) < room {
			t.Store.Evict(s.key)
		}
	}
}
