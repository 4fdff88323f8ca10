package model

import (
	"cmp"
	"slices"

	"github.com/dtnemu/dtnemu/schemes"
)

// Location names a central location by its first central node.
type Location = schemes.NodeID

// Seat says which node is a location's central node.
type Seat struct {
	Location Location
	Central  schemes.NodeID
	// Epoch counts the location's handovers and takeovers.
	Epoch uint32
	// Metric is what the location was selected by, and ranks it for good.
	Metric float64
}

// Term is a seat without its metric.
type Term struct {
	Location Location
	Central  schemes.NodeID
	Epoch    uint32
}

// Term returns the seat's term.
func (s Seat) Term() Term { return Term{s.Location, s.Central, s.Epoch} }

// Supersedes orders the seats of one location. Of two claimants of an epoch, the lower id wins.
func (s Seat) Supersedes(other Seat) bool {
	return s.Epoch > other.Epoch || (s.Epoch == other.Epoch && s.Central < other.Central)
}

// ByRank is the order of a roster.
func ByRank(a, b Seat) int {
	return cmp.Or(cmp.Compare(b.Metric, a.Metric), cmp.Compare(a.Location, b.Location))
}

// Roster is the best locations that a node knows of, best first. It is never changed in place.
type Roster []Seat

// Index returns the place of a location's seat, or -1.
func (r Roster) Index(l Location) int {
	return slices.IndexFunc(r, func(s Seat) bool { return s.Location == l })
}

// Lists reports whether the roster has a seat for a location.
func (r Roster) Lists(l Location) bool { return r.Index(l) >= 0 }

// Has reports whether the roster has a seat's term.
func (r Roster) Has(s Seat) bool {
	i := r.Index(s.Location)
	return i >= 0 && r[i].Term() == s.Term()
}

// Central returns a location's central node. For a location that only others know, that is its first one.
func (r Roster) Central(l Location) schemes.NodeID {
	if i := r.Index(l); i >= 0 {
		return r[i].Central
	}
	return l
}

// IsCentral reports whether a node holds a seat.
func (r Roster) IsCentral(id schemes.NodeID) bool {
	return slices.ContainsFunc(r, func(s Seat) bool { return s.Central == id })
}

// Centrals lists the holder of each seat.
func (r Roster) Centrals() []schemes.NodeID {
	ids := make([]schemes.NodeID, len(r))
	for i, s := range r {
		ids[i] = s.Central
	}
	return ids
}

// HeldBy returns a node's seats.
func (r Roster) HeldBy(id schemes.NodeID) (held Roster) {
	for _, s := range r {
		if s.Central == id {
			held = append(held, s)
		}
	}
	return held
}

// Locations lists the location of each seat.
func (r Roster) Locations() (locations []Location) {
	for _, s := range r {
		locations = append(locations, s.Location)
	}
	return locations
}
