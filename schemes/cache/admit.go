// Package cache has the replacement policies and the estimate of popularity that caching schemes share.
//
// The package is for users. Begin with [NewClassic] for a traditional policy, or
// with [Admit] and a [Worth] of your own, such as [Demands.Popularity]. [Trader] also weighs sizes.
package cache

import (
	"cmp"
	"slices"

	"github.com/dtnemu/dtnemu/schemes"
)

// Worth rates data for one cache. What is worth least is evicted first.
type Worth func(schemes.Data) float64

// Pinned reports whether data takes its room whether it is cached or not, because it is carried in the same budget.
func Pinned(store schemes.Store, k schemes.Key) bool {
	return schemes.OneBudget(store) && store.Areas(k)&schemes.Transit != 0
}

// Victims returns what would have to leave the cache for some data, and whether evicting
// only what is worth less makes enough room. It changes nothing.
func Victims(store schemes.Store, d schemes.Data, worth Worth) (victims []schemes.Data, fits bool) {
	missing := d.Size - store.Free(schemes.Cache)
	if missing <= 0 || store.Areas(d.Key)&(schemes.Own|schemes.Cache) != 0 || Pinned(store, d.Key) {
		return nil, true
	}
	type rated struct {
		data  schemes.Data
		worth float64
	}
	var lesser []rated
	limit := worth(d)
	for other := range store.All(schemes.Cache) {
		if w := worth(other); w < limit && !Pinned(store, other.Key) {
			lesser = append(lesser, rated{other, w})
		}
	}
	slices.SortStableFunc(lesser, func(a, b rated) int { return cmp.Compare(a.worth, b.worth) })
	for _, r := range lesser {
		victims = append(victims, r.data)
		missing -= r.data.Size
		if missing <= 0 {
			return victims, true
		}
	}
	return nil, false
}

// Admit caches data if evicting its [Victims] makes room, and reports whether it did.
func Admit(store schemes.Store, d schemes.Data, worth Worth) bool {
	victims, fits := Victims(store, d, worth)
	for _, v := range victims {
		store.Evict(v.Key)
	}
	if fits && store.Areas(d.Key)&schemes.Cache == 0 {
		store.Cache(d)
	}
	return fits
}
