// Package witness has what the protocol checks of the shipped schemes share.
package witness

import (
	"iter"
	"slices"

	"github.com/dtnemu/dtnemu/schemes"
)

// Peers is a witness's record of the peers that one instance of a scheme has met. The zero value is empty.
// Notes is whatever else the witness keeps about each.
type Peers[Notes any] struct {
	all, open []*Peer[Notes]
}

// Peer is one node, as another has met it.
type Peer[Notes any] struct {
	ID schemes.NodeID
	// Open is whether they are in contact, and Contacts counts their contacts, that one included.
	Open     bool
	Contacts int
	// Met and Parted are when their last contact began and ended, by the times that the witness gave.
	Met, Parted schemes.Time
	Notes       Notes
}

// Connect notes the start of a contact. The notes of earlier ones stay.
func (ps *Peers[Notes]) Connect(id schemes.NodeID, now schemes.Time) *Peer[Notes] {
	p := ps.Find(id)
	if p == nil {
		p = &Peer[Notes]{ID: id}
		ps.all = append(ps.all, p)
	}
	p.Open, p.Met = true, now
	p.Contacts++
	ps.open = append(ps.open, p)
	return p
}

// Disconnect notes the end of a contact. It returns nil for one that began before the witness was made.
func (ps *Peers[Notes]) Disconnect(id schemes.NodeID, now schemes.Time) *Peer[Notes] {
	p := ps.Present(id)
	if p != nil {
		p.Open, p.Parted = false, now
		ps.open = slices.DeleteFunc(ps.open, func(other *Peer[Notes]) bool { return other == p })
	}
	return p
}

// Find returns nil for a node that has never been met.
func (ps *Peers[Notes]) Find(id schemes.NodeID) *Peer[Notes] { return find(ps.all, id) }

// Present returns nil for a node that is not in contact.
func (ps *Peers[Notes]) Present(id schemes.NodeID) *Peer[Notes] { return find(ps.open, id) }

// All lists the peers in the order of their first contacts.
func (ps *Peers[Notes]) All() iter.Seq[*Peer[Notes]] { return slices.Values(ps.all) }

// InContact lists the peers in contact as [schemes.Node.Peers] does, the oldest contact first.
func (ps *Peers[Notes]) InContact() iter.Seq[*Peer[Notes]] { return slices.Values(ps.open) }

func find[Notes any](peers []*Peer[Notes], id schemes.NodeID) *Peer[Notes] {
	for _, p := range peers {
		if p.ID == id {
			return p
		}
	}
	return nil
}
