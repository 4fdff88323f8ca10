package refresh

import (
	"slices"

	"github.com/dtnemu/dtnemu/schemes"
)

// wrongState holds the subscriptions against the store, and the records of contacts against the radio.
func (m *member) wrongState() string {
	for _, s := range m.subscriptions {
		switch stored := m.store.Areas(s.copy.Key)&(schemes.Own|schemes.Cache) != 0; {
		case s.held != stored:
			return "is mistaken about whether it has a copy"
		case s.term != 0 && !s.held:
			return "stays in the tree without a copy"
		}
	}
	switch {
	case len(m.greeted) != len(m.node.Peers()):
		return "has lost track of its contacts"
	case slices.ContainsFunc(m.seekers, func(k seeker) bool { return !m.inContact(k.peer) }),
		slices.ContainsFunc(m.invites, func(i invitation) bool { return !m.inContact(i.peer) }):
		return "keeps a question or an invitation of a peer that has left"
	}
	return m.wrongRoom()
}

// wrongRoom checks that, in one budget, what a node carries leaves room for the copies that it lacks.
func (m *member) wrongRoom() string {
	room := m.store.Free(schemes.Transit)
	for _, s := range m.subscriptions {
		if schemes.OneBudget(m.store) && s.Item.Source() != m.node.ID() && m.store.Areas(s.copy.Key) == 0 {
			room -= s.Size
		}
	}
	if room != m.spare() {
		return "keeps other room free than the copies that it lacks would take"
	}
	for range m.store.All(schemes.Transit) {
		if room < 0 {
			return "carries an update in the room that a copy of its own needs"
		}
	}
	return ""
}

// wrongTree checks that each child is being brought the update that it needs, and each errand is being run.
func (t *tree) wrongTree() string {
	now := t.node.Now()
	for _, c := range t.children {
		switch d := c.delivery; {
		case c.of.term == 0:
			return "keeps a child after it has left the tree"
		case (d != nil) != (c.version < c.of.version()) || (d != nil && d.update != c.of.update(c.version, 0).Key):
			return "does not have the update from a child's version to its own"
		case d != nil && c.expires > now && d.carriers[0].ticket == 0 && t.inContact(c.node):
			return "does not send its update to a child in contact"
		}
	}
	errands := 0
	if t.relays != nil {
		errands = len(t.relays.errands)
		for _, e := range t.relays.errands {
			switch {
			case t.store.Areas(e.parcel.Data.Key) == 0:
				return "has lost an update that it relays"
			case !e.offered && !e.parcel.Expired(now) && t.inContact(e.parcel.Target):
				return "does not offer a child in contact the update that it relays"
			}
		}
	}
	for range t.store.All(schemes.Transit) {
		errands--
	}
	if errands < 0 {
		return "carries an update for nobody"
	}
	return ""
}

// wrongFlood checks that the node lists what it carries, and has applied what fits.
func (f *flood) wrongFlood() string {
	for d := range f.store.All(schemes.Transit) {
		switch {
		case f.find(d.Key) < 0:
			return "carries an update that it does not flood"
		case d.Item.Source() != f.node.ID() && f.subscription(d.Item).fits(d.Key) && f.subscription(d.Item).term != 0:
			return "carries an update that fits its copy, and has not applied it"
		}
	}
	if slices.ContainsFunc(f.updates, func(d schemes.Data) bool { return d.Item.Source() != f.node.ID() && f.store.Areas(d.Key) == 0 }) {
		return "floods an update that it does not have"
	}
	return ""
}
