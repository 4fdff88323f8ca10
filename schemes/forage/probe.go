package forage

import (
	"slices"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/fetch"
	"github.com/dtnemu/dtnemu/schemes/forage/internal/check"
	"github.com/dtnemu/dtnemu/schemes/forage/internal/model"
	"github.com/dtnemu/dtnemu/schemes/holdings"
)

func (f *forager) startChecks() {
	if !schemes.Audited(f.node) {
		return
	}
	schemes.Follow(f.node, check.TruthRules())
	schemes.Follow(f.node, check.MindRules(f.p))
	schemes.Tell(f.node, check.Started{})
	schemes.Always(f.node, "forage/state", func() string {
		schemes.Tell(f.node, f.state())
		return ""
	})
}

func (f *forager) state() check.State {
	s := check.State{Circle: make([]check.Member, len(f.circle.members))}
	for i, a := range f.circle.members {
		s.Circle[i] = check.Member{ID: f.circle.ids[i], Present: a.present, Held: a.held}
	}
	for _, l := range f.loads {
		s.Loads = append(s.Loads, check.Carrying{Item: l.key.Item, Only: l.only})
	}
	for _, w := range f.wishes {
		awaited, _ := f.Awaits(w.item.Key())
		s.Wishes = append(s.Wishes, check.Wish{Item: w.item, Until: w.until, Awaited: awaited})
	}
	return s
}

func (f *forager) probeSummary(peer schemes.NodeID, held []holdings.Entry) {
	if schemes.Audited(f.node) {
		schemes.Tell(f.node, check.Sighted{Peer: peer, Held: slices.Clone(held)})
	}
}

func (f *forager) probeBid(e holdings.Entry, bid fetch.Bid) {
	if schemes.Audited(f.node) {
		schemes.Tell(f.node, check.Bidding{Entry: e, Bid: bid, Means: means(f.node, f.Fetcher)})
	}
}

func (f *forager) probeArrival(d schemes.Data, tag uint32) {
	if schemes.Audited(f.node) {
		schemes.Tell(f.node, check.Arrived{Data: d, Only: model.Cutoff(tag), Means: means(f.node, f.Fetcher)})
	}
}

func (f *forager) probeRelease(l load) {
	if schemes.Audited(f.node) {
		schemes.Tell(f.node, check.Releasing{Item: l.key.Item, Means: means(f.node, f.Fetcher)})
	}
}

func (f *forager) probeCut(cut schemes.Cut) {
	if !schemes.Audited(f.node) || cut.Incoming.Bytes == 0 {
		return
	}
	fact := check.Cut{Item: cut.Incoming.Key.Item, Means: means(f.node, f.Fetcher)}
	for d := range f.Incoming() {
		if d.Key == cut.Incoming.Key {
			fact.Size = d.Size
		}
	}
	schemes.Tell(f.node, fact)
}

func (f *forager) probeExhaustion() {
	if schemes.Audited(f.node) {
		schemes.Tell(f.node, check.Exhaustion{Means: means(f.node, f.Fetcher)})
		schemes.Sometimes(f.node, check.Rested)
	}
}

func (p *prefetcher) startChecks() {
	if !schemes.Audited(p.node) {
		return
	}
	schemes.Follow(p.node, check.PrefetchRules())
	schemes.Always(p.node, "prefetch/fills", func() string {
		for range p.Incoming() {
			return "" // which peer is busy is the fetcher's to know
		}
		var idle check.Idle
		for _, s := range p.Board().Summaries() {
			for _, e := range s.Entries {
				if p.node.Store().Areas(e.Key) == 0 {
					idle = append(idle, e.Data)
				}
			}
		}
		schemes.Tell(p.node, idle)
		return ""
	})
}

func (p *prefetcher) probeBid(e holdings.Entry, bid fetch.Bid) {
	if schemes.Audited(p.node) {
		schemes.Tell(p.node, check.Bidding{Entry: e, Bid: bid, Means: means(p.node, p.Fetcher)})
	}
}

func means(node schemes.Node, f *fetch.Fetcher) check.Means {
	store := node.Store()
	m := check.Means{Cache: store.Free(schemes.Cache), Transit: store.Free(schemes.Transit), OneBudget: schemes.OneBudget(store)}
	m.Left, m.Capacity = node.Battery()
	for d, class := range f.Incoming() {
		m.Incoming[class] += d.Size
	}
	return m
}
