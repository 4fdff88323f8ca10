package main

import (
	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/access"
	"github.com/dtnemu/dtnemu/schemes/cache"
	"github.com/dtnemu/dtnemu/schemes/transfer"
)

var watched = schemes.Define(schemes.Spec[access.Params]{
	Name: "watched", Summary: "relays cache what passes, under the eyes of a witness", Workload: schemes.Queries,
	Defaults: access.Defaults(), Messages: access.Messages(), New: newWatched,
})

// admitted is the fact that a node has cached a passing reply.
type admitted struct{ Key schemes.Key }

func newWatched(node schemes.Node, p access.Params) schemes.Scheme {
	policy := cache.NewClassic(node, cache.GreedyDualSize)
	schemes.Follow(node, watchedRules)
	return access.New(node, p, access.Hooks{Hit: policy.Hit, Passing: func(d schemes.Data, _ bool) {
		if policy.Admit(d) {
			schemes.Tell(node, admitted{d.Key})
		}
	}})
}

var watchedRules = schemes.Rules{Name: "watched", New: func(a schemes.Audit) schemes.Witness {
	return &witness{
		audit: a, held: a.Check("watched/held"), offered: a.Check("watched/offered"), considered: a.Check("watched/considered"),
		open: map[gift]bool{}, asked: map[schemes.RequestID]bool{},
	}
}}

type gift struct {
	giver, taker schemes.NodeID
	ticket       schemes.Ticket
}

type witness struct {
	schemes.BaseWitness
	audit                     schemes.Audit
	held, offered, considered schemes.Check
	open                      map[gift]bool
	asked                     map[schemes.RequestID]bool
}

func (w *witness) Issued(_ schemes.NodeID, e schemes.Event) {
	if q, ok := e.(schemes.Query); ok {
		w.asked[q.ID] = true
	}
}

func (w *witness) Fact(node schemes.NodeID, f schemes.Fact) {
	switch f := f.(type) {
	case admitted:
		if !w.held.Holds(w.audit.Holds(node, f.Key) != 0) {
			w.held.Fail(node, "does not hold %s", w.audit.KeyName(f.Key))
		}
	case access.Considered:
		if !w.considered.Holds(w.asked[f.Query.ID]) {
			w.considered.Fail(node, "considered a query that nobody made")
		}
	case transfer.Offering:
		w.open[gift{node, f.Peer, f.Ticket}] = f.Given
	case transfer.Settlement:
		g := gift{node, f.Peer, f.Ticket}
		if !w.offered.Holds(w.open[g]) {
			w.offered.Fail(node, "settled ticket %d, which was not open, as %v", f.Ticket, f.Outcome)
		}
		delete(w.open, g)
	}
}
