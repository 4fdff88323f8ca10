// Package queries is the workload of the NCL paper's section 7.1. Each node keeps its
// periods on a phase of its own, since devices have no reason to act together.
package queries

import (
	"github.com/dtnemu/dtnemu/emulator/internal/run/observe"
	"github.com/dtnemu/dtnemu/emulator/internal/run/workload"
	"github.com/dtnemu/dtnemu/scenarios"
	"github.com/dtnemu/dtnemu/schemes"
)

type kind scenarios.Queries

// New returns the workload with these parameters.
func New(params scenarios.Queries) workload.Kind { return kind(params) }

func (kind) Verbs() []workload.Verb {
	return []workload.Verb{{Name: "publish", Makes: true, Needs: []string{"size", "lifetime"}}, {Name: "query", Needs: []string{"lifetime"}}}
}

type queryPlayer struct {
	workload.WholeItems
	published map[string]publishedItem
}

type publishedItem struct {
	data  schemes.Data
	flood observe.SourceFlood
}

func (kind) Start(h *workload.Host) workload.Player {
	return &queryPlayer{workload.WholeItems{Host: h}, map[string]publishedItem{}}
}

func (q *queryPlayer) Do(node schemes.NodeID, s scenarios.Step) {
	if s.Do == "query" {
		q.query(node, s)
		return
	}
	// Ids are used up even by a node that is down, so that faults do not rename later items.
	if d := q.NewData(node, s); !q.Down(node) {
		q.AddItem(s.Item, d)
		q.published[s.Item] = publishedItem{d, q.FloodUntil(node, d.Expires)}
		q.Issue(node, schemes.Published{Data: d}, d)
	}
}

func (q *queryPlayer) query(node schemes.NodeID, s scenarios.Step) {
	id := q.NewRequestID(node)
	it, made := q.published[s.Item]
	if !made || q.Down(node) {
		q.Skip()
		return
	}
	deadline := min(q.Now().Add(s.Lifetime), it.data.Expires)
	if deadline <= q.Now() || !q.InTrace(deadline) {
		return
	}
	p := q.Open(observe.Request{Name: observe.RequestName(id, q), ID: id, Node: node, Key: it.data.Key, Deadline: deadline, Flood: it.flood})
	if q.Holds(node, it.data.Key) != 0 {
		q.Answer(p)
	}
	q.Issue(node, schemes.Query{ID: id, Item: it.data.Item, Deadline: deadline})
}

// Stored answers a query that is made at the instant when its node restarts with the item in its cache.
func (q *queryPlayer) Stored(node schemes.NodeID, d schemes.Data, before, after schemes.Area) {
	if before == 0 && after != 0 {
		q.Arrived(node, node, d)
	}
}
