package check

import (
	"cmp"
	"slices"

	"github.com/dtnemu/dtnemu/schemes"
)

// State is what a node shows of itself whenever it rests. It can be wrong long before a frame shows that.
type State struct {
	// Peers are in contact, by the radio. Repeated counts the contacts whose greeting the node will repeat.
	Peers    []schemes.NodeID
	Repeated int
	// Remembered holds the peers whose seek or invitation the node keeps.
	Remembered []schemes.NodeID

	Copies   []Copy
	Children []Child
	// Updates are those that the node lists as relayed or flooded, and Carried counts those in its transit area.
	Updates []Update
	Carried int
	// Free is the room in that area, and Spare the part that the node would fill.
	Free, Spare schemes.Size
	OneBudget   bool
}

// Copy is what a node believes of one subscription, and whether its store has the copy.
type Copy struct {
	Held, InTree, Stored bool
	Size                 schemes.Size
}

// Child is a parent's record of a child. InTree is the parent, and Update is 0 if it has made none.
type Child struct {
	InTree                 bool
	Version, ParentVersion schemes.Version
	Update                 schemes.Part
}

// Update is one that a node lists. It need not be stored if it is for an item of the node's Own.
type Update struct{ Stored, Own bool }

// Reset empties the state, and keeps its memory.
func (s *State) Reset() {
	*s = State{Remembered: s.Remembered[:0], Copies: s.Copies[:0], Children: s.Children[:0], Updates: s.Updates[:0]}
}

// Wrong holds the node's records against its radio, its store and each other: see [schemes.Always].
func (s *State) Wrong() string {
	return cmp.Or(s.wrongContacts(), s.wrongCopies(), s.wrongChildren(), s.wrongUpdates())
}

func (s *State) wrongContacts() string {
	if s.Repeated != len(s.Peers) {
		return "has lost track of its contacts"
	}
	for _, peer := range s.Remembered {
		if !slices.Contains(s.Peers, peer) {
			return "keeps a question or an invitation of a peer that has left"
		}
	}
	return ""
}

func (s *State) wrongCopies() string {
	room := s.Free
	for _, c := range s.Copies {
		switch {
		case c.Held != c.Stored:
			return "is mistaken about whether it has a copy"
		case c.InTree && !c.Held:
			return "stays in the tree without a copy"
		case s.OneBudget && !c.Stored:
			room -= c.Size
		}
	}
	if room != s.Spare {
		return "keeps other room free than the copies that it lacks would take"
	}
	if room < 0 && s.Carried > 0 {
		return "carries an update in the room that a copy of its own needs"
	}
	return ""
}

func (s *State) wrongChildren() string {
	for _, c := range s.Children {
		var needed schemes.Part
		if c.Version < c.ParentVersion {
			needed = schemes.UpdatePart(c.Version, c.ParentVersion)
		}
		if !c.InTree {
			return "keeps a child after it has left the tree"
		}
		if c.Update != needed {
			return "does not have the update from a child's version to its own"
		}
	}
	return ""
}

func (s *State) wrongUpdates() string {
	stored := 0
	for _, u := range s.Updates {
		if u.Stored {
			stored++
		} else if !u.Own {
			return "lists an update that it does not have"
		}
	}
	if stored < s.Carried {
		return "carries an update that it neither relays nor floods"
	}
	return ""
}
