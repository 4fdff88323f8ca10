package forage

import (
	"slices"

	"github.com/dtnemu/dtnemu/schemes"
)

// cutoff limits a carried item to the queries that had been made when it left a cache. So the
// transit area carries replies, and is no second cache. Summaries have it as an entry's tag.
type cutoff second

// anyQuery is the cutoff of an item that is cached, or at its source.
const anyQuery cutoff = 0

func (c cutoff) admits(made second) bool { return c == anyQuery || made < second(c) }

// load is an item in the transit area, on its way to requesters.
type load struct {
	key   schemes.Key
	only  cutoff
	timer schemes.Timer
}

func (f *forager) cutoff(item schemes.ItemID) cutoff {
	for _, l := range f.loads {
		if l.key.Item == item {
			return l.only
		}
	}
	return anyQuery
}

// errand returns the answers that a copy here would add to other nodes' open queries, and the last of their deadlines.
func (f *forager) errand(item schemes.ItemID, only cutoff) (help float64, until schemes.Time) {
	for i := range f.queries.Len() {
		if r := f.queries.At(i); r.Item == item && only.admits(r.Made) {
			if h := f.help(r); h > 0 {
				help, until = help+h, max(until, r.Deadline.time())
			}
		}
	}
	return help, until
}

func (f *forager) urgent(d schemes.Data) bool {
	help, _ := f.errand(d.Item, f.cutoff(d.Item))
	return help > 0
}

func (f *forager) carry(d schemes.Data, only cutoff, until schemes.Time) {
	schemes.Tell(f.node, carrying{d.Item, only})
	f.node.Store().Carry(d)
	f.loads = append(f.loads, load{d.Key, only, f.node.After(until.Sub(f.node.Now()), func() {
		f.release(slices.IndexFunc(f.loads, func(l load) bool { return l.key == d.Key }))
	})})
}

// unload frees the transit area of what nobody waits for any more.
func (f *forager) unload() {
	for i := len(f.loads) - 1; i >= 0; i-- {
		if help, _ := f.errand(f.loads[i].key.Item, f.loads[i].only); help == 0 {
			f.release(i)
		}
	}
}

// release ends an errand. The item stays only if it earns a place in the cache.
func (f *forager) release(i int) {
	l, store := f.loads[i], f.node.Store()
	l.timer.Stop()
	f.loads = slices.Delete(f.loads, i, i+1)
	if d, held := store.Get(l.key); held {
		f.forget(d.Item)
		f.keep(d)
		store.Release(l.key)
		f.Board().Changed()
		f.Review()
	}
}
