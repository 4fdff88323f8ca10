package dac

import (
	"maps"
	"slices"
	"time"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/transfer"
)

// retellings is how often within its time a request is told to one peer, in case a frame was lost or the peer restarted.
const retellings = 4

// openRequest is a request that the node has heard of. It is kept until its deadline, even when done, so that it is not flooded again.
type openRequest struct {
	request
	item    *item
	relayed pool
	// given is [fragments.given] for this request.
	given []int
	// The request as it stands came as this change, from this peer.
	changedAt uint64
	from      schemes.NodeID
	// heard is when it first came.
	heard schemes.Time
	// resumed is set once the node has sent a [resume] for it.
	resumed bool
}

// briefing is what a peer has been told of the requests.
type briefing struct {
	// upTo is the last change that it has been told.
	upTo uint64
	// inFull is when it was last told all that were open.
	inFull schemes.Time
}

func (a *agent) findRequest(id schemes.RequestID) *openRequest {
	if i := slices.Index(a.requestIDs, id); i >= 0 {
		return a.requests[i]
	}
	return nil
}

func (a *agent) isOwn(r *openRequest) bool { return r.ID.Node() == a.node.ID() }

// learn takes requests from a peer or from the node's user, and spreads what is new.
func (a *agent) learn(from schemes.NodeID, list []request) {
	news := false
	for _, heard := range list {
		r := a.findRequest(heard.ID)
		switch {
		case r == nil && heard.Deadline <= a.node.Now():
			continue
		case r == nil:
			r = a.open(heard)
		case heard.Done && !r.Done:
			a.close(r)
		default:
			continue
		}
		news = true
		if heard.Done == r.Done { // else the node had all of its own download at hand
			r.from = from
		}
	}
	if news {
		a.spread()
	}
}

func (a *agent) open(heard request) *openRequest {
	r := &openRequest{request: heard, item: a.item(heard.description), changedAt: a.change(), from: schemes.Nobody, heard: a.node.Now()}
	a.requests, a.requestIDs = append(a.requests, r), append(a.requestIDs, r.ID)
	a.node.After(r.Deadline.Sub(a.node.Now()), func() {
		a.close(r)
		a.forget(r)
		a.supplyAll()
	})
	if a.isOwn(r) {
		a.retellLater(r)
	}
	// A node that has restarted takes up its download again when it hears of it.
	if it := r.item; a.isOwn(r) && !r.Done && !it.downloading {
		var held []schemes.Data
		for _, p := range a.pools(it, schemes.Nobody) {
			held = append(held, p.packets...)
		}
		it.downloading = true
		for _, d := range held {
			if a.store.Areas(d.Key) != 0 { // it may have given way to the ones before
				a.collect(it, d)
			}
		}
	}
	return r
}

// forget drops a request that has expired, and the briefings from before it was made.
func (a *agent) forget(r *openRequest) {
	i := slices.Index(a.requestIDs, r.ID)
	a.requests, a.requestIDs = slices.Delete(a.requests, i, i+1), slices.Delete(a.requestIDs, i, i+1)
	now := a.node.Now()
	maps.DeleteFunc(a.briefings, func(_ schemes.NodeID, b briefing) bool { return now.Sub(b.inFull).Abs() > r.Patience })
}

// retellLater repeats the node's own request in contacts that last, where no new start makes up for a lost frame.
func (a *agent) retellLater(r *openRequest) {
	period := max(r.Patience/retellings, time.Second)
	a.node.After(period, func() {
		if r.Done {
			return
		}
		for _, l := range a.links {
			if a.node.Now().Sub(l.since).Abs() >= period {
				a.node.Send(l.peer, &requests{[]request{r.request}})
			}
			if r.resumed && !r.item.stalled {
				a.node.Send(l.peer, &resume{r.ID})
			}
		}
		a.retellLater(r)
	})
}

// close ends all work for a request.
func (a *agent) close(r *openRequest) {
	r.Done, r.changedAt, r.from = true, a.change(), schemes.Nobody
	for _, l := range a.links {
		if l.gift != nil && l.gift.stream.request == r.ID {
			a.courier.Withdraw(l.peer, l.gift.ticket)
			a.endGift(l, transfer.Unconfirmed)
		}
	}
	it := r.item
	a.release(it, &r.relayed)
	if a.isOwn(r) && !slices.ContainsFunc(a.requests, func(o *openRequest) bool { return o.item == it && a.isOwn(o) && !o.Done }) {
		it.downloading = false
		a.release(it, &it.download)
	}
}

// collect adds a packet to the node's own download, and reports whether it was of use.
// The finished item goes to the user, so that only the cache can serve later requests.
func (a *agent) collect(it *item, d schemes.Data) bool {
	if !it.downloading || !it.download.innovative(d) {
		return false
	}
	if it.download.rank()+1 == it.Packets {
		for _, r := range a.requests {
			if r.item == it && a.isOwn(r) && !r.Done {
				a.close(r)
			}
		}
		return true
	}
	a.makeRoom(it, d)
	return a.carry(&it.download, d)
}

// spread passes news of requests to the peers in contact, and acts on it.
func (a *agent) spread() {
	for _, l := range a.links {
		a.tellRequests(l.peer, false)
	}
	a.supplyAll()
}

// tellRequests sends a peer what is new to it. When a contact opens, it repeats all open
// requests if it is time to, and always the node's own, since the peer can serve that directly.
func (a *agent) tellRequests(peer schemes.NodeID, opening bool) {
	if len(a.requests) == 0 {
		return
	}
	now, self, m := a.node.Now(), a.node.ID(), &a.outRequests
	b, briefed := a.briefings[peer]
	repeat := opening && slices.ContainsFunc(a.requests, func(r *openRequest) bool {
		return !r.Done && now.Sub(b.inFull).Abs() >= r.Patience/retellings
	})
	m.List = m.List[:0]
	complete := now
	for _, r := range a.requests {
		if (r.changedAt > b.upTo && r.from != peer) || (!r.Done && (repeat || (opening && r.ID.Node() == self))) {
			m.List = append(m.List, r.request)
		} else if !r.Done {
			complete = min(complete, r.heard) // the peer is known to have had it only then
		}
	}
	if repeat || !briefed {
		b.inFull = complete
	}
	a.briefings[peer] = briefing{a.changes, b.inFull}
	if len(m.List) > 0 {
		a.node.Send(peer, m)
	}
}
