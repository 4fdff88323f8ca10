package forage

import (
	"slices"

	"github.com/dtnemu/dtnemu/schemes"
)

// wish is an item that the node's user waits for.
type wish struct {
	item schemes.ItemID
	// made is the time of the first open query, and until the last deadline.
	made  second
	until schemes.Time
	// room is the item's size once a transfer of it has been cut short, and 0 before.
	room schemes.Size
}

func (f *forager) ask(q schemes.Query) {
	r := rumour{ID: q.ID, Item: q.Item, Made: secondOf(f.node.Now()), Deadline: secondOf(q.Deadline)}
	if f.node.Store().Areas(q.Item.Key()) == 0 {
		f.survey()
		r.Need = max(1, levelOf(1/(1+f.circle.cover(q.Item))))
		f.wish(q.Item, r.Made, q.Deadline)
	}
	f.pace.asked++
	f.queries.Merge([]rumour{r})
	f.spread()
}

func (f *forager) wish(item schemes.ItemID, made second, deadline schemes.Time) {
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
		if r := f.queries.At(i); r.Item == item && r.ID.Node() == f.node.ID() && r.Need > 0 {
			r.Need = 0
			f.queries.Touch(i)
		}
	}
	return true
}

// interrupted sets room aside for an item of the user's that needs several contacts.
// Where the cache has taken that room, as it can with one budget, it gives way.
func (f *forager) interrupted(p schemes.Progress) {
	w, store := f.wished(p.Key.Item), f.node.Store()
	if w == nil {
		return
	}
	for d := range f.Incoming() {
		if d.Key != p.Key {
			continue
		}
		w.room = d.Size
		if schemes.OneBudget(store) {
			schemes.Sometimes(f.node, gaveWay)
			f.trader.Clear(d.Size)
		}
	}
}
