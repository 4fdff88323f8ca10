package route

import (
	"slices"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/internal/lists"
)

// choice is what has been told at this instant about the relays for a copy.
type choice struct {
	// better holds all the peers that beat the node, unless the scheme has ruled them out.
	better []schemes.NodeID
	// latest is the last look at the peers, and rulings what the scheme has said since.
	latest  chances
	rulings []ruled
}

func (c *choice) consider(f chances) {
	c.latest, c.rulings = f, nil
	for _, r := range f.rivals {
		c.better = append(c.better, r.peer)
	}
}

func (c *choice) isRuled(peer schemes.NodeID, allowed bool) bool {
	return slices.ContainsFunc(c.rulings, func(r ruled) bool { return r.peer == peer && r.allowed == allowed })
}

// best returns the untried peer with the highest weight that is not ruled out, and of equals the oldest contact.
func (c *choice) best() schemes.NodeID {
	best := rival{peer: schemes.Nobody, weight: c.latest.own}
	for _, r := range c.latest.rivals {
		if r.weight > best.weight && !r.tried && !c.isRuled(r.peer, false) {
			best = r
		}
	}
	return best.peer
}

func (w *auditor) ruled(node schemes.NodeID, c *followed, f ruled) {
	misreported := func(r rival) bool { return r.peer == f.peer && r.weight != f.weight }
	if !w.toBest.Holds(!slices.ContainsFunc(c.latest.rivals, misreported)) {
		w.toBest.Fail(node, "showed its scheme %v, which is not the weight of %s", f.weight, w.audit.Name(f.peer))
	}
	c.rulings = append(c.rulings, f)
	if !f.allowed {
		c.better = lists.Without(c.better, f.peer)
	}
}

func (w *auditor) relaying(node schemes.NodeID, c *followed, f Relaying) {
	ok := !slices.Contains(c.tried, f.Peer) && !c.over
	if f.Peer == c.target {
		c.open = c.open[:0] // other offers are withdrawn
	} else {
		beats := f.Weight > f.Parcel.Weight && slices.Contains(c.better, f.Peer)
		ok = ok && beats && !w.isSpokenFor(c)
	}
	if !w.toBetter.Holds(ok) {
		w.toBetter.Fail(node, "offered %s to %s, which is no better, is ruled out, has had it, or is not the only one", w.describe(&c.parcel), w.audit.Name(f.Peer))
	} else if f.Peer != c.target {
		w.checkRelay(node, c, f)
	}
	c.tried = append(c.tried, f.Peer)
	c.open = append(c.open, f.Peer)
}

func (w *auditor) checkRelay(node schemes.NodeID, c *followed, f Relaying) {
	switch best := c.best(); {
	case !w.toBest.Holds(c.latest.mode == Replicate || f.Peer == best):
		w.toBest.Fail(node, "offered %s to %s, and not to %s", w.describe(&c.parcel), w.audit.Name(f.Peer), w.audit.Name(best))
	case !w.toBest.Holds(!c.latest.filtered || c.isRuled(f.Peer, true)):
		w.toBest.Fail(node, "offered %s to %s without asking its scheme", w.describe(&c.parcel), w.audit.Name(f.Peer))
	case !w.toBest.Holds(f.Parcel.Weight == c.latest.own):
		w.toBest.Fail(node, "offered %s with the weight %v, though its own is %v", w.describe(&c.parcel), f.Parcel.Weight, c.latest.own)
	}
}

// isSpokenFor reports whether an open offer keeps the copy from any further relay.
func (w *auditor) isSpokenFor(c *followed) bool {
	return slices.Contains(c.open, c.target) || (len(c.open) > 0 && w.routes[c.purpose].mode == Handover)
}

// neglected returns a peer that the copy should have been offered to, or nobody.
func (w *auditor) neglected(n *carrier, c *followed) schemes.NodeID {
	untried := func(peer schemes.NodeID) bool {
		return n.peers.Present(peer) != nil && !slices.Contains(c.tried, peer)
	}
	if untried(c.target) {
		return c.target
	}
	if w.isSpokenFor(c) {
		return schemes.Nobody
	}
	for _, peer := range c.better {
		if untried(peer) {
			return peer
		}
	}
	return schemes.Nobody
}
