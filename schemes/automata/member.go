package automata

import (
	"cmp"
	"slices"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/access"
	"github.com/dtnemu/dtnemu/schemes/history"
	"github.com/dtnemu/dtnemu/schemes/internal/lists"
	"github.com/dtnemu/dtnemu/schemes/route"
	"github.com/dtnemu/dtnemu/schemes/transfer"
)

// member is the data access of section 4, on a node that joins and leaves the caching node
// set. Both schemes share it: they differ in who caches, whom they ask and what they evict.
type member struct {
	*access.Agent
	node         schemes.Node
	params       common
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

type openQuery struct {
	schemes.Query
	// asked holds the peers that it has been put to in contact.
	asked []schemes.NodeID
}

func newMember(node schemes.Node, p common, policy replacement, cachingNodes func() []schemes.NodeID, hooks access.Hooks) *member {
	m := &member{node: node, params: p, policy: policy, cachingNodes: cachingNodes, news: newNews(node, p)}
	hooks.Allow, hooks.Published = m.mayRelay, func(d schemes.Data) { m.spread(d) }
	hooks.Passing = func(d schemes.Data, _ bool) { m.close(d.Item) }
	m.Agent = access.NewOver(node, route.NewProphet(node, p.ProphetParams), p.Forwarding, hooks)
	m.pushes = m.Forwarder().Route(transfer.Push, route.Rule{
		Allow: m.mayRelay, Received: m.pushed,
		Admit: func(p *transfer.Parcel) bool { return p.Target != node.ID() || m.wants(p.Data, m.isNew(p.Data)) },
	})
	// What is handed over is not new data, and so displaces only what is worth less.
	m.Forwarder().Courier().Handle(transfer.Replace, transfer.Handler{
		Wanted:  func(_ schemes.NodeID, p *transfer.Parcel) bool { return m.covers(p.Data) || m.wants(p.Data, false) },
		Arrived: func(_ schemes.NodeID, p *transfer.Parcel) bool { return m.keep(p.Data, false) || m.covers(p.Data) },
	})
	return m
}

// mayRelay applies the two restrictions of section 4.1. The last hop is saved for the target.
func (m *member) mayRelay(_ schemes.NodeID, p *transfer.Parcel, predictability float64) bool {
	return int(p.Count)+1 < m.params.HopLimit && predictability >= m.params.MinPredictability
}

// setCaching joins or leaves the set, and starts at once on the caching nodes in contact.
func (m *member) setCaching(caching bool) {
	if caching == m.caching {
		return
	}
	m.caching, m.had = caching, history.Recent[schemes.ItemID, struct{}]{}
	m.node.Report(schemes.RoleChange{Role: cachingRole, Held: caching})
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

// pushed lets each caching node that a push reaches, as target or as relay, keep the item and pass it on (4.1).
func (m *member) pushed(from schemes.NodeID, p *transfer.Parcel) (onward bool) {
	m.close(p.Data.Item)
	if isNew := m.isNew(p.Data); m.keep(p.Data, isNew) && isNew {
		m.spread(p.Data, from, schemes.NodeID(p.Group))
	}
	return true
}

// spread sends an item towards each known caching node, except those that it came by.
// A push's group is the node that started it, so that the target does not send it back.
func (m *member) spread(d schemes.Data, except ...schemes.NodeID) {
	for _, id := range m.news.amend(m.cachingNodes()) {
		if id != d.Item.Source() && !slices.Contains(except, id) {
			m.pushes.Send(transfer.Parcel{Data: d, Target: id, Group: int32(m.node.ID())})
		}
	}
}

// supply offers a caching node in contact the node's own items and its cache. This reaches
// the nodes that joined the set, or became known, after an item was spread.
func (m *member) supply(peer schemes.NodeID) {
	store := m.node.Store()
	items, cached := slices.Collect(store.All(schemes.Own)), slices.Collect(store.All(schemes.Cache))
	slices.SortStableFunc(cached, func(a, b schemes.Data) int { return cmp.Compare(m.policy.Worth(b), m.policy.Worth(a)) })
	if m.caching {
		items = append(items, cached...)
	} else {
		m.handOver(peer, cached)
	}
	for _, d := range items {
		if d.Item.Source() != peer && !m.isPushing(d, peer) {
			m.Forwarder().Courier().Advertise(peer, transfer.Parcel{Purpose: transfer.Push, Data: d, Target: peer, Group: int32(m.node.ID())})
		}
	}
}

func (m *member) isPushing(d schemes.Data, to schemes.NodeID) bool {
	for p := range m.pushes.Copies() {
		if p.Target == to && p.Data.Key == d.Key {
			return true
		}
	}
	return false
}

// handOver empties the cache of a node that has left the set (4.2). An item goes only when a caching node has confirmed it.
func (m *member) handOver(peer schemes.NodeID, items []schemes.Data) {
	for _, d := range items {
		if slices.Contains(m.leaving, d.Item) {
			continue
		}
		m.leaving = append(m.leaving, d.Item)
		m.Forwarder().Courier().Give(peer, transfer.Parcel{Purpose: transfer.Replace, Data: d, Target: peer}, func(outcome transfer.Outcome) {
			m.leaving = lists.Without(m.leaving, d.Item)
			if store := m.node.Store(); outcome == transfer.Taken && !m.caching && store.Areas(d.Key)&schemes.Cache != 0 {
				store.Evict(d.Key)
			}
		})
	}
}

// open notes one of the node's own queries, for askPeer.
func (m *member) open(q schemes.Query) {
	m.dropOverdue()
	m.asking = append(m.asking, openQuery{Query: q})
}

// close forgets the node's queries for an item that has arrived.
func (m *member) close(item schemes.ItemID) {
	m.asking = slices.DeleteFunc(m.asking, func(q openQuery) bool { return q.Item == item })
}

func (m *member) dropOverdue() {
	now := m.node.Now()
	m.asking = slices.DeleteFunc(m.asking, func(q openQuery) bool { return q.Deadline <= now })
}

// askPeer puts each open query once to a peer in contact, where it waits if the item is not there yet.
func (m *member) askPeer(peer schemes.NodeID) { m.askFor(peer, true) }

// askSource puts to a peer in contact the open queries for its own items.
func (m *member) askSource(peer schemes.NodeID) { m.askFor(peer, false) }

func (m *member) askFor(peer schemes.NodeID, anyItem bool) {
	m.dropOverdue()
	for i := range m.asking {
		if q := &m.asking[i]; (anyItem || q.Item.Source() == peer) && !slices.Contains(q.asked, peer) {
			q.asked = append(q.asked, peer)
			m.SendQuery(q.Query, peer, 0)
		}
	}
}
