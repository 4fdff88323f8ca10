package actors

import (
	"slices"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/units"
)

// user is what the node's own user waits for, which is all that a selfish node takes. It outlasts a crash, as the requests do.
type user struct {
	selfish bool
	wishes  []wish
}

type wish struct {
	item  schemes.ItemID
	until schemes.Time
}

// note keeps track of an event that the user issues at the true time now.
func (u *user) note(e schemes.Event, now schemes.Time) {
	var w wish
	switch e := e.(type) {
	case schemes.Query:
		w = wish{e.Item, e.Deadline}
	case schemes.Fetch:
		w = wish{e.Item, e.Deadline}
	case schemes.Subscribed:
		w = wish{e.Item, units.Never}
	default:
		return
	}
	u.wishes = append(slices.DeleteFunc(u.wishes, func(old wish) bool { return old.until <= now || old == w }), w)
}

// Refuses reports whether the node is selfish, and its user has no use for the data.
// The radio drops such data whatever the scheme does. Package transfer asks first, to spare the airtime.
func (n *node) Refuses(d schemes.Data) bool {
	switch {
	case !n.user.selfish:
		return false
	case n.config.Workload == schemes.Messages:
		return schemes.Addressee(d) != n.config.ID
	}
	return !slices.ContainsFunc(n.user.wishes, func(w wish) bool { return w.item == d.Item && w.until > n.step.Now })
}

// IsSelfish reports whether the node takes no data for others.
func (n *node) IsSelfish() bool { return n.user.selfish }
