// Command example is dtnemu with one more scheme: a requester also asks every peer that it meets.
package main

import (
	"slices"

	"github.com/dtnemu/dtnemu/emulator/cli"
	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/access"
	"github.com/dtnemu/dtnemu/schemes/cache"
)

type params struct {
	access.Params
	Questions int `key:"questions" min:"0" doc:"most open queries that a node puts to each peer"`
}

type question struct{ Query schemes.Query }

var definition = schemes.Define(schemes.Spec[params]{
	Name: "ask-around", Summary: "requesters cache by LRU, and ask every peer that they meet", Workload: schemes.Queries,
	Defaults: params{access.Defaults(), 4}, Messages: append(access.Messages(), &question{}), New: newAsker,
})

type asker struct {
	*access.Agent // takes queries to the source and brings replies back
	node          schemes.Node
	limit         int
	open          []schemes.Query
}

func newAsker(node schemes.Node, p params) schemes.Scheme {
	a, lru := &asker{node: node, limit: p.Questions}, cache.NewClassic(node, cache.LRU)
	a.Agent = access.New(node, p.Params, access.Hooks{
		Ask: func(q schemes.Query) { a.open = append(a.open, q); a.SendQuery(q, q.Item.Source(), 0) },
		Hit: lru.Hit,
		Passing: func(d schemes.Data, requested bool) {
			if requested {
				lru.Admit(d)
				a.open = slices.DeleteFunc(a.open, func(q schemes.Query) bool { return q.Item == d.Item })
			}
		},
	})
	schemes.Follow(node, rules) // see rules.go
	return a
}

func (a *asker) ContactStart(peer schemes.NodeID) {
	a.Agent.ContactStart(peer)
	a.open = slices.DeleteFunc(a.open, func(q schemes.Query) bool { return q.Deadline <= a.node.Now() })
	for _, q := range a.open[:min(a.limit, len(a.open))] {
		a.node.Send(peer, &question{q})
	}
}

func (a *asker) Receive(from schemes.NodeID, m schemes.Message, data *schemes.Data) {
	if m, ok := m.(*question); ok {
		a.Consider(m.Query) // answers from the cache, once however often it is asked
	}
	a.Agent.Receive(from, m, data)
}

func main() { cli.Main(definition) }
