package dac

import (
	"cmp"
	"slices"
	"time"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/history"
	"github.com/dtnemu/dtnemu/schemes/wire"
)

// refreshes is how often in a record's lifetime its node estimates and stamps it anew.
const refreshes = 8

// record is a row of the community information table (table I).
type record struct {
	node        schemes.NodeID
	centrality  float64
	bound, rank int
	// stamp is by the clock of the record's node, and rises with each version.
	stamp schemes.Time

	// The rest is the holder's: when, from whom and as which change this version came.
	heard     schemes.Time
	from      schemes.NodeID
	changedAt uint64
}

// information is a node's community information table for one item (section III-C2).
type information struct {
	own record
	// records is in order of nodes, and only for members. An expired one stays, to keep out older ones.
	records []record
	// toldAt is the change up to which each member has been sent the table.
	toldAt map[schemes.NodeID]uint64

	// The last estimate was made at this time, for a community of this size.
	estimatedAt  schemes.Time
	estimatedFor int
	// kept is the number of packets that a restart found in the cache.
	kept int
}

// estimated is the fact that a node has a new centrality or caching bound.
type estimated struct {
	Item       schemes.ItemID
	Centrality float64
	Bound      int
}

// merged is the fact that a node's table now has these stamps for these nodes.
type merged struct {
	Item   schemes.ItemID
	Nodes  []schemes.NodeID
	Stamps []schemes.Time
}

func (a *agent) recordLifetime() time.Duration {
	return a.params.RecordLifetime.Of(a.node.Setup().Length)
}

// liveRecords calls f for the records that count, the node's own among them.
func (a *agent) liveRecords(it *item, f func(*record)) {
	now, lifetime := a.node.Now(), a.recordLifetime()
	f(&it.own)
	for i := range it.records {
		if r := &it.records[i]; now.Sub(r.heard).Abs() < lifetime {
			f(r)
		}
	}
}

func (t *information) find(node schemes.NodeID) (int, bool) {
	return slices.BinarySearchFunc(t.records, node, func(r record, n schemes.NodeID) int { return cmp.Compare(r.node, n) })
}

// review brings the node's own record up to date.
func (a *agent) review(it *item) {
	own, now, c := &it.own, a.node.Now(), a.community
	before, period := *own, a.recordLifetime()/refreshes
	due := now.Sub(it.estimatedAt).Abs() >= period
	if due || own.bound == 0 || it.estimatedFor != len(c.members) {
		it.estimatedAt, it.estimatedFor = now, len(c.members)
		own.centrality, own.bound = a.estimate(it)
		if c.watched() < period {
			own.bound = max(own.bound, it.kept) // the history that a restart has left says too little
		}
		for it.cache.rank() > own.bound {
			a.uncache(it, it.cache.packets[0].Key)
		}
		if own.centrality != before.centrality || own.bound != before.bound {
			a.node.Report(estimated{it.Item, own.centrality, own.bound})
		}
	}
	if own.rank = it.cache.rank(); due || *own != before || own.changedAt == 0 {
		own.node, own.stamp, own.changedAt = a.node.ID(), max(now, own.stamp+1), a.change()
	}
}

func (a *agent) estimate(it *item) (centrality float64, bound int) {
	c := a.community
	records := make([]history.Record, len(c.members))
	for i, member := range c.members {
		records[i] = c.history.With(member)
	}
	centrality, bound = outlook{c.watched(), a.node.Setup().Rate, a.params.DurationMean == "pareto", it.description}.estimate(records)
	if !a.bounded {
		bound = it.Packets
	}
	// Rounded as on the wire, so that all nodes see the same order.
	return wire.Round(centrality), int(min(schemes.Size(bound), a.store.Capacity(schemes.Cache)/it.PacketSize))
}

// tellTables sends a member the records that have changed since it was last told.
// What is lost is made up for by each record's next version.
func (a *agent) tellTables(peer schemes.NodeID) {
	if !a.community.has(peer) {
		return
	}
	for _, it := range a.items {
		if it.Patience == 0 {
			continue // found in the cache after a restart, and not heard of since
		}
		a.review(it)
		if it.toldAt == nil {
			it.toldAt = map[schemes.NodeID]uint64{}
		}
		m, told := &a.outTable, it.toldAt[peer]
		m.reset(it.description)
		a.liveRecords(it, func(r *record) {
			if r.changedAt > told && (r == &it.own || (r.node != peer && r.from != peer)) {
				m.add(r)
			}
		})
		if it.toldAt[peer] = a.changes; len(m.Nodes) > 0 {
			a.node.Send(peer, m)
		}
	}
}

// merge keeps the newer of each member's records.
func (a *agent) merge(from schemes.NodeID, m *table) {
	it, now := a.item(m.description), a.node.Now()
	fact := merged{it.Item, make([]schemes.NodeID, 0, len(m.Nodes)), make([]schemes.Time, 0, len(m.Nodes))}
	for j, node := range m.Nodes {
		if node == a.node.ID() && m.Stamps[j] > it.own.stamp {
			it.own.stamp, it.own.changedAt = m.Stamps[j], 0 // from before a restart: the next version must pass it
		}
		i, known := it.find(node)
		switch {
		case !known && a.community.has(node):
			it.records = slices.Insert(it.records, i, record{})
		case known && node == from && m.Stamps[j] < it.records[i].stamp:
			// The sender may have restarted with its clock set back, and must learn what stamp to pass.
			a.outTable.reset(it.description)
			a.outTable.add(&it.records[i])
			a.node.Send(from, &a.outTable)
			continue
		case !known || m.Stamps[j] <= it.records[i].stamp:
			continue
		}
		it.records[i] = record{node, m.Centralities[j], m.Bounds[j], m.Ranks[j], m.Stamps[j], now, from, a.change()}
		fact.Nodes, fact.Stamps = append(fact.Nodes, node), append(fact.Stamps, it.records[i].stamp)
	}
	if len(fact.Nodes) > 0 {
		a.node.Report(fact)
	}
	if _, told := it.toldAt[from]; !told {
		a.tellTables(from) // the item is news, so the contact began without its table
	}
}
