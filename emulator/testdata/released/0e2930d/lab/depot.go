package main

import (
	"errors"
	"math/rand/v2"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/access"
	"github.com/dtnemu/dtnemu/schemes/cache"
	"github.com/dtnemu/dtnemu/schemes/route"
	"github.com/dtnemu/dtnemu/schemes/transfer"
)

const keeper schemes.Role = "keeper"

type depotParams struct {
	access.Params
	Keeper int `key:"keeper" min:"0" doc:"the node to which every new item is pushed"`
}

// enrol tells the administrator that a node has started.
type enrol struct{ Node schemes.NodeID }

var depot = schemes.Define(schemes.Spec[depotParams]{
	Name: "depot", Summary: "items are pushed to one node, which is asked beside the source", Workload: schemes.Queries,
	Defaults: depotParams{Params: access.Defaults()}, Messages: append(access.Messages(), &enrol{}), New: newDepot,
	Roles:         []schemes.Role{keeper},
	Administrator: func(node schemes.Node, _ depotParams) schemes.Scheme { return registrar{node: node} },
	Monitor: func(w schemes.World, _ depotParams) schemes.Monitor {
		return &depotMonitor{world: w, known: w.Check("depot/known-node")}
	},
	Check: func(p depotParams, setup *schemes.Setup) error {
		if p.Keeper >= setup.Nodes {
			return errors.New("keeper: there is no such node")
		}
		return nil
	},
	Stress: func(p depotParams, _ *schemes.Setup, r *rand.Rand) depotParams {
		p.Keeper = r.IntN(2)
		return p
	},
})

type depotNode struct {
	*access.Agent
	node   schemes.Node
	keeper schemes.NodeID
}

func newDepot(node schemes.Node, p depotParams) schemes.Scheme {
	n := &depotNode{node: node, keeper: schemes.NodeID(p.Keeper)}
	var demands cache.Demands
	var pushes *route.Route
	n.Agent = access.New(node, p.Params, access.Hooks{
		Published: func(d schemes.Data) {
			if node.ID() != n.keeper {
				pushes.Send(transfer.Parcel{Purpose: transfer.Push, Data: d, Target: n.keeper})
			}
		},
		Ask: func(q schemes.Query) {
			n.SendQuery(q, q.Item.Source(), 0)
			if q.Item.Source() != n.keeper {
				n.SendQuery(q, n.keeper, 1)
			}
		},
		Heard: func(q schemes.Query) { demands.Add(q.Item, node.Now()) },
	})
	pushes = n.Forwarder().Route(transfer.Push, route.Rule{Received: func(_ schemes.NodeID, p *transfer.Parcel) bool {
		if p.Target == node.ID() && cache.Admit(node.Store(), p.Data, demands.Popularity) {
			n.Cached(p.Data.Item)
		}
		return true
	}})
	return n
}

func (n *depotNode) Start() {
	n.Agent.Start()
	n.node.Send(schemes.Administrator, &enrol{n.node.ID()})
	if n.node.ID() == n.keeper {
		n.node.Report(schemes.RoleChange{Role: keeper, Held: true})
	}
}

type registrar struct {
	schemes.Base
	node schemes.Node
}

func (r registrar) Receive(_ schemes.NodeID, m schemes.Message, _ *schemes.Data) {
	r.node.Report(*m.(*enrol))
}

type depotMonitor struct {
	schemes.BaseMonitor
	world    schemes.World
	known    schemes.Check
	enrolled int
}

func (m *depotMonitor) Fact(node schemes.NodeID, f schemes.Fact) {
	if e, ok := f.(enrol); ok {
		m.enrolled++
		if !m.known.Holds(int(e.Node) < m.world.Setup().Nodes) {
			m.known.Fail(node, "enrolled the stranger %d", e.Node)
		}
	}
}

func (m *depotMonitor) Metrics() []schemes.Metric {
	return []schemes.Metric{schemes.Ratio("enrolled_share", m.enrolled, m.world.Setup().Nodes)}
}
