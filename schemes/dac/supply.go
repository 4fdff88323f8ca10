package dac

import (
	"slices"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/coding"
	"github.com/dtnemu/dtnemu/schemes/transfer"
)

// link is an open contact. It offers one packet at a time, made when its
// turn comes, so that each can include what has arrived meanwhile.
type link struct {
	peer    schemes.NodeID
	since   schemes.Time
	gift    *gift
	streams []*stream
	// rated is set once the peer has told its predictabilities.
	rated bool
	// A reallocation waits for this timer, or for the peer's predictabilities if awaitsPeer is set.
	reallocation schemes.Timer
	awaitsPeer   bool
	// expected is the native packet that the peer has offered last and not yet delivered.
	expected schemes.Key
}

// stream is the packets that go to a peer for one purpose: [transfer.Reply] to a requester,
// [transfer.Push] to a better relay, and [transfer.Replace] from cache to cache.
type stream struct {
	purpose transfer.Purpose
	item    *item
	request schemes.RequestID

	// exhaustedAt is the change up to which the node has nothing that the peer takes.
	exhaustedAt uint64
	// declined is set during a second try, and corrected when the peer has said what to offer instead.
	declined, corrected bool
	fragments

	// left is the number of packets that a reallocation still sends, and moves whether it deletes them here.
	left  int
	moves bool
}

// gift is the packet on offer.
type gift struct {
	stream  *stream
	packet  schemes.Data
	ticket  schemes.Ticket
	madeAt  uint64
	carried bool
	// lastResort marks a native packet that the peer may be receiving from elsewhere.
	lastResort bool
}

func (a *agent) link(peer schemes.NodeID) *link {
	return a.links[slices.IndexFunc(a.links, func(l *link) bool { return l.peer == peer })]
}

func (l *link) stream(purpose transfer.Purpose, it *item, request schemes.RequestID) *stream {
	for _, s := range l.streams {
		if s.request == request && s.purpose == purpose && s.item == it {
			return s
		}
	}
	s := &stream{purpose: purpose, item: it, request: request}
	l.streams = append(l.streams, s)
	return s
}

// supplyAll follows each change to the pools or the requests.
func (a *agent) supplyAll() {
	a.resumeDownloads()
	for _, l := range a.links {
		a.supply(l)
	}
}

// supply offers the next packet on an idle link: for the peer's own download, else for it to relay, else for its cache.
func (a *agent) supply(l *link) {
	if l.gift != nil {
		return
	}
	for i, id := range a.requestIDs {
		if r := a.requests[i]; id.Node() == l.peer && !r.Done && a.offer(l, l.stream(transfer.Reply, r.item, id), a.pools(r.item, l.peer)...) {
			return
		}
	}
	for r := a.nextToRelay(l); r != nil; r = a.nextToRelay(l) {
		if a.offer(l, l.stream(transfer.Push, r.item, r.ID), r.source()) {
			return
		}
	}
	for _, s := range l.streams {
		if s.left > 0 && a.offer(l, s, &s.item.cache) {
			return
		}
	}
}

// source returns the packets that PRoPHET takes to the requester from this node.
func (r *openRequest) source() *pool {
	if r.item.natives.rank() > 0 {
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
		if weight > highest && weight > a.prophet.Weight(to) && l.stream(transfer.Push, r.item, r.ID).exhaustedAt < r.source().gainedAt {
			best, highest = r, weight
		}
	}
	return best
}

// offer gives the peer a packet made from the pools, unless the stream is exhausted.
func (a *agent) offer(l *link, s *stream, pools ...*pool) bool {
	if !slices.ContainsFunc(pools, func(p *pool) bool { return p.gainedAt > s.exhaustedAt }) {
		return false
	}
	if i := slices.IndexFunc(pools, func(p *pool) bool { return p.rank() == s.item.Packets }); i >= 0 {
		pools = pools[i : i+1] // the others add nothing
	}
	g := &gift{stream: s, madeAt: a.changes}
	if a.coded {
		g.packet = a.combine(s.item, pools)
	} else if !a.chooseFragment(g, pools) {
		s.exhaustedAt = a.changes
		return false
	}
	if a.audited {
		a.witnessOffer(l, s)
	}
	parcel := transfer.Parcel{Purpose: s.purpose, Data: g.packet, Target: schemes.Nobody, Request: s.request}
	if g.lastResort {
		parcel.Count = lastResort
	}
	l.gift, g.ticket = g, a.courier.Give(l.peer, parcel, func(outcome transfer.Outcome) { a.settle(l, outcome) })
	return true
}

// derive reports whether the node can still make a packet that it offered and the peer now wants.
// If there is room, it keeps the packet until the outcome, since the pools may change while it is sent.
func (a *agent) derive(d schemes.Data) bool {
	g := a.links[slices.IndexFunc(a.links, func(l *link) bool { return l.gift != nil && l.gift.packet.Key == d.Key })].gift
	it := g.stream.item
	if it.natives.rank() > 0 {
		return true
	}
	if it.lostAt > g.madeAt {
		span := coding.NewSpan(it.Packets)
		for _, p := range a.pools(it, schemes.Nobody) {
			for i := range p.packets {
				span.Add(p.packets[i].Body)
			}
		}
		if !span.Contains(d.Body) {
			return false
		}
	}
	if a.store.CanCarry(d) {
		a.store.Carry(d)
		g.carried = true
	}
	return true
}

func (a *agent) endGift(l *link, outcome transfer.Outcome) {
	if !a.coded {
		l.gift.stream.settleFragment(l.gift.packet.Part, outcome)
	}
	if l.gift.carried {
		a.store.Release(l.gift.packet.Key)
	}
	l.gift = nil
}

func (a *agent) settle(l *link, outcome transfer.Outcome) {
	g, s := l.gift, l.gift.stream
	a.endGift(l, outcome)
	switch {
	case outcome == transfer.Taken && s.purpose == transfer.Replace:
		s.left--
		if s.moves {
			a.uncache(s.item, g.packet.Key)
		}
	case outcome != transfer.Declined:
		s.declined = false
	case s.corrected || g.lastResort:
		s.corrected = false
	case a.coded && s.purpose == transfer.Reply && !s.declined:
		s.declined = true // one random combination in 256 misses the last thing that the requester lacks
	default:
		s.exhaustedAt, s.declined = g.madeAt, false
	}
	if slices.Contains(a.links, l) {
		a.supply(l)
	}
}
