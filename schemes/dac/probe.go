package dac

import (
	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/dac/internal/check"
)

// startChecks has an audited run check the node.
func (a *agent) startChecks() {
	if !schemes.Audited(a.node) {
		return
	}
	schemes.Follow(a.node, check.Rules(a.Features, a.params))
	schemes.Tell(a.node, check.Booted{
		Cache: a.store.Capacity(schemes.Cache), Transit: a.store.Capacity(schemes.Transit),
		OneBudget: schemes.OneBudget(a.store), Rate: a.node.Setup().Rate,
	})
	schemes.Always(a.node, check.StateCheck, func() string {
		schemes.Tell(a.node, a.state())
		return "" // the witness judges it
	})
}

func (a *agent) state() check.State {
	s := check.State{
		Links: len(a.links), InCommunity: a.community != nil,
		Items: make([]check.ItemState, len(a.items)), Requests: make([]check.RequestState, len(a.requests)),
	}
	for i, it := range a.items {
		s.Items[i] = check.ItemState{Item: it.Item, Cached: it.cache.rank(), Downloaded: it.download.rank(), Downloading: it.downloading, Stalled: it.stalled}
	}
	for i, r := range a.requests {
		s.Requests[i] = check.RequestState{ID: r.ID, Done: r.Done, Relayed: r.relayed.rank()}
	}
	return s
}
