package automata

import (
	"iter"
	"slices"

	"github.com/dtnemu/dtnemu/schemes"
)

// table is a node's bounded record of its neighbours (3.1.2). S is what a scheme keeps for each.
type table[S any] struct {
	size int
	// entries has the longest known first.
	entries []neighbour[S]
	now     round
	// meetings counts the contacts, to order them without a clock.
	meetings int
	// peak is the greatest length that the table has had.
	peak int
}

// neighbour is an entry. A pointer to one is valid until the table's next meet or advance.
type neighbour[S any] struct {
	id schemes.NodeID
	// caching is as the neighbour last said.
	caching  bool
	contacts int
	// meeting and round date the latest contact.
	meeting int
	round   round
	state   S
}

func (t *table[S]) all() iter.Seq[*neighbour[S]] {
	return func(yield func(*neighbour[S]) bool) {
		for i := range t.entries {
			if !yield(&t.entries[i]) {
				return
			}
		}
	}
}

// find returns nil for a stranger.
func (t *table[S]) find(id schemes.NodeID) *neighbour[S] {
	for n := range t.all() {
		if n.id == id {
			return n
		}
	}
	return nil
}

// meet counts a contact.
func (t *table[S]) meet(id schemes.NodeID) *neighbour[S] {
	n := t.find(id)
	if n == nil {
		n = t.add(id)
	}
	t.meetings++
	n.contacts++
	n.meeting = t.meetings
	n.round = t.now
	return n
}

// add enters a stranger. In a full table it replaces the neighbour that was met longest ago.
func (t *table[S]) add(id schemes.NodeID) *neighbour[S] {
	if len(t.entries) >= t.size {
		stalest := 0
		for i := range t.entries {
			if t.entries[i].meeting < t.entries[stalest].meeting {
				stalest = i
			}
		}
		t.entries = slices.Delete(t.entries, stalest, stalest+1)
	}
	t.entries = append(t.entries, neighbour[S]{id: id})
	t.peak = max(t.peak, len(t.entries))
	return &t.entries[len(t.entries)-1]
}

// advance starts the next round, and forgets the neighbours that have been out of
// contact for the last memory rounds. It returns the oldest round that still counts.
func (t *table[S]) advance(memory int, inContact []schemes.NodeID) (oldest round) {
	t.now++
	for n := range t.all() {
		if slices.Contains(inContact, n.id) {
			n.round = t.now
		}
	}
	oldest = t.now - round(memory)
	t.entries = slices.DeleteFunc(t.entries, func(n neighbour[S]) bool { return n.round < oldest })
	return oldest
}

// place ranks an entry by contact count, from 1. Of two equals, the one known longer comes first.
func (t *table[S]) place(n *neighbour[S]) int {
	place := 1
	toBeat := n.contacts - 1
	for other := range t.all() {
		if other == n {
			toBeat = n.contacts // the rest are newer, and lose a tie
		} else if other.contacts > toBeat {
			place++
		}
	}
	return place
}

// cachingNodes lists the neighbours that were caching when they last reported.
func (t *table[S]) cachingNodes() []schemes.NodeID {
	var ids []schemes.NodeID
	for n := range t.all() {
		if n.caching {
			ids = append(ids, n.id)
		}
	}
	return ids
}
