package automata

import (
	"slices"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/access"
	"github.com/dtnemu/dtnemu/schemes/automata/internal/model"
	"github.com/dtnemu/dtnemu/schemes/history"
	"github.com/dtnemu/dtnemu/schemes/route"
	"github.com/dtnemu/dtnemu/schemes/transfer"
)

// member is the data access of section 4, on a node that joins and leaves the caching node
// set. Both schemes share it: they differ in who caches, whom they ask and what they evict.
type member struct {
	*access.Agent
	node         schemes.Node
	params       model.Common
	policy       replacement
	cachingNodes func() []schemes.NodeID
	news         news
	pushes       *route.Route

	caching bool
	// had holds the items that the node has cached since it last joined the set.
	had history.Recent[schemes.ItemID, struct{}]
	// leaving holds the items whose handover awaits an answer.
	leaving []schemes.ItemID
	// asking holds the node's own unanswered queries.
	asking []openQuery
}

func newMember(node schemes.Node, p model.Common, policy replacement, cachingNodes func() []schemes.NodeID, hooks access.Hooks) *member {
	m := &member{node: node, params: p, policy: policy, cachingNodes: cachingNodes, news: newNews(node, p)}
	hooks.Allow = m.mayRelay
	hooks.Published = func(d schemes.Data) { m.spread(d) }
	hooks.Passing = func(d schemes.Data, _ bool) { m.close(d.Item) }
	m.Agent = access.NewOver(node, route.NewProphet(node, p.ProphetParams), p.Forwarding, hooks)
	m.pushes = m.Forwarder().Route(transfer.Push, route.Rule{Allow: m.mayRelay, Admit: m.admitsPush, Received: m.pushed})
	m.Forwarder().Courier().Handle(transfer.Replace, transfer.Handler{Wanted: m.wantsHandover, Arrived: m.takeOver})
	return m
}

// chooseRole joins or leaves the set by an action probability, and starts at once on the caching nodes in contact.
func (m *member) chooseRole(probability float64) {
	caching := probability >= m.params.Threshold
	if caching == m.caching {
		return
	}
	m.caching = caching
	m.had = history.Recent[schemes.ItemID, struct{}]{}
	m.node.Report(schemes.RoleChange{Role: model.CachingRole, Held: caching})
	for _, id := range m.cachingNodes() {
		if slices.Contains(m.node.Peers(), id) {
			m.supply(id)
		}
	}
}

// covers reports whether this is a caching node that can answer for the data.
func (m *member) covers(d schemes.Data) bool {
	return m.caching && m.node.Store().Areas(d.Key)&(schemes.Own|schemes.Cache) != 0
}

func (m *member) isNew(d schemes.Data) bool {
	_, had := m.had.Get(d.Item, m.node.Now())
	return !had
}

func (m *member) wants(d schemes.Data, isNew bool) bool {
	return m.caching && !m.covers(d) && m.policy.wants(d, isNew)
}

// keep caches data if the node wants it, and reports whether it did.
func (m *member) keep(d schemes.Data, isNew bool) bool {
	if !m.wants(d, isNew) {
		return false
	}
	m.policy.admit(d, isNew)
	m.had.Put(d.Item, struct{}{}, m.node.Now(), d.Expires)
	m.close(d.Item)
	m.Cached(d.Item)
	return true
}
