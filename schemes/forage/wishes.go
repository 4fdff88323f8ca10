package forage

import (
	"slices"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/forage/internal/check"
	"github.com/dtnemu/dtnemu/schemes/forage/internal/model"
)

// wish is an item that the node's user waits for. The fetcher's own wait only keeps the peers' summaries fresh,
// and cannot stand in for it: once ended, that does not come back when a clock is set back.
type wish struct {
	item schemes.ItemID
	// made is the time of the first open query, and until the last deadline.
	made  model.Second
	until schemes.Time
	// room is the item's size once a transfer of it has been cut short, and 0 before.
	room schemes.Size
}

func (f *forager) ask(q schemes.Query) {
	r := model.Rumour{ID: q.ID, Item: q.Item, Made: f.second(), Deadline: model.SecondOf(q.Deadline)}
	if !f.holds(q.Item) {
		f.survey()
		r.Need = max(1, model.LevelOf(1/(1+f.circle.cover(q.Item))))
		f.wish(q.Item, r.Made, q.Deadline)
	}
	f.pace.asked++
	f.queries.Merge([]model.Rumour{r})
	f.spread()
}

func (f *forager) wish(item schemes.ItemID, made model.Second, deadline schemes.Time) {
	f.Await(item.Key(), deadline)
	if w := f.wished(item); w != nil {
		w.until = max(w.until, deadline)
		return
	}
	f.wishes = slices.DeleteFunc(f.wishes, func(w wish) bool { return w.until <= f.node.Now() })
	f.wishes = append(f.wishes, wish{item: item, made: made, until: deadline})
}

// wished returns nil if the user does not wait for the item.
func (f *forager) wished(item schemes.ItemID) *wish {
	for i := range f.wishes {
		if w := &f.wishes[i]; w.item == item && w.until > f.node.Now() {
			return w
		}
	}
	return nil
}

// grant ends the user's wait for an item, and reports whether there was one.
func (f *forager) grant(item schemes.ItemID) bool {
	if f.wished(item) == nil {
		return false
	}
	f.wishes = slices.DeleteFunc(f.wishes, func(w wish) bool { return w.item == item })
	for i := range f.queries.Len() {
		if r := f.queries.At(i); r.Item == item && f.owns(r) && r.Need > 0 {
			r.Need = 0
			f.queries.Touch(i)
		}
	}
	return true
}

// interrupted sets room aside for an item of the user's that needs several contacts.
// Where the cache has taken that room, as it can with one budget, it gives way.
func (f *forager) interrupted(k schemes.Key) {
	w, store := f.wished(k.Item), f.node.Store()
	if w == nil {
		return
	}
	for d := range f.Incoming() {
		if d.Key != k {
			continue
		}
		w.room = d.Size
		if schemes.OneBudget(store) {
			schemes.Sometimes(f.node, check.GaveWay)
			f.trader.Clear(d.Size)
		}
	}
}
