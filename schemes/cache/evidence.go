package cache

import "github.com/dtnemu/dtnemu/schemes"

// The facts that the policies tell the witness of an audited run.
type (
	// found is the choice of victims for some data, by the worths that were asked for or else by a [Classic].
	found struct {
		data  schemes.Data
		worth float64
		by    *instance
		now   schemes.Time
		// needsRoom is false for data that is the node's own, cached or pinned.
		needsRoom bool
		shelf     shelf
		victims   []schemes.Key
		fits      bool
	}
	// used is cached data that has been hit or admitted again.
	used struct {
		data schemes.Data
		by   *instance
		now  schemes.Time
	}
	// planned is a [Trader]'s plan.
	planned struct {
		data          stocked
		pinned, gains bool
		reserved      schemes.Size
		margin        float64
		shelf         shelf
		trade         Trade
	}
	// cleared is what a [Trader] has left in the cache when it was to free some room.
	cleared struct {
		room, capacity schemes.Size
		before         shelf
		after          []schemes.Key
	}
	// changed is the cache before and after a choice was carried out.
	changed struct{ before, victims, added, after []schemes.Key }
)

// instance stands for one [Classic]. Only its address tells it from another.
type instance struct{ policy Policy }

// shelf is a cache's free room, and what could be evicted from it, oldest first.
type shelf struct {
	free   schemes.Size
	stock  []stocked
	pinned []schemes.Key
}
