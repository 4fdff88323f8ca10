package check

import (
	"slices"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/fetch/internal/model"
	"github.com/dtnemu/dtnemu/schemes/internal/witness"
)

// chose holds a search against every entry that could have been pulled.
func (w *fetching) chose(node schemes.NodeID, f Searched) {
	w.searches.Met(witness.Own(node))
	t := w.taker(node)
	var idle, busy []Rated
	for _, s := range f.Stalls {
		i := t.from(s.Peer)
		if i < 0 {
			idle = append(idle, w.wanted(node, s)...)
			continue
		}
		a := t.open[i]
		if _, awaited := t.vigils[a.Key]; awaited || a.class == model.Asked {
			continue
		}
		busy = append(busy, slices.DeleteFunc(w.wanted(node, s), func(r Rated) bool { return r.Class >= a.class })...)
	}
	top := highest(append(idle, busy...))
	chosen := Rated{Peer: f.Peer, Key: f.Chosen.Key, Tag: f.Chosen.Tag, Class: f.Class}
	top.Value = 0
	if !w.best.Holds(chosen == top) {
		w.best.Fail(node, "does not pull the highest bid that a peer can serve, or of equal ones the first at an idle peer")
	}
	if f.Class != model.Unwanted {
		w.searches.Owe(witness.Own(node), 0)
	}
	w.searched = f
	w.bids = w.bids[:0]
}

// wanted returns the bids for what a node could pull from a peer, and checks that it has rated all of that.
func (w *fetching) wanted(node schemes.NodeID, s Stall) (bids []Rated) {
	for _, o := range s.Offers {
		if o.Expires <= w.audit.Clock(node) || w.taker(node).of(o.Key) >= 0 {
			continue
		}
		bid, rated := w.bidFor(s.Peer, o)
		if !w.best.Holds(rated) {
			w.best.Fail(node, "passes over %s, which it has not rated", w.audit.KeyName(o.Key))
		}
		if bid.Class != model.Unwanted {
			bid.Peer = s.Peer
			bids = append(bids, bid)
		}
	}
	return bids
}

// bidFor prefers the bid that was made for this peer's entry to one for the same at another.
func (w *fetching) bidFor(peer schemes.NodeID, o Offer) (bid Rated, rated bool) {
	for _, r := range w.bids {
		if r.Key == o.Key && r.Tag == o.Tag && (!rated || r.Peer == peer) {
			bid, rated = r, true
		}
	}
	return bid, rated
}

// highest returns the first of the highest bids, or none.
func highest(bids []Rated) (top Rated) {
	for i, r := range bids {
		worthMore := r.Class == top.Class && r.Value > top.Value
		if i == 0 || r.Class < top.Class || worthMore {
			top = r
		}
	}
	return top
}
