package check

import (
	"slices"

	"github.com/dtnemu/dtnemu/schemes"
)

// State is what a node shows of itself whenever it rests.
type State struct {
	Copies []Copy
	// Peers are in contact, by the radio. Repeated counts the contacts whose greeting the node will repeat.
	Peers    []schemes.NodeID
	Repeated int
	// Remembered holds the peers whose seek or invitation the node keeps.
	Remembered []schemes.NodeID
}

// Copy is what a node believes of one subscription, beside the areas of the store that hold its copy.
type Copy struct {
	Held, InTree bool
	Areas        schemes.Area
}

// Wrong holds the subscriptions against the store, and the records of contacts against the radio: see [schemes.Always].
func (s *State) Wrong() string {
	for _, c := range s.Copies {
		stored := c.Areas&(schemes.Own|schemes.Cache) != 0
		if c.Held != stored {
			return "is mistaken about whether it has a copy"
		}
		if c.InTree && !c.Held {
			return "stays in the tree without a copy"
		}
	}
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
