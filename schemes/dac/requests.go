package dac

import (
	"maps"
	"slices"
	"time"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/dac/internal/check"
	"github.com/dtnemu/dtnemu/schemes/dac/internal/model"
	"github.com/dtnemu/dtnemu/schemes/internal/lists"
	"github.com/dtnemu/dtnemu/schemes/transfer"
)

// openRequest is a request that the node has heard of. It is kept until its deadline, even when done, so that it is not flooded again.
type openRequest struct {
	model.Request
	item    *item
	relayed pool
	// given is [fragments.given] for this request.
	given []int
	// The request as it stands came as this change, from this peer.
	changedAt uint64
	from      schemes.NodeID
	// heard is when it first came.
	heard schemes.Time
	// resumed is set once the node has sent a [model.Resume] for it.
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
	for _, r := range a.requests {
		if r.ID == id {
			return r
		}
	}
	return nil
}

// awaits reports whether a request is the node's own, and still open.
func (a *agent) awaits(r *openRequest) bool { return !r.Done && r.ID.Node() == a.node.ID() }

// learn takes requests from a peer or from the node's user, and spreads what is new.
func (a *agent) learn(from schemes.NodeID, list []model.Request) {
	news := false
	for _, heard := range list {
		r := a.findRequest(heard.ID)
		switch {
		case r == nil && heard.Deadline > a.node.Now():
			r = a.open(heard)
		case r != nil && heard.Done && !r.Done:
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

func (a *agent) open(heard model.Request) *openRequest {
	schemes.Tell(a.node, check.Opened{ID: heard.ID})
	now := a.node.Now()
	r := &openRequest{Request: heard, item: a.item(heard.Description), changedAt: a.change(), from: schemes.Nobody, heard: now}
	r.relayed.request = r.ID
	a.requests = append(a.requests, r)
	a.node.After(r.Deadline.Sub(now), func() { a.expire(r) })
	if r.ID.Node() == a.node.ID() {
		a.retellLater(r)
	}
	// A node that has restarted takes up its download again when it hears of it.
	if a.awaits(r) && !r.item.downloading {
		a.startDownload(r.item)
	}
	return r
}

// close ends all work for a request.
func (a *agent) close(r *openRequest) {
	schemes.Tell(a.node, check.Closed{ID: r.ID})
	r.Done = true
	r.changedAt, r.from = a.change(), schemes.Nobody
	for _, l := range a.links {
		if l.gift != nil && l.gift.stream.request == r.ID {
			a.courier.Withdraw(l.peer, l.gift.ticket)
			a.endGift(l, transfer.Unconfirmed)
		}
	}
	it := r.item
	a.release(it, &r.relayed)
	if it.downloading && len(a.awaited(it)) == 0 {
		it.downloading = false
		a.release(it, &it.download)
	}
}

// expire drops a request, and the briefings from before it was made.
func (a *agent) expire(r *openRequest) {
	a.close(r)
	a.requests = lists.Without(a.requests, r)
	now := a.node.Now()
	maps.DeleteFunc(a.briefings, func(_ schemes.NodeID, b briefing) bool { return now.Sub(b.inFull).Abs() > r.Patience })
	schemes.Tell(a.node, check.Expired{ID: r.ID})
	a.supplyAll()
}

// retellLater repeats the node's own request in contacts that last, where no new start makes up for a lost frame.
func (a *agent) retellLater(r *openRequest) {
	period := max(r.Patience/model.Retellings, time.Second)
	a.node.After(period, func() {
		if r.Done {
			return
		}
		schemes.Tell(a.node, check.Retelling{ID: r.ID})
		for _, l := range a.links {
			if a.node.Now().Sub(l.since).Abs() >= period {
				a.node.Send(l.peer, &model.Requests{List: []model.Request{r.Request}})
			}
			if r.resumed && !r.item.stalled {
				a.node.Send(l.peer, &model.Resume{Request: r.ID})
			}
		}
		a.retellLater(r)
	})
}

// spread passes news of requests to the peers in contact, and acts on it.
func (a *agent) spread() {
	schemes.Tell(a.node, check.Spreading{})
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
	now := a.node.Now()
	b, briefed := a.briefings[peer]
	repeatAll := opening && slices.ContainsFunc(a.requests, func(r *openRequest) bool {
		return !r.Done && now.Sub(b.inFull).Abs() >= r.Patience/model.Retellings
	})
	var list []model.Request
	complete := now
	for _, r := range a.requests {
		isNews := r.changedAt > b.upTo && r.from != peer
		isRepeated := (repeatAll && !r.Done) || (opening && a.awaits(r))
		if isNews || isRepeated {
			list = append(list, r.Request)
		} else if !r.Done {
			complete = min(complete, r.heard) // the peer is known to have had it only then
		}
	}
	if repeatAll || !briefed {
		b.inFull = complete
	}
	b.upTo = a.changes
	a.briefings[peer] = b
	if len(list) > 0 {
		a.node.Send(peer, &model.Requests{List: list})
	}
}
