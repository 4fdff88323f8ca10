package dac

import (
	"slices"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/coding"
	"github.com/dtnemu/dtnemu/schemes/dac/internal/model"
	"github.com/dtnemu/dtnemu/schemes/transfer"
)

// A node asks for packets only by flooding its request. It does not pull them as package fetch does, which picks
// named data from a peer's summary: a coded packet has no name until its giver has made it. So the giver offers,
// through package transfer, and the taker's part is to want or decline by the coefficients.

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

func (l *link) idle() bool { return l.gift == nil }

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
	for i := 0; l.idle() && i < len(a.requests); i++ {
		if r := a.requests[i]; r.ID.Node() == l.peer && !r.Done {
			a.offer(l, l.stream(transfer.Reply, r.item, r.ID), a.pools(r.item, l.peer)...)
		}
	}
	for l.idle() {
		r := a.nextToRelay(l)
		if r == nil {
			break
		}
		a.offer(l, l.stream(transfer.Push, r.item, r.ID), r.source())
	}
	for _, s := range l.streams {
		if l.idle() && s.left > 0 {
			a.offer(l, s, &s.item.cache)
		}
	}
}

// offer gives the peer a packet made from the pools, unless the stream is exhausted.
func (a *agent) offer(l *link, s *stream, pools ...*pool) {
	if !slices.ContainsFunc(pools, func(p *pool) bool { return p.gainedAt > s.exhaustedAt }) {
		return
	}
	if i := slices.IndexFunc(pools, func(p *pool) bool { return p.rank() == s.item.Packets }); i >= 0 {
		pools = pools[i : i+1] // the others add nothing
	}
	g := &gift{stream: s, madeAt: a.changes}
	if a.Coded {
		g.packet = a.combine(s.item, pools)
	} else {
		found := a.chooseFragment(g, pools)
		if !found {
			s.exhaustedAt = a.changes
			return
		}
	}
	parcel := transfer.Parcel{Purpose: s.purpose, Data: g.packet, Target: schemes.Nobody, Request: s.request}
	if g.lastResort {
		parcel.Count = model.LastResort
	}
	l.gift = g
	g.ticket = a.courier.Give(l.peer, parcel, func(outcome transfer.Outcome) { a.settle(l, outcome) })
}

// derive reports whether the node can still make a packet that it offered and the peer now wants.
// If there is room, it keeps the packet until the outcome, since the pools may change while it is sent.
func (a *agent) derive(d schemes.Data) bool {
	i := slices.IndexFunc(a.links, func(l *link) bool { return !l.idle() && l.gift.packet.Key == d.Key })
	g := a.links[i].gift
	it := g.stream.item
	if it.isHosted() {
		return true
	}
	if it.lostAt > g.madeAt && !a.canMake(it, d) {
		return false
	}
	if a.store.CanCarry(d) {
		a.store.Carry(d)
		g.carried = true
	}
	return true
}

func (a *agent) canMake(it *item, d schemes.Data) bool {
	span := coding.NewSpan(it.Packets)
	for _, held := range packetsOf(a.pools(it, schemes.Nobody)) {
		span.Add(held.Body)
	}
	return span.Contains(d.Body)
}

func (a *agent) endGift(l *link, outcome transfer.Outcome) {
	if !a.Coded {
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
	case a.Coded && s.purpose == transfer.Reply && !s.declined:
		s.declined = true // one random combination in 256 misses the last thing that the requester lacks
	default:
		s.exhaustedAt = g.madeAt
		s.declined = false
	}
	if slices.Contains(a.links, l) {
		a.supply(l)
	}
}
