// Package access brings queries to data and replies back, for the schemes of
// the queries workload. They share it, so that only their caching differs.
//
// The package is for users. Begin with [Hooks], and pass them to [New].
// [Considered], [Withheld] and [Sent] only serve checks.
package access

import (
	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/history"
	"github.com/dtnemu/dtnemu/schemes/route"
	"github.com/dtnemu/dtnemu/schemes/transfer"
)

// Params are the keys of an agent that forwards along opportunistic paths.
type Params struct {
	route.PathParams
	Forwarding route.Mode `key:"forwarding" oneof:"handover replicate" doc:"whether a node keeps its copy when a better relay has taken one"`
}

// Defaults returns the default parameters.
func Defaults() Params { return Params{PathParams: route.DefaultPaths(), Forwarding: route.Handover} }

// Messages lists an agent's message types, for [schemes.Spec.Messages].
func Messages() []schemes.Message { return route.Messages() }

// Hooks are where a scheme differs. Each is optional.
type Hooks struct {
	// Published is told of the node's own new item.
	Published func(d schemes.Data)
	// Ask sends the node's own query on its way, with [Agent.SendQuery]. By default it goes to the item's source.
	Ask func(q schemes.Query)
	// Heard sees each query once, however many copies of it come, the node's own included.
	Heard func(q schemes.Query)
	// Respond decides whether to answer from the cache. It is asked once for each query. The source always answers.
	Respond func(q schemes.Query) bool
	// Hit is told that cached data has answered a query.
	Hit func(d schemes.Data)
	// Missed is told that a copy of a query has reached its target, this node, which does not have the item.
	// The query waits here, in case the item is cached before its deadline.
	Missed func(q schemes.Query, group int32)
	// Passing is told that a reply has come here, and may cache it. Requested is whether this node had asked for it.
	Passing func(d schemes.Data, requested bool)
	// Allow can rule out a relay for a query or a reply, as in [route.Rule].
	Allow func(peer schemes.NodeID, p *transfer.Parcel, weight float64) bool
	// Carry can refuse a reply that this node is offered as a relay. It changes nothing.
	Carry func(p *transfer.Parcel) bool
}

// Agent is a whole scheme that caches nothing. A caching scheme gives it hooks,
// and embeds it if it has messages or contact handling of its own.
type Agent struct {
	schemes.Base
	node             schemes.Node
	hooks            Hooks
	forwarder        *route.Forwarder
	queries, replies *route.Route

	heard history.Recent[schemes.RequestID, decision]
	// wanted holds the items that this node has asked for and not yet got, each with its latest deadline.
	wanted history.Recent[schemes.ItemID, schemes.Time]
	// waiting holds the queries that wait here for their item.
	waiting []schemes.Query
}

type decision uint8

const (
	undecided decision = iota
	answered
	withheld
)

// New returns an agent that forwards along opportunistic paths.
func New(node schemes.Node, params Params, hooks Hooks) *Agent {
	return NewOver(node, route.NewPaths(node, params.PathParams), params.Forwarding, hooks)
}

// NewOver returns an agent that forwards by any metric.
func NewOver(node schemes.Node, metric route.Metric, mode route.Mode, hooks Hooks) *Agent {
	hooks = witnessHooks(node, hooks)
	a := &Agent{node: node, hooks: hooks, forwarder: route.NewForwarder(node, metric, mode)}
	a.queries = a.forwarder.Route(transfer.Query, route.Rule{Allow: hooks.Allow, Received: witnessQueries(node, a.queryReceived)})
	a.replies = a.forwarder.Route(transfer.Reply, route.Rule{Allow: hooks.Allow, Admit: a.admitsReply, Received: a.replyReceived})
	return a
}

// Forwarder returns the forwarder, to which a scheme can add routes.
func (a *Agent) Forwarder() *route.Forwarder { return a.forwarder }

// Queries returns the route of queries, for a scheme whose targets change.
func (a *Agent) Queries() *route.Route { return a.queries }

// ContactStart implements [schemes.Scheme].
func (a *Agent) ContactStart(peer schemes.NodeID) { a.forwarder.ContactStart(peer) }

// ContactEnd implements [schemes.Scheme].
func (a *Agent) ContactEnd(peer schemes.NodeID, _ schemes.Cut) { a.forwarder.ContactEnd(peer) }

// Receive implements [schemes.Scheme]. It ignores messages that are not its own.
func (a *Agent) Receive(from schemes.NodeID, m schemes.Message, data *schemes.Data) {
	a.forwarder.Receive(from, m, data)
}

// Handle implements [schemes.Scheme].
func (a *Agent) Handle(e schemes.Event) {
	switch e := e.(type) {
	case schemes.Published:
		if _, held := a.node.Store().Get(e.Data.Key); held && a.hooks.Published != nil {
			a.hooks.Published(e.Data)
		}
	case schemes.Query:
		a.request(e)
	}
}
