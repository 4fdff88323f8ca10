package check

import (
	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/fetch"
	"github.com/dtnemu/dtnemu/schemes/internal/witness"
)

// PrefetchRules check that a node pulls and keeps all that it should, in the right order.
func PrefetchRules() schemes.Rules {
	return schemes.Rules{Name: "prefetch", New: func(a schemes.Audit) schemes.Witness {
		return &prefetching{
			audit:  a,
			nodes:  make([]prefetcher, a.Setup().Nodes),
			fills:  a.Check("prefetch/fills"),
			bids:   a.Check("prefetch/bids"),
			keeps:  a.Check("prefetch/keeps"),
			caches: a.Duty("prefetch/keeps", "cache an item that has come and fits"),
		}
	}}
}

type prefetching struct {
	schemes.BaseWitness
	audit schemes.Audit
	nodes []prefetcher

	fills, bids, keeps schemes.Check
	caches             schemes.Duty
}

type prefetcher struct {
	// waits holds the last deadline of the user's queries for each item that has not come since.
	waits      map[schemes.ItemID]schemes.Time
	wasSelfish bool
}

func (w *prefetching) Crashed(node schemes.NodeID) { w.nodes[node] = prefetcher{} }

func (w *prefetching) Issued(node schemes.NodeID, e schemes.Event) {
	q, isQuery := e.(schemes.Query)
	if !isQuery || w.audit.Holds(node, q.Item.Key()) != 0 {
		return
	}
	n := &w.nodes[node]
	if n.waits == nil {
		n.waits = map[schemes.ItemID]schemes.Time{}
	}
	n.waits[q.Item] = max(n.waits[q.Item], q.Deadline)
}

func (w *prefetching) Stored(node schemes.NodeID, d schemes.Data, before, after schemes.Area) {
	w.caches.Met(witness.OwnAbout(node, d.Item))
	evicted := before&^after&schemes.Cache != 0 && w.audit.Running(node) && w.audit.Live(node, d.Expires)
	if !w.keeps.Holds(!evicted && after&schemes.Transit == 0) {
		w.keeps.Fail(node, "evicts or carries %s", w.audit.KeyName(d.Key))
	}
}

func (w *prefetching) Fact(node schemes.NodeID, fact schemes.Fact) {
	switch f := fact.(type) {
	case Bidding:
		w.bidding(node, f)
	case Arrived:
		delete(w.nodes[node].waits, f.Data.Item)
		if f.Data.Size <= w.audit.Room(node) {
			w.caches.Owe(witness.OwnAbout(node, f.Data.Item), 0)
		}
	case Idle:
		w.idle(node, f)
	}
}

func (w *prefetching) bidding(node schemes.NodeID, f Bidding) {
	d, room := f.Entry.Data, f.Means.Cache
	for _, size := range f.Means.Incoming {
		room -= size
	}
	var want fetch.Bid
	switch until := w.nodes[node].waits[d.Item]; {
	case w.audit.Live(node, until):
		want = fetch.Bid{Class: fetch.Asked, Value: -until.Seconds()}
	case until > w.audit.Clock(node):
		return // the wait may have ended while the clock was ahead
	case d.Size <= room:
		want = fetch.Bid{Class: fetch.Ahead, Value: d.Expires.Seconds()}
	}
	if !w.bids.Holds(f.Bid == want) {
		w.bids.Fail(node, "bids %+v for %s, where its user's queries and its room give %+v", f.Bid, w.audit.KeyName(d.Key), want)
	}
}

func (w *prefetching) Rested(node schemes.NodeID) {
	if node != schemes.Administrator && w.audit.Selfish(node) {
		w.nodes[node].wasSelfish = true
	}
}

// idle leaves out what a fault on a node's clock or its user has made of use again, which it finds out only at its next bids.
func (w *prefetching) idle(node schemes.NodeID, offers Idle) {
	n := &w.nodes[node]
	if n.wasSelfish || w.audit.Selfish(node) {
		return
	}
	for _, d := range offers {
		wanted := w.audit.Live(node, n.waits[d.Item]) || d.Size <= w.audit.Room(node)
		if !w.fills.Holds(!wanted || !w.audit.Live(node, d.Expires)) {
			w.fills.Fail(node, "pulls nothing, though a peer has %s, which fits its cache or which its user waits for", w.audit.KeyName(d.Key))
		}
	}
}
