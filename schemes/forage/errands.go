package forage

import (
	"slices"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/forage/internal/check"
	"github.com/dtnemu/dtnemu/schemes/forage/internal/model"
)

// load is an item in the transit area, on its way to requesters. They pull it like any other.
type load struct {
	key   schemes.Key
	only  model.Cutoff
	timer schemes.Timer
}

func (f *forager) cutoff(item schemes.ItemID) model.Cutoff {
	if i := f.loaded(item); i >= 0 {
		return f.loads[i].only
	}
	return model.AnyQuery
}

func (f *forager) loaded(item schemes.ItemID) int {
	return slices.IndexFunc(f.loads, func(l load) bool { return l.key.Item == item })
}

// errand returns the answers that a copy here would add to other nodes' open queries, and the last of their deadlines.
func (f *forager) errand(item schemes.ItemID, only model.Cutoff) (help float64, until schemes.Time) {
	for i := range f.queries.Len() {
		r := f.queries.At(i)
		if r.Item != item || !only.Admits(r.Made) {
			continue
		}
		if h := f.help(r); h > 0 {
			help += h
			until = max(until, r.Deadline.Time())
		}
	}
	return help, until
}

func (f *forager) urgent(d schemes.Data) bool {
	help, _ := f.errand(d.Item, f.cutoff(d.Item))
	return help > 0
}

func (f *forager) carry(d schemes.Data, only model.Cutoff, until schemes.Time) {
	schemes.Tell(f.node, check.Carrying{Item: d.Item, Only: only})
	f.node.Store().Carry(d)
	timer := f.node.After(until.Sub(f.node.Now()), func() { f.release(f.loaded(d.Item)) })
	f.loads = append(f.loads, load{d.Key, only, timer})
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
	f.probeRelease(l)
	l.timer.Stop()
	f.loads = slices.Delete(f.loads, i, i+1)
	d, held := store.Get(l.key)
	if !held {
		return
	}
	f.appraisals.forget(d.Item)
	f.keep(d)
	store.Release(l.key)
	schemes.Tell(f.node, check.Decided{})
	f.Board().Changed()
	f.Review()
}
