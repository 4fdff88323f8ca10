package forage

import (
	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/cache"
	"github.com/dtnemu/dtnemu/schemes/fetch"
	"github.com/dtnemu/dtnemu/schemes/forage/internal/check"
	"github.com/dtnemu/dtnemu/schemes/forage/internal/model"
	"github.com/dtnemu/dtnemu/schemes/gossip"
	"github.com/dtnemu/dtnemu/schemes/holdings"
)

// forager is one node. All nodes are alike.
type forager struct {
	*fetch.Fetcher
	node   schemes.Node
	p      model.Params
	trader cache.Trader

	circle  circle
	queries *gossip.Table[model.Rumour]
	pace    pace
	// cuts is the share of the node's transfers that a contact's end has interrupted.
	cuts model.Mean
	// size is that of the items that peers hold.
	size model.Mean

	// demand and the appraisals date from the time surveyed, and items, the number of live ones, from the time counted.
	demand, items     float64
	surveyed, counted schemes.Time
	appraisals        appraisals

	wishes  []wish
	loads   []load
	spurned []spurned
	// spreading is whether news is waiting for the end of a pause.
	spreading bool
	// tired is set for good once the battery has been seen to be low.
	tired bool
}

func newForager(node schemes.Node, p model.Params) schemes.Scheme {
	f := &forager{node: node, p: p}
	f.circle = circle{since: node.Now(), contact: model.FirstContact}
	f.trader = cache.Trader{Store: node.Store(), Worth: f.worth, Margin: p.Margin()}
	f.queries = gossip.New(gossip.Rules[model.Rumour]{
		Limit: model.QueryLimit, Compare: model.Compare, Join: f.join, Added: f.added, Spare: f.spare,
	})
	f.Fetcher = fetch.New(node, fetch.Hooks{
		Bid: f.bid, Arrived: f.arrived,
		Hooks: holdings.Hooks{Shows: f.shows, Heard: f.sighted, Urgent: f.urgent},
	})
	f.startChecks()
	return f
}

func (f *forager) ContactStart(peer schemes.NodeID) {
	f.circle.meet(peer, f.node.Now(), f.patience())
	f.tell(peer, true) // before the summary, on which the peer acts
	f.Fetcher.ContactStart(peer)
}

func (f *forager) ContactEnd(peer schemes.NodeID, cut schemes.Cut) {
	f.probeCut(cut)
	f.circle.part(peer, f.node.Now())
	if cut.Incoming.Bytes > 0 {
		f.cuts = f.cuts.With(1)
		f.interrupted(cut.Incoming.Key)
	}
	schemes.Tell(f.node, check.Decided{})
	f.Fetcher.ContactEnd(peer, cut)
}

func (f *forager) Receive(from schemes.NodeID, m schemes.Message, data *schemes.Data) {
	if m, ok := m.(*model.News); ok {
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

// sighted notes what a peer holds. What it only carries is no copy for future queries.
func (f *forager) sighted(peer schemes.NodeID, held []holdings.Entry) {
	f.probeSummary(peer, held)
	var filter holdings.Filter
	for i := range held {
		e := &held[i]
		if model.Cutoff(e.Tag) == model.AnyQuery {
			filter.Add(holdings.ProbeOf(e.Item))
		}
		f.size = f.size.With(float64(e.Size))
	}
	if a := f.circle.find(peer); a != nil && a.held != filter {
		f.appraisals.forgetChanged(&a.held, &filter)
		a.held = filter
	}
}

func (f *forager) second() model.Second { return model.SecondOf(f.node.Now()) }

func (f *forager) holds(item schemes.ItemID) bool { return f.node.Store().Areas(item.Key()) != 0 }

func (f *forager) owns(r *model.Rumour) bool { return r.ID.Node() == f.node.ID() }
