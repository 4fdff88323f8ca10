package clock

import (
	"slices"

	"github.com/dtnemu/dtnemu/schemes/units"
	"github.com/dtnemu/dtnemu/traces"
)

// island is a group of nodes that have contacts only with each other during a stretch.
type island struct {
	agenda
	// firstContact is the index of the first contact that begins on it, and contacts counts those.
	firstContact, contacts int
	// until is when a crew must stop, and playedTo the last instant that it has played.
	until, playedTo units.Time
}

// chart says which island each node is on.
type chart struct {
	// places has an entry for each port, since a wake-up that the administrator has put off is still on the agenda.
	places  []place
	islands []island
	// following has, for each contact of the stretch from base on, the index of the next one on its island.
	following []int
	base      int
}

// place is a node's part in a union-find forest. Each is counted from 1, and 0 is none.
type place struct {
	parent int32
	// island is set at a root.
	island int32
}

func newChart(nodes int) chart { return chart{places: make([]place, nodes)} }

func (h *chart) root(node units.NodeID) int32 {
	i := int32(node)
	for h.places[i].parent != 0 {
		p := &h.places[i]
		i = p.parent - 1
		if h.places[i].parent != 0 {
			p.parent = h.places[i].parent
		}
	}
	return i
}

func (h *chart) join(c *traces.Contact) {
	if a, b := h.root(units.NodeID(c.A)), h.root(units.NodeID(c.B)); a != b {
		h.places[max(a, b)].parent = min(a, b) + 1
	}
}

func (h *chart) playedTo(node units.NodeID) units.Time {
	if i := h.places[h.root(node)].island; i != 0 {
		return h.islands[i-1].playedTo
	}
	return -1
}

// draw finds the islands on which something happens in a stretch with these new contacts, and moves that to their agendas.
func (h *chart) draw(c *Clock, contacts []traces.Contact, end units.Time) []island {
	clear(h.places)
	for i := range c.ends.entries {
		h.join(&c.ends.entries[i].value.contact.Contact)
	}
	for i := range contacts {
		h.join(&contacts[i])
	}
	h.islands = h.islands[:0]
	islandOf := func(node units.NodeID) *island {
		p := &h.places[h.root(node)]
		if p.island == 0 {
			// An earlier island's agenda is empty, and has room.
			h.islands = slices.Grow(h.islands, 1)[:len(h.islands)+1]
			p.island = int32(len(h.islands))
			is := &h.islands[p.island-1]
			is.firstContact, is.contacts, is.until, is.playedTo = len(c.Trace.Contacts), 0, end, -1
		}
		return &h.islands[p.island-1]
	}
	h.base, h.following = c.nextContact, slices.Grow(h.following[:0], len(contacts))[:len(contacts)]
	for i := range slices.Backward(contacts) {
		is := islandOf(units.NodeID(contacts[i].A))
		h.following[i], is.firstContact = is.firstContact, h.base+i
		// An island with most of the work would be played alone anyway, and the clock needs no journal for that.
		is.contacts++
		if is.contacts > max(1, len(contacts)/2) {
			is.until = 0
		}
	}
	c.deal(end, func(node units.NodeID) *agenda { return &islandOf(node).agenda })
	for _, a := range c.ahead.Appointments {
		if a.At >= end {
			break
		}
		is := islandOf(a.Node)
		is.until = min(is.until, a.At)
	}
	return h.islands
}
