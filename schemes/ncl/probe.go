package ncl

import (
	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/access"
	"github.com/dtnemu/dtnemu/schemes/cache"
	"github.com/dtnemu/dtnemu/schemes/ncl/internal/check"
	"github.com/dtnemu/dtnemu/schemes/ncl/internal/model"
	"github.com/dtnemu/dtnemu/schemes/route"
	"github.com/dtnemu/dtnemu/schemes/transfer"
)

// This file copies what the checks must see and no frame shows. It judges nothing, and does nothing unless the run is audited.
// Reading a weight can begin a new epoch of the path table, so it reads only last weights, or those that the rule has just read.

func (n *node) startChecks() {
	if !schemes.Audited(n.host) {
		return
	}
	schemes.Follow(n.host, check.Rules(n.params))
	schemes.Tell(n.host, check.Booted{})
	state := &check.State{ID: n.id, Params: &n.params}
	schemes.Always(n.host, "ncl/state", func() string {
		n.copyState(state)
		for _, fact := range state.News() {
			schemes.Tell(n.host, fact)
		}
		if !n.selected {
			tellRanks(n.host, n.incidental)
		}
		return state.Wrong()
	})
}

func (n *node) copyState(s *check.State) {
	s.Roster, s.Selected = n.roster, n.selected
	s.Roles, s.Resting = n.roles, n.resting
	s.Locations = n.locations
	s.Backup = n.backup
	s.Battery.Left, s.Battery.Capacity = n.host.Battery()
	s.Free = n.store.Free(schemes.Cache)
	s.Contacts = len(n.host.Peers())

	s.Peers = s.Peers[:0]
	for i := range n.peers {
		s.Peers = append(s.Peers, n.peers[i].id)
	}
	s.Watched = s.Watched[:0]
	for _, w := range n.watches {
		s.Watched = append(s.Watched, w.Seat)
	}
	s.Exchange = check.Exchange{Partner: schemes.Nobody}
	if x := n.exchange; x != nil {
		s.Exchange = check.Exchange{Partner: x.partner, Ordered: x.ordered, Moving: x.giving + len(x.taking)}
	}
	s.Holdings = s.Holdings[:0]
	for _, h := range n.holdings {
		s.Holdings = append(s.Holdings, check.Holding{
			Stored: storedIn(n.store, h.Data), Locations: h.locations, Leaving: h.leaving, Parked: h.parked, Doomed: h.doomed, Credit: h.credit,
		})
	}
	s.Cached = 0
	for range n.store.All(schemes.Cache) {
		s.Cached++
	}
}

// probeHooks has an audited run check what a node caches of the replies that pass it.
func probeHooks(host schemes.Node, paths *route.Paths, rule check.Caching, hooks access.Hooks) access.Hooks {
	if !schemes.Audited(host) {
		return hooks
	}
	schemes.Follow(host, rule.Rules())
	probed := hooks
	probed.Heard = func(q schemes.Query) {
		schemes.Tell(host, check.Heard{Query: q})
		if hooks.Heard != nil {
			hooks.Heard(q)
		}
	}
	probed.Hit = func(d schemes.Data) {
		schemes.Tell(host, check.Answered{Item: d.Item})
		if hooks.Hit != nil {
			hooks.Hit(d)
		}
	}
	if hooks.Passing == nil {
		return probed
	}
	probed.Passing = func(d schemes.Data, requested bool) {
		store := host.Store()
		f := check.Passed{Reply: storedIn(store, d), Requested: requested, Before: cacheOf(store)}
		hooks.Passing(d, requested)
		f.After = cacheOf(store)
		sources := []schemes.NodeID{d.Item.Source()}
		for _, item := range f.Before.Items {
			sources = append(sources, item.Item.Source())
		}
		f.Weights = weightsTo(paths, sources)
		schemes.Tell(host, f)
	}
	return probed
}

// probeRanks has an audited run check a baseline's order of use, which few evictions would show.
func probeRanks(host schemes.Node, lru *cache.Classic) {
	schemes.Always(host, check.BaselineCaches, func() string {
		tellRanks(host, lru)
		return ""
	})
}

func tellRanks(host schemes.Node, lru *cache.Classic) {
	var f check.Ranks
	for d := range host.Store().All(schemes.Cache) {
		f = append(f, check.Rank{Data: d, Worth: lru.Worth(d)})
	}
	if len(f) > 1 {
		schemes.Tell(host, f)
	}
}

func storedIn(store schemes.Store, d schemes.Data) check.Stored {
	return check.Stored{Data: d, Areas: store.Areas(d.Key)}
}

func cacheOf(store schemes.Store) check.Cache {
	c := check.Cache{Free: store.Free(schemes.Cache), Transit: store.Free(schemes.Transit), OneBudget: schemes.OneBudget(store)}
	for d := range store.All(schemes.Cache) {
		c.Items = append(c.Items, storedIn(store, d))
	}
	return c
}

func (n *node) tellCache() {
	if schemes.Audited(n.host) {
		schemes.Tell(n.host, cacheOf(n.store))
	}
}

func weightsTo(paths *route.Paths, targets []schemes.NodeID) check.Weights {
	weights := make(check.Weights, len(targets))
	for i, id := range targets {
		weights[i] = check.Weight{Target: id, Value: paths.LastWeight(id)}
	}
	return weights
}

func (n *node) tellWeights(targets []schemes.NodeID) {
	if schemes.Audited(n.host) {
		schemes.Tell(n.host, weightsTo(n.paths, targets))
	}
}

// tellPaths tells the whole table.
func (n *node) tellPaths() {
	if !schemes.Audited(n.host) {
		return
	}
	var weights check.Weights
	for id, value := range n.paths.All() {
		weights = append(weights, check.Weight{Target: id, Value: value})
	}
	schemes.Tell(n.host, weights)
}

// tellNearness tells the weights to the central nodes, and then the decision that goes by them, if no frame shows it.
func (n *node) tellNearness(decision schemes.Fact) {
	if !schemes.Audited(n.host) {
		return
	}
	n.tellWeights(append(n.roster.Centrals(), n.locations...))
	if decision != nil {
		schemes.Tell(n.host, decision)
	}
}

func (n *node) tellReach(q schemes.Query) {
	if !schemes.Audited(n.host) {
		return
	}
	f := check.Reach{Known: n.paths.Knows(q.ID.Node())}
	if f.Known && n.params.Response == model.ByPath {
		f.Chance = n.paths.WeightWithin(q.ID.Node(), q.Deadline.Sub(n.host.Now()))
	}
	schemes.Tell(n.host, f)
}

func (n *node) tellBattery() {
	if schemes.Audited(n.host) {
		left, capacity := n.host.Battery()
		schemes.Tell(n.host, check.Battery{Left: left, Capacity: capacity})
	}
}

func (n *node) tellScreened(p *transfer.Parcel, admits bool) {
	if !schemes.Audited(n.host) {
		return
	}
	f := check.Screened{Push: storedIn(n.store, p.Data), Location: model.Location(p.Group), Cache: cacheOf(n.store), Admits: admits}
	f.OnOffer = n.pushes.Unconfirmed(func(own *transfer.Parcel) bool { return own.Data.Key == p.Data.Key && own.Group == p.Group })
	for other := range n.Forwarder().Courier().Incoming() {
		f.Incoming = append(f.Incoming, *other)
	}
	schemes.Tell(n.host, f)
}

func (n *node) tellInTheWay(size schemes.Size, holdings []*holding, fits bool) {
	if !schemes.Audited(n.host) {
		return
	}
	f := check.InTheWay{Size: size, Cache: cacheOf(n.store), Fits: fits}
	for _, h := range holdings {
		f.Items = append(f.Items, h.Item)
	}
	schemes.Tell(n.host, f)
}

func (n *node) tellPooling() {
	if !schemes.Audited(n.host) {
		return
	}
	f := check.Pooling{Capacity: n.store.Capacity(schemes.Cache)}
	for p := range n.pushes.Copies() {
		for _, peer := range n.host.Peers() {
			f.Relays = append(f.Relays, check.Relay{
				Item: p.Data.Item, Target: p.Target, Peer: peer,
				Own: n.paths.LastWeight(p.Target), Theirs: n.paths.PeerWeight(peer, p.Target),
			})
		}
	}
	n.tellNearness(f)
}

func tellSolved(host schemes.Node, solution []*pooled) {
	if !schemes.Audited(host) {
		return
	}
	var f check.Solved
	for _, item := range solution {
		f = append(f, item.Data.Item)
	}
	schemes.Tell(host, f)
}
