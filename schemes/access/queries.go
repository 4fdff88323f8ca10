package access

import (
	"slices"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/transfer"
)

// QueryOf returns the query that a query's parcel holds.
func QueryOf(p *transfer.Parcel) schemes.Query {
	return schemes.Query{ID: p.Request, Item: p.Data.Item, Deadline: p.Until}
}

func (a *Agent) request(q schemes.Query) {
	now := a.node.Now()
	d, held := a.node.Store().Get(q.Item.Key())
	schemes.Tell(a.node, requested{q, held})
	if held {
		a.Consider(q)
		a.passing(d, true)
		return
	}
	if until, _ := a.wanted.Get(q.Item, now); q.Deadline > until {
		a.wanted.Put(q.Item, q.Deadline, now, q.Deadline)
	}
	a.Consider(q)
	if a.hooks.Ask != nil {
		a.hooks.Ask(q)
	} else {
		a.SendQuery(q, q.Item.Source(), 0)
	}
}

// SendQuery sends one copy of a query towards a target, which may be this node.
// The group comes back in [Hooks.Missed].
func (a *Agent) SendQuery(q schemes.Query, target schemes.NodeID, group int32) {
	p := transfer.Parcel{Data: schemes.Data{Key: q.Item.Key()}, Target: target, Request: q.ID, Until: q.Deadline, Group: group}
	schemes.Tell(a.node, Sent{q, target, group})
	if target == a.node.ID() {
		a.queryReceived(target, &p)
	} else {
		a.queries.Send(p)
	}
}

// queryReceived lets a relay that has the item answer early (NCL paper, footnote 5).
func (a *Agent) queryReceived(_ schemes.NodeID, p *transfer.Parcel) (onward bool) {
	q := QueryOf(p)
	schemes.Tell(a.node, queryCame{miss{q.ID, p.Group}, p.Target})
	hasAnswered := a.Consider(q)
	if hasAnswered {
		return false
	}
	if p.Target == a.node.ID() && !a.serves(q.Item) {
		a.await(q)
		if a.hooks.Missed != nil {
			a.hooks.Missed(q, p.Group)
		}
	}
	return true
}

// serves leaves out the transit area: a node that answered from there would be caching.
func (a *Agent) serves(item schemes.ItemID) bool {
	return a.node.Store().Areas(item.Key())&(schemes.Own|schemes.Cache) != 0
}

// Consider hears a query and answers it if the node can and will. It reports whether
// the node has answered it, now or before. A scheme calls it for queries that come by its own messages.
func (a *Agent) Consider(q schemes.Query) bool {
	schemes.Tell(a.node, Considered{q})
	now := a.node.Now()
	if q.Deadline <= now {
		return false
	}
	before, heard := a.heard.Get(q.ID, now)
	if !heard && a.hooks.Heard != nil {
		a.hooks.Heard(q)
	}
	after := before
	if before == undecided && a.serves(q.Item) {
		after = a.answer(q)
		schemes.Tell(a.node, concluded{q, after})
	}
	if !heard || after != before {
		a.heard.Put(q.ID, after, now, q.Deadline)
	}
	return after == answered
}

func (a *Agent) answer(q schemes.Query) decision {
	d, _ := a.node.Store().Get(q.Item.Key())
	cached := q.Item.Source() != a.node.ID()
	if q.ID.Node() != a.node.ID() {
		if cached && a.hooks.Respond != nil && !a.hooks.Respond(q) {
			return withheld
		}
		reply := transfer.Parcel{Data: d, Target: q.ID.Node(), Request: q.ID, Until: q.Deadline}
		schemes.Tell(a.node, replying{q, reply})
		sent := a.replies.Send(reply)
		if !sent {
			return undecided
		}
	}
	if cached && a.hooks.Hit != nil {
		a.hooks.Hit(d)
	}
	return answered
}

// await keeps a query here until its deadline, for [Agent.Cached] to answer.
func (a *Agent) await(q schemes.Query) {
	now := a.node.Now()
	a.waiting = slices.DeleteFunc(a.waiting, func(w schemes.Query) bool { return w.Deadline <= now || w.ID == q.ID })
	a.waiting = append(a.waiting, q)
}

// Cached answers the queries that wait here or pass through for an item that has just been cached.
// The agent calls it after [Hooks.Passing]; a scheme calls it when it caches at other times.
func (a *Agent) Cached(item schemes.ItemID) {
	if !a.serves(item) {
		return
	}
	schemes.Tell(a.node, noticed(item))
	a.wanted.Delete(item)
	var due []schemes.Query
	a.waiting = slices.DeleteFunc(a.waiting, func(q schemes.Query) bool {
		if q.Item == item {
			due = append(due, q)
		}
		return q.Item == item
	})
	for _, q := range due {
		a.Consider(q)
	}
	a.queries.Remove(func(p *transfer.Parcel) bool { return p.Data.Item == item && a.Consider(QueryOf(p)) })
	a.witnessLingering(item)
}
