package automata

import "github.com/dtnemu/dtnemu/schemes/automata/internal/model"

// This file has the formulas of section 3, and no state. The cases are the paper's. The
// amounts are reconstructed from its prose, so the printed formulas can replace them here.

// initialProbability is where an automaton starts (3.2).
const initialProbability = 0.5

// encounter is what a voter knows when it meets a peer. The favourite is the peer's best neighbour.
type encounter struct {
	// place is the peer's in the voter's list of frequent neighbours, from 1.
	place int
	// known is whether the peer has ever reported.
	known                bool
	own, peer, favourite model.Weight
	// favouriteListed is whether the favourite is in the voter's top list.
	favouriteListed bool
	// The contact counts, this contact included.
	withPeer, withFavourite, peerWithFavourite int
}

// vote is how the weight of one contact is divided.
type vote struct {
	own, peer, favourite model.Weight
	// countsFavourite is whether the contact also counts as one with the favourite.
	countsFavourite bool
}

// cast follows the scenarios of section 3.3.
func (e encounter) cast(topList int) vote {
	whole := model.Weight(topList-e.place+1) * model.OneVote
	switch {
	case whole <= 0:
		return vote{}
	case !e.known: // 1
		return vote{peer: whole}
	case e.peer >= e.own && e.favourite > e.peer: // 2.1
		through := e.peerWithFavourite
		if e.favouriteListed {
			through += e.withFavourite + 1
		}
		indirect := whole * model.Weight(through) / model.Weight(through+e.withPeer)
		return vote{peer: whole - indirect, favourite: indirect, countsFavourite: e.favouriteListed}
	case e.peer >= e.own: // 2.2
		return vote{peer: whole}
	case e.favourite <= e.own: // 3.2
		return vote{own: whole}
	case e.favouriteListed: // 3.1
		return vote{favourite: whole, countsFavourite: true}
	}
	return vote{}
}

// standing is what a node knows of the scores when it updates.
type standing struct {
	own, best      model.Weight
	caching, other model.Mean
}

// rewarded is the reinforcement signal (3.4).
func (s standing) rewarded() bool {
	if s.own == 0 || s.other.Count == 0 {
		return false
	}
	return s.caching.Count == 0 || float64(s.own) >= (s.caching.Value()+s.other.Value())/2
}

// learn returns the next action probability (3.4). The best node of a neighbourhood gains most and loses least.
func (s standing) learn(p float64) float64 {
	if s.own == 0 {
		return 0
	}
	step := float64(s.own) / float64(max(s.own, s.best))
	if s.rewarded() {
		return reward(p, step)
	}
	return step * p
}

// reward is p + step·(1 − p). The conversion keeps processors that fuse operations from rounding differently.
func reward(p, step float64) float64 { return p + float64(step*(1-p)) }
