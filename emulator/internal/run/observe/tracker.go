package observe

import (
	"slices"

	"github.com/dtnemu/dtnemu/actors"
	"github.com/dtnemu/dtnemu/clock"
	"github.com/dtnemu/dtnemu/schemes"
)

const resting = schemes.Own | schemes.Cache

// tracker follows the pending requests and their items through any scheme's frames and stores.
type tracker struct {
	// asks is whether the workload's requests travel to the data, as queries and downloads do.
	asks     bool
	byID     map[schemes.RequestID]*Pending
	items    map[schemes.ItemID]*itemState
	expiries clock.Queue[schemes.ItemID]
	// readers holds one for each message type, once one is needed.
	readers  []*reader
	mentions MentionReader

	// Of the step being followed: the data that arrived whole, the latest of each item,
	// the places that changed, and the requests that reached its node as a holder.
	arrivals []arrival
	changed  []*place
	heard    []*Pending
}

type arrival struct {
	item       schemes.ItemID
	to, origin schemes.NodeID
}

// itemState is an unexpired item. An item that is refreshed has none.
type itemState struct {
	// places is nil for a message.
	places map[schemes.NodeID]*place
	// holders counts them; lostInCrash is whether a crash took the one that went last.
	holders     int
	lostInCrash bool
	// requests may hold some that have ended, and stages counts them by stage.
	requests []*Pending
	stages   [ended + 1]int
	expired  bool
}

// place is what one node has, or had, of an item.
type place struct {
	// resting and carried count its parts: as own or cached data, and in transit.
	resting, carried int32
	// origin is where the node's copy last rested. It is the node itself unless that is passing the copy on.
	origin, node schemes.NodeID
	// got and gave are when some of the item last arrived whole, from and at another node.
	got, gave schemes.Time
}

func newTracker(config *Config) tracker {
	w := config.Scheme.Workload
	return tracker{
		asks: w == schemes.Queries || w == schemes.Download,
		byID: map[schemes.RequestID]*Pending{}, items: map[schemes.ItemID]*itemState{},
	}
}

// itemState returns nil for an item that is not followed.
func (o *Observer) itemState(id schemes.ItemID) *itemState {
	t := &o.tracker
	if o.config.Scheme.Workload == schemes.Refresh || o.config.NoOutcomes {
		return nil
	}
	it := t.items[id]
	if it != nil {
		return it
	}
	if expires := o.copies.items[id].data.Expires; expires > o.now {
		it = new(itemState)
		if t.asks {
			it.places = map[schemes.NodeID]*place{}
		}
		t.items[id] = it
		t.expiries.Push(expires, id)
	}
	return it
}

func (t *tracker) forgetExpired(now schemes.Time) {
	for t.expiries.Next() <= now {
		id := t.expiries.Pop()
		*t.items[id] = itemState{expired: true}
		delete(t.items, id)
	}
}

func (it *itemState) place(node schemes.NodeID) *place {
	p := it.places[node]
	if p == nil {
		p = &place{node: node, origin: node, got: -1, gave: -1}
		it.places[node] = p
	}
	return p
}

func (it *itemState) isHeldBy(node schemes.NodeID) bool {
	p := it.places[node]
	return p != nil && p.resting > 0
}

// isAtRest reports whether a node that has a whole item has it without its transit area.
func (it *itemState) isAtRest(node schemes.NodeID, w schemes.Workload) bool {
	return it.isHeldBy(node) && (w == schemes.Queries || it.places[node].carried == 0)
}

// endStep lets the copies come to rest that their node has cached and is not passing on.
func (t *tracker) endStep() {
	for _, p := range t.changed {
		if p.resting > 0 && p.carried == 0 {
			p.origin = p.node
		}
	}
	t.arrivals, t.changed, t.heard = t.arrivals[:0], t.changed[:0], t.heard[:0]
}

// change returns 1 if a holding enters some areas, -1 if it leaves them, and else 0.
func change(before, after, areas schemes.Area) int32 {
	switch was, is := before&areas != 0, after&areas != 0; {
	case is && !was:
		return 1
	case was && !is:
		return -1
	}
	return 0
}

func (o *Observer) trackHolding(node schemes.NodeID, item schemes.ItemID, before, after schemes.Area) {
	it, n := o.itemState(item), o.node(node)
	if it == nil {
		return
	}
	if !o.tracker.asks {
		gained := change(before, after, resting|schemes.Transit)
		it.holders, it.lostInCrash = it.holders+int(gained), !n.running
		for _, p := range it.requests {
			if gained > 0 && p.stage < underway {
				if i := n.link(p.Node); i >= 0 && n.links[i].end > o.now {
					p.advance(underway)
				}
			}
		}
		return
	}
	p := it.place(node)
	held := p.resting > 0
	p.resting += change(before, after, resting)
	p.carried += change(before, after, schemes.Transit)
	o.tracker.changed = append(o.tracker.changed, p)
	if held == (p.resting > 0) {
		return
	}
	n.serves = slices.DeleteFunc(n.serves, func(other *itemState) bool { return other == it || other.expired })
	if held {
		it.holders, it.lostInCrash = it.holders-1, !n.running
	} else {
		it.holders, n.serves = it.holders+1, append(n.serves, it)
	}
}

func (o *Observer) trackLink(node, peer schemes.NodeID) {
	for _, p := range o.node(node).pending {
		p.advance(unheard)
		if o.config.Scheme.Workload == schemes.Messages && p.stage < underway && o.Holds(peer, p.Key) != 0 {
			p.advance(underway)
		}
	}
}

// trackSending notes bulk data that is handed to the radio.
func (o *Observer) trackSending(to schemes.NodeID, k schemes.Key) {
	if to < 0 || int(to) >= len(o.config.Trace.Names) {
		return // it has failed a check
	}
	_, sent := k.Part.Versions()
	for _, p := range o.node(to).pending {
		if _, wanted := p.Key.Part.Versions(); p.Key.Item == k.Item && sent >= wanted {
			p.advance(underway)
		}
	}
}

// trackArrival notes data that has arrived whole.
func (o *Observer) trackArrival(to, from schemes.NodeID, item schemes.ItemID) {
	t, a := &o.tracker, arrival{item, to, from}
	if t.asks && t.items[item] != nil {
		giver, taker := t.items[item].place(from), t.items[item].place(to)
		a.origin, giver.gave = giver.origin, o.now
		taker.origin, taker.got = a.origin, o.now
		t.changed = append(t.changed, taker)
	}
	t.arrivals = append(slices.DeleteFunc(t.arrivals, func(b arrival) bool { return b.item == item }), a)
}

// trackCarry takes a holder's setting an item aside, in the step in which a request for it came, as its answer.
func (o *Observer) trackCarry(node schemes.NodeID, item schemes.ItemID) {
	for _, p := range o.tracker.heard {
		if p.Key.Item == item && p.stage != ended {
			p.item.place(node).origin = node
			o.respond(node, p)
		}
	}
}

func (o *Observer) respond(holder schemes.NodeID, p *Pending) {
	if p.stage < underway {
		p.responder, p.responded = holder, o.now
		p.advance(underway)
	}
}

// trackCrash comes before the node's store is emptied.
func (o *Observer) trackCrash(node schemes.NodeID) {
	n := o.node(node)
	for _, p := range n.pending {
		p.down = true
	}
	seen := map[schemes.ItemID]bool{}
	for k := range n.holdings { // the order does not matter
		it := o.tracker.items[k.Item]
		if it == nil || !o.tracker.asks || seen[k.Item] {
			continue
		}
		seen[k.Item] = true
		at := it.place(node)
		for _, p := range it.requests {
			relaying := at.carried > 0 && at.origin != node && at.got >= p.created
			if p.stage == underway && (relaying || (p.responder == node && at.gave < p.responded)) {
				p.carrierDown = true
			}
		}
	}
}

// trackBoot mends the requests of this instant, which were made before the observer saw their node start.
func (o *Observer) trackBoot(node schemes.NodeID) {
	for _, p := range o.node(node).pending {
		p.down = p.down && p.created != o.now
	}
}

// trackFrame reads a delivered frame, if it could move a request on.
func (o *Observer) trackFrame(from, to schemes.NodeID, f *clock.Frame) {
	t := &o.tracker
	if len(t.byID) == 0 {
		return
	}
	r := o.reader(actors.TypeOfFrame(f.Bytes))
	if !o.mayMatter(r, from, to, f.Bulk) {
		return
	}
	for _, m := range t.mentions.Read(o.decode(f)) {
		if m.Request != 0 {
			if p := t.byID[m.Request]; p != nil {
				o.mentioned(p, from, to, m.Data && m.Item == p.Key.Item)
			}
			continue
		}
		// A scheme that has no use for request ids asks by naming the item.
		for _, p := range o.node(from).pending {
			if p.Key.Item == m.Item && !m.Data {
				o.mentioned(p, from, to, false)
			}
		}
	}
}

func (o *Observer) mentioned(p *Pending, from, to schemes.NodeID, withData bool) {
	switch {
	case withData:
		o.respond(from, p)
		if o.config.Scheme.Workload == schemes.Queries && p.item.isHeldBy(from) {
			p.offeredBy(p.item.places[from])
		}
	case to != p.Node && p.item.isHeldBy(to):
		p.advance(heard)
		o.tracker.heard = append(o.tracker.heard, p)
	}
}

// offeredBy notes a holder that offers the data for a query. Unless its copy comes from one that has done so
// before, it answers from its own cache, even if it has only just got the item.
func (p *Pending) offeredBy(holder *place) {
	if !slices.Contains(p.answerers, holder.origin) {
		holder.origin, p.answerers = holder.node, append(p.answerers, holder.node)
	}
}

// mayMatter spares most frames the decoding.
func (o *Observer) mayMatter(r *reader, from, to schemes.NodeID, bulk bool) bool {
	if r.requests {
		// Downloads are flooded, and what answers one names it, so the first hearing is enough there.
		hearing, offering := unheard, heard
		if o.config.Scheme.Workload == schemes.Queries {
			hearing, offering = heard, underway
		}
		if awaits(o.node(to).serves, hearing) || ((r.data || bulk) && awaits(o.node(from).serves, offering)) {
			return true
		}
	}
	return r.items && slices.ContainsFunc(o.node(from).pending, func(p *Pending) bool { return p.stage < underway && p.item.isHeldBy(to) })
}

// awaits reports whether any of the items has a request that is on its way, and no further than some stage.
func awaits(items []*itemState, last stage) bool {
	for _, it := range items {
		for _, count := range it.stages[unheard : last+1] {
			if count > 0 {
				return true
			}
		}
	}
	return false
}

func (o *Observer) reader(of actors.MessageType) *reader {
	t := &o.tracker
	if t.readers == nil {
		t.readers = make([]*reader, len(o.watched))
		for _, m := range o.config.Scheme.Messages {
			if i, ok := o.config.Protocol.TypeOf(m); ok {
				t.readers[i] = readerOf(m)
			}
		}
	}
	return t.readers[of]
}
