package check

import (
	"cmp"
	"slices"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/ncl/internal/model"
)

// State is a node's own state when it has done all that it does at an instant. Its lists last only until the node goes on.
type State struct {
	ID                schemes.NodeID
	Params            *model.Params
	Roster            model.Roster
	Selected, Resting bool
	Roles             []schemes.Role
	Locations         []model.Location
	Watched           []model.Seat
	Backup            schemes.NodeID
	Battery           Battery
	// Peers is the node's own list, and Contacts the length of its host's.
	Peers    []schemes.NodeID
	Contacts int
	Exchange Exchange
	Holdings Holdings
	// Cached counts the items in the store's cache, and Free is the room left there.
	Cached int
	Free   schemes.Size

	told    Holdings
	toldLow bool
}

// Exchange has nobody for its partner while there is none.
type Exchange struct {
	Partner schemes.NodeID
	Ordered bool
	// Moving counts what is still to be given and taken.
	Moving int
}

// Holdings are a node's cached items, oldest first.
type Holdings []Holding

// Holding is an item with the locations whose copy it is, and those whose copy is on offer in an exchange.
type Holding struct {
	Stored
	Locations, Leaving []model.Location
	// Parked means that it waits in the transit area; Doomed, that it gives way to what the exchange brings.
	Parked, Doomed bool
	Credit         float64
}

func (h *Holding) hasCopiesOf(other *Holding) bool {
	return h.Item == other.Item && slices.Equal(h.Locations, other.Locations)
}

func (h *Holding) movesLike(other *Holding) bool {
	return slices.Equal(h.Leaving, other.Leaving) && h.Parked == other.Parked && h.Doomed == other.Doomed
}

// News returns, as evidence, what has changed for the witness since the last call.
func (s *State) News() (facts []schemes.Fact) {
	same := func(a, b Holding) bool { return a.hasCopiesOf(&b) && a.movesLike(&b) && a.Credit == b.Credit }
	if !slices.EqualFunc(s.Holdings, s.told, same) {
		s.told = slices.Clone(s.Holdings)
		for i, h := range s.told {
			s.told[i].Locations = slices.Clone(h.Locations)
			s.told[i].Leaving = slices.Clone(h.Leaving)
		}
		facts = append(facts, s.told)
	}
	if !s.toldLow && s.Battery.isLow(s.Params) {
		s.toldLow = true
		facts = append(facts, s.Battery)
	}
	return facts
}

// Wrong says where the state contradicts itself, or returns "".
func (s *State) Wrong() string { return cmp.Or(s.wrongHoldings(), s.wrongTies()) }

func (s *State) plays(role schemes.Role) bool { return slices.Contains(s.Roles, role) }

func (s *State) wrongHoldings() string {
	cached := 0
	for i := range s.Holdings {
		h := &s.Holdings[i]
		switch {
		case len(h.Locations) == 0:
			return "holds an item for no location"
		case h.Parked == (h.Areas&schemes.Cache != 0) || h.Areas == 0:
			return "has lost track of where an item is stored"
		case h.Doomed && s.Exchange.Partner == schemes.Nobody:
			return "would let an item give way, outside an exchange"
		case h.Parked && len(h.Leaving) == 0 && h.Size <= s.Free:
			return "leaves an item in its transit area, though its cache has room again"
		case slices.ContainsFunc(h.Locations, func(l model.Location) bool { return !slices.Contains(s.Locations, l) }):
			return "does not count itself in a location that it caches for"
		case len(h.Leaving) > 0 && len(s.Peers) == 0:
			return "is giving an item to nobody"
		}
		if !h.Parked {
			cached++
		}
	}
	switch {
	case s.Selected && cached != s.Cached:
		return "caches an item that is no location's copy"
	case s.plays(model.RoleCaching) != (len(s.Holdings) > 0):
		return "has the role of a caching node without items, or items without the role"
	}
	return ""
}

func (s *State) wrongTies() string {
	central := s.Roster.IsCentral(s.ID)
	mayRest := s.Params.Rest && s.Battery.isLow(s.Params)
	switch x := s.Exchange; {
	case len(s.Peers) != s.Contacts:
		return "has lost track of its contacts"
	case x.Partner != schemes.Nobody && !slices.Contains(s.Peers, x.Partner):
		return "is in an exchange with a node that has left"
	case x.Ordered && x.Moving == 0:
		return "is in an exchange with nothing left to move"
	case s.plays(model.RoleBackup) != (len(s.Watched) > 0):
		return "has the role of a backup without a central node to watch, or the reverse"
	case slices.ContainsFunc(s.Watched, func(seat model.Seat) bool { return !s.Roster.Has(seat) }):
		return "watches a central node that has been replaced"
	case s.Resting != s.plays(model.RoleResting) || (s.Resting && !mayRest):
		return "rests without the role or without cause, or has the role and does not rest"
	case s.Backup != schemes.Nobody && !central:
		return "keeps a backup, though it is no central node"
	case s.Selected && central && len(s.Locations) == 0:
		return "does not count itself in its own location"
	}
	return ""
}
