package dac

import "github.com/dtnemu/dtnemu/schemes/transfer"

// source returns the packets that PRoPHET takes to the requester from this node.
func (r *openRequest) source() *pool {
	if r.item.isHosted() {
		return &r.item.natives
	}
	return &r.relayed
}

// nextToRelay returns the request with packets to give whose requester the peer is most likely
// to reach, if it is more likely to than this node. That is PRoPHET's GRTRMax order.
func (a *agent) nextToRelay(l *link) (best *openRequest) {
	if !l.rated {
		return nil
	}
	highest := 0.0
	for _, r := range a.requests {
		to := r.ID.Node()
		if r.Done || to == l.peer || r.source().rank() == 0 {
			continue
		}
		weight := a.prophet.PeerWeight(l.peer, to)
		if weight <= highest || weight <= a.prophet.Weight(to) {
			continue
		}
		if s := l.stream(transfer.Push, r.item, r.ID); s.exhaustedAt < r.source().gainedAt {
			best, highest = r, weight
		}
	}
	return best
}

// rated acts on a peer's predictabilities.
func (a *agent) rated(l *link) {
	l.rated = true
	if l.awaitsPeer {
		a.reallocateAll(l)
	} else {
		a.supply(l)
	}
}
