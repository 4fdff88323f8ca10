package main

import (
	"cmp"
	"fmt"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/fetch"
	"github.com/dtnemu/dtnemu/schemes/gossip"
	"github.com/dtnemu/dtnemu/schemes/holdings"
	"github.com/dtnemu/dtnemu/schemes/portable"
)

const hoarded schemes.Rarity = "hoard/hoarded"

type hoardParams struct {
	Rumours int `key:"rumours" min:"0" doc:"most rumours that a node keeps; 0 is four for each node"`
}

// rumour says how often an item has been asked for.
type rumour struct {
	Item  schemes.ItemID
	Count int
}

type news struct{ Rumours []rumour }

var hoard = schemes.Define(schemes.Spec[hoardParams]{
	Name: "hoard", Summary: "nodes pull what they hear has been asked for", Workload: schemes.Queries,
	Messages: append(fetch.Messages(), &news{}), New: newHoarder, Rarities: []schemes.Rarity{hoarded}, Derive: deriveHoard,
})

func deriveHoard(p hoardParams, setup *schemes.Setup) hoardParams {
	return hoardParams{Rumours: cmp.Or(p.Rumours, 4*setup.Nodes)}
}

type hoarder struct {
	*fetch.Fetcher
	node    schemes.Node
	rumours *gossip.Table[rumour]
	told    map[schemes.NodeID]gossip.Mark
}

func newRumours(limit int) *gossip.Table[rumour] {
	return gossip.New(gossip.Rules[rumour]{
		Limit:   limit,
		Compare: func(a, b *rumour) int { return cmp.Compare(a.Item, b.Item) },
		Join: func(record, report *rumour) bool {
			higher := report.Count > record.Count
			record.Count = max(record.Count, report.Count)
			return higher
		},
	})
}

func newHoarder(node schemes.Node, p hoardParams) schemes.Scheme {
	p = deriveHoard(p, node.Setup())
	h := &hoarder{node: node, rumours: newRumours(p.Rumours), told: map[schemes.NodeID]gossip.Mark{}}
	h.Fetcher = fetch.New(node, fetch.Hooks{Bid: h.bid, Arrived: h.arrived})
	node.Store().OnExpiry(func(schemes.Data) { h.Review() })
	schemes.Always(node, "hoard/few-rumours", func() string {
		if n := h.rumours.Len(); n > p.Rumours {
			return fmt.Sprintf("has %d rumours", n)
		}
		return ""
	})
	return h
}

func (h *hoarder) count(item schemes.ItemID) int {
	for i := range h.rumours.Len() {
		if r := h.rumours.At(i); r.Item == item {
			return r.Count
		}
	}
	return 0
}

func (h *hoarder) bid(e holdings.Entry) fetch.Bid {
	if until, waits := h.Awaits(e.Key); waits {
		return fetch.Bid{Class: fetch.Asked, Value: -until.Seconds()}
	}
	room := h.node.Store().Free(schemes.Cache)
	for d := range h.Incoming() {
		room -= d.Size
	}
	if count := h.count(e.Item); count > 0 && e.Size <= room {
		return fetch.Bid{Class: fetch.Ahead, Value: portable.Log1p(float64(count))}
	}
	return fetch.Bid{}
}

func (h *hoarder) arrived(d schemes.Data, _ uint32) {
	if store := h.node.Store(); d.Size <= store.Free(schemes.Cache) {
		store.Cache(d)
		schemes.Sometimes(h.node, hoarded)
	}
}

func (h *hoarder) Handle(e schemes.Event) {
	switch e := e.(type) {
	case schemes.Published:
		h.Board().Changed()
	case schemes.Query:
		h.rumours.Merge([]rumour{{e.Item, h.count(e.Item) + 1}})
		if h.node.Store().Areas(e.Item.Key()) == 0 {
			h.Await(e.Item.Key(), e.Deadline)
		}
		h.Review()
	}
}

func (h *hoarder) ContactStart(peer schemes.NodeID) {
	h.Fetcher.ContactStart(peer)
	var m news
	for i := range h.rumours.Len() {
		if h.rumours.IsNews(i, h.told[peer]) {
			m.Rumours = append(m.Rumours, *h.rumours.At(i))
		}
	}
	h.told[peer] = h.rumours.Mark()
	if len(m.Rumours) > 0 {
		h.node.Send(peer, &m)
	}
}

func (h *hoarder) Receive(from schemes.NodeID, m schemes.Message, data *schemes.Data) {
	if m, ok := m.(*news); ok {
		h.rumours.Merge(m.Rumours)
		h.Review()
	}
	h.Fetcher.Receive(from, m, data)
}
