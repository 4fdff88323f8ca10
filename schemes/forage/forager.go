package forage

import (
	"cmp"
	"slices"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/cache"
	"github.com/dtnemu/dtnemu/schemes/fetch"
	"github.com/dtnemu/dtnemu/schemes/gossip"
	"github.com/dtnemu/dtnemu/schemes/holdings"
)

// margin is the share by which an item must be worth more than those that it evicts.
const margin = 0.6

// forager is one node. All nodes are alike.
type forager struct {
	*fetch.Fetcher
	node   schemes.Node
	p      params
	trader cache.Trader

	circle    circle
	queries   *gossip.Table[rumour]
	pace      pace
	spreading bool
	// tired is set for good once the battery has been seen to be low.
	tired   bool
	wishes  []wish
	loads   []load
	spurned []spurned
	// cuts is the share of the node's transfers that a contact's end has interrupted.
	cuts mean

	// size is that of the items that peers hold.
	size mean
	// demand and the appraisals date from the time surveyed, and items, the number of live ones, from the time counted.
	demand, items     float64
	surveyed, counted schemes.Time
	appraisals        []appraisal
}

const spurnLimit = 32

// spurned is an item that has left the node, and is not fetched again for a while but for its user.
type spurned struct {
	item  schemes.ItemID
	until schemes.Time
}

func newForager(node schemes.Node, p params) schemes.Scheme {
	f := &forager{node: node, p: p}
	f.circle = circle{since: node.Now(), contact: firstContact}
	f.trader = cache.Trader{Store: node.Store(), Worth: f.worth, Margin: margin}
	if p.Without == evictSlack {
		f.trader.Margin = 0
	}
	f.queries = f.newTable()
	f.Fetcher = fetch.New(node, fetch.Hooks{
		Bid: f.bid, Arrived: f.witnessArrival(f.arrived),
		Hooks: holdings.Hooks{Shows: f.shows, Heard: f.sighted, Urgent: f.urgent},
	})
	f.audit()
	return f
}

func (f *forager) ContactStart(peer schemes.NodeID) {
	f.circle.meet(peer, f.node.Now(), f.patience())
	f.tell(peer, true) // before the summary, on which the peer acts
	f.Fetcher.ContactStart(peer)
}

func (f *forager) ContactEnd(peer schemes.NodeID, cut schemes.Cut) {
	f.circle.part(peer, f.node.Now())
	if cut.Incoming.Bytes > 0 {
		f.cuts.note(1)
		f.interrupted(cut.Incoming)
	}
	f.Fetcher.ContactEnd(peer, cut)
}

func (f *forager) Receive(from schemes.NodeID, m schemes.Message, data *schemes.Data) {
	if m, ok := m.(*news); ok {
		f.hear(from, m)
		return
	}
	f.Fetcher.Receive(from, m, data)
}

func (f *forager) Handle(e schemes.Event) {
	switch e := e.(type) {
	case schemes.Published:
		f.Board().Changed()
	case schemes.Query:
		f.ask(e)
	}
}

// sighted notes what a peer holds.
func (f *forager) sighted(peer schemes.NodeID, held []holdings.Entry) {
	var filter holdings.Filter
	for i := range held {
		e := &held[i]
		if cutoff(e.Tag) == anyQuery {
			filter.Add(holdings.ProbeOf(e.Item))
		}
		f.size.note(float64(e.Size))
	}
	if a := f.circle.find(peer); a != nil && a.held != filter {
		f.appraisals = slices.DeleteFunc(f.appraisals, func(old appraisal) bool {
			probe := holdings.ProbeOf(old.item)
			return a.held.Has(probe) != filter.Has(probe)
		})
		a.held = filter
	}
}

func (f *forager) arrived(d schemes.Data, tag uint32) {
	f.cuts.note(0)
	granted := f.grant(d.Item)
	// An errand must not push out of the cache what the item's lasting worth could not.
	only := cmp.Or(cutoff(tag), cutoff(secondOf(f.node.Now())+1))
	help, until := f.errand(d.Item, only)
	trade, gains := f.trader.Plan(d, 0)
	if help > 0 && (!gains || (trade.Gain <= help && len(trade.Victims) > 0)) && d.Size <= f.node.Store().Free(schemes.Transit) {
		if cutoff(tag) != anyQuery {
			schemes.Sometimes(f.node, relayed)
		}
		f.carry(d, only, until)
	} else {
		f.keep(d)
	}
	f.vouch()
	if granted {
		f.spread()
	}
}

// keep caches an item if that gains anything.
func (f *forager) keep(d schemes.Data) {
	trade, gains := f.trader.Plan(d, 0)
	if !gains {
		f.spurn(d.Item)
		return
	}
	for _, k := range trade.Victims {
		f.spurn(k.Item)
	}
	f.trader.Make(trade, d)
}

// spurn keeps neighbours from swapping items back and forth, each in answer to the other's last move.
func (f *forager) spurn(item schemes.ItemID) {
	now := f.node.Now()
	f.spurned = slices.DeleteFunc(f.spurned, func(s spurned) bool { return s.until <= now })
	if len(f.spurned) == spurnLimit {
		f.spurned = slices.Delete(f.spurned, 0, 1)
	}
	f.spurned = append(f.spurned, spurned{item, now.Add(f.patience() / 10)})
}

func (f *forager) spurns(item schemes.ItemID) bool {
	return slices.ContainsFunc(f.spurned, func(s spurned) bool { return s.item == item && s.until > f.node.Now() })
}
