package forage

import (
	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/fetch"
	"github.com/dtnemu/dtnemu/schemes/forage/internal/check"
	"github.com/dtnemu/dtnemu/schemes/holdings"
)

// prefetcher pulls what its user has asked for, and whatever else fits its cache. It never evicts, and tells nobody of a query.
type prefetcher struct {
	*fetch.Fetcher
	node schemes.Node
}

func newPrefetcher(node schemes.Node, _ struct{}) schemes.Scheme {
	p := &prefetcher{node: node}
	p.Fetcher = fetch.New(node, fetch.Hooks{Bid: p.bid, Arrived: p.arrived})
	node.Store().OnExpiry(func(schemes.Data) { p.Review() })
	p.startChecks()
	return p
}

func (p *prefetcher) Handle(e schemes.Event) {
	switch e := e.(type) {
	case schemes.Published:
		p.Board().Changed()
	case schemes.Query:
		if p.node.Store().Areas(e.Item.Key()) == 0 {
			p.Await(e.Item.Key(), e.Deadline)
		}
	}
}

func (p *prefetcher) bid(e holdings.Entry) fetch.Bid {
	bid := p.rate(e)
	p.probeBid(e, bid)
	return bid
}

// rate prefers the earliest deadline, and then what lives longest.
func (p *prefetcher) rate(d holdings.Entry) fetch.Bid {
	if until, waits := p.Awaits(d.Key); waits {
		return fetch.Bid{Class: fetch.Asked, Value: -until.Seconds()}
	}
	room := p.node.Store().Free(schemes.Cache)
	for incoming := range p.Incoming() {
		room -= incoming.Size
	}
	if d.Size > room {
		return fetch.Bid{}
	}
	return fetch.Bid{Class: fetch.Ahead, Value: d.Expires.Seconds()}
}

func (p *prefetcher) arrived(d schemes.Data, _ uint32) {
	schemes.Tell(p.node, check.Arrived{Data: d})
	if store := p.node.Store(); d.Size <= store.Free(schemes.Cache) {
		store.Cache(d)
	}
}
