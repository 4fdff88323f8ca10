package dac

import (
	"slices"
	"time"

	"github.com/dtnemu/dtnemu/schemes"
)

// retellings is how often within its time a request is told to one peer, in case a frame was lost or the peer restarted.
const retellings = 4

// openRequest is a request that the node has heard of. It is kept until its deadline, even when done, so that it is not flooded again.
type openRequest struct {
	request
	item    *item
	relayed pool
	// told says when each peer was last known to have the request as it stands.
	told map[schemes.NodeID]schemes.Time
}

func (a *agent) findRequest(id schemes.RequestID) *openRequest {
	for _, r := range a.requests {
		if r.ID == id {
			return r
		}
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
			r, news = a.open(heard), true
		case heard.Done && !r.Done:
			a.close(r)
			news = true
		}
		if heard.Done == r.Done {
			r.told[from] = a.node.Now()
		}
	}
	if news {
		a.spread()
	}
}

func (a *agent) open(heard request) *openRequest {
	r := &openRequest{request: heard, item: a.item(heard.description), told: map[schemes.NodeID]schemes.Time{}}
	a.requests = append(a.requests, r)
	a.node.After(r.Deadline.Sub(a.node.Now()), func() {
		a.close(r)
		a.requests = slices.DeleteFunc(a.requests, func(other *openRequest) bool { return other == r })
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

// retellLater repeats the node's own request in contacts that last, where no new start makes up for a lost frame.
func (a *agent) retellLater(r *openRequest) {
	period := max(r.Patience/retellings, time.Second)
	a.node.After(period, func() {
		if r.Done {
			return
		}
		for _, l := range a.links {
			a.sendRequests(l.peer, func(due *openRequest) bool { return due == r && a.node.Now().Sub(r.told[l.peer]).Abs() >= period })
		}
		a.retellLater(r)
	})
}

// close ends all work for a request.
func (a *agent) close(r *openRequest) {
	r.Done = true
	clear(r.told)
	for _, l := range a.links {
		if l.gift != nil && l.gift.stream.request == r.ID {
			a.courier.Withdraw(l.peer, l.gift.ticket)
			a.endGift(l)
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
	for _, r := range a.requests {
		if !a.store.CanCarry(d) {
			a.release(r.item, &r.relayed) // the node's own download comes first
		}
	}
	return a.carry(&it.download, d)
}

// spread passes news of requests to the peers in contact, and acts on it.
func (a *agent) spread() {
	for _, l := range a.links {
		a.sendRequests(l.peer, func(r *openRequest) bool {
			_, told := r.told[l.peer]
			return !told
		})
	}
	a.supplyAll()
}

// tellRequests begins a contact. A requester always tells its own, since the peer can serve it directly.
func (a *agent) tellRequests(peer schemes.NodeID) {
	now := a.node.Now()
	a.sendRequests(peer, func(r *openRequest) bool {
		at, told := r.told[peer]
		return !told || (!r.Done && (a.isOwn(r) || now.Sub(at).Abs() >= r.Patience/retellings))
	})
}

func (a *agent) sendRequests(peer schemes.NodeID, due func(*openRequest) bool) {
	m := &a.outRequests
	m.List = m.List[:0]
	for _, r := range a.requests {
		if due(r) {
			m.List, r.told[peer] = append(m.List, r.request), a.node.Now()
		}
	}
	if len(m.List) > 0 {
		a.node.Send(peer, m)
	}
}
