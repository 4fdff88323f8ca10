package automata

import (
	"slices"

	"github.com/dtnemu/dtnemu/schemes"
)

// table is a node's bounded record of its neighbours (3.1.2). S is what a scheme keeps for each.
type table[S any] struct {
	size int
	// ids and entries are in step, the longest known first.
	ids     []schemes.NodeID
	entries []neighbour[S]
	now     round
	// meetings counts the contacts, to order them without a clock.
	meetings int
	// peak is the greatest length that the table has had.
	peak int
}

type neighbour[S any] struct {
	contacts int
	// meeting and round date the latest contact.
	meeting int
	round   round
	// caching is as the neighbour last said.
	caching bool
	state   S
}

// find returns a neighbour's entry, which is valid until the next meet or advance, or nil.
func (t *table[S]) find(id schemes.NodeID) *neighbour[S] {
	if i := slices.Index(t.ids, id); i >= 0 {
		return &t.entries[i]
	}
	return nil
}

// meet counts a contact. In a full table a stranger replaces the neighbour that was met longest ago.
func (t *table[S]) meet(id schemes.NodeID) *neighbour[S] {
	n := t.find(id)
	if n == nil {
		if len(t.ids) >= t.size {
			t.remove(t.stalest())
		}
		t.ids, t.entries = append(t.ids, id), append(t.entries, neighbour[S]{})
		n, t.peak = &t.entries[len(t.entries)-1], max(t.peak, len(t.ids))
	}
	t.meetings++
	n.contacts, n.meeting, n.round = n.contacts+1, t.meetings, t.now
	return n
}

func (t *table[S]) stalest() int {
	stalest := 0
	for i := range t.entries {
		if t.entries[i].meeting < t.entries[stalest].meeting {
			stalest = i
		}
	}
	return stalest
}

func (t *table[S]) remove(i int) {
	t.ids, t.entries = slices.Delete(t.ids, i, i+1), slices.Delete(t.entries, i, i+1)
}

// advance starts the next round, and forgets the neighbours that have been out of
// contact for the last memory rounds. It returns the oldest round that still counts.
func (t *table[S]) advance(memory int, inContact []schemes.NodeID) (oldest round) {
	t.now++
	oldest = t.now - round(memory)
	for i := len(t.ids) - 1; i >= 0; i-- {
		if slices.Contains(inContact, t.ids[i]) {
			t.entries[i].round = t.now
		} else if t.entries[i].round < oldest {
			t.remove(i)
		}
	}
	return oldest
}

// place ranks an entry by contact count, from 1. Of two equals, the one known longer comes first.
func (t *table[S]) place(n *neighbour[S]) int {
	place, toBeat := 1, n.contacts-1
	for i := range t.entries {
		if other := &t.entries[i]; other == n {
			toBeat++
		} else if other.contacts > toBeat {
			place++
		}
	}
	return place
}

// cachingNodes lists the neighbours that were caching when they last reported.
func (t *table[S]) cachingNodes() []schemes.NodeID {
	var ids []schemes.NodeID
	for i := range t.entries {
		if t.entries[i].caching {
			ids = append(ids, t.ids[i])
		}
	}
	return ids
}
