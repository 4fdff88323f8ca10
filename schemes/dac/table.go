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

// record is a row as a node holds it: with when, from whom and as which change this version came.
type record struct {
	row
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

// merged is the fact that a node's table now has these rows.
type merged struct {
	Item schemes.ItemID
	Rows []row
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
	return slices.BinarySearchFunc(t.records, node, func(r record, n schemes.NodeID) int { return cmp.Compare(r.Node, n) })
}

// review brings the node's own record up to date.
func (a *agent) review(it *item) {
	own, now, c := &it.own, a.node.Now(), a.community
	before, period := *own, a.recordLifetime()/refreshes
	due := now.Sub(it.estimatedAt).Abs() >= period
	if due || own.Bound == 0 || it.estimatedFor != len(c.Members()) {
		it.estimatedAt, it.estimatedFor = now, len(c.Members())
		own.Centrality, own.Bound = a.estimate(it)
		if c.Watched() < period {
			own.Bound = max(own.Bound, int16(it.kept)) // the history that a restart has left says too little
		}
		for it.cache.rank() > int(own.Bound) {
			a.uncache(it, it.cache.packets[0].Key)
		}
		if own.Centrality != before.Centrality || own.Bound != before.Bound {
			a.node.Report(estimated{it.Item, own.Centrality, int(own.Bound)})
		}
	}
	own.Rank = int16(it.cache.rank())
	if due || *own != before || own.changedAt == 0 {
		own.Node, own.Stamp, own.changedAt = a.node.ID(), max(now, own.Stamp+1), a.change()
	}
	if a.audited {
		a.witnessReview(it)
	}
}

func (a *agent) estimate(it *item) (float64, int16) {
	c := a.community
	o := outlook{c.Watched(), a.node.Setup().Rate, a.params.DurationMean == "pareto", it.description}
	centrality, bound := o.estimate(len(c.Members()), func(i int) history.Record { return c.With(c.Members()[i]) })
	if !a.bounded {
		bound = it.Packets
	}
	// Rounded as on the wire, so that all nodes see the same order.
	return wire.Round(centrality), int16(min(schemes.Size(bound), a.store.Capacity(schemes.Cache)/it.PacketSize))
}

// tellTables sends a member the records that have changed since it was last told, and reports
// whether it has been told before. What is lost is made up for by each record's next version.
func (a *agent) tellTables(peer schemes.NodeID) (acquainted bool) {
	if !a.community.Has(peer) {
		return false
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
		acquainted = acquainted || told > 0
		m.description, m.Rows = it.description, m.Rows[:0]
		a.liveRecords(it, func(r *record) {
			if r.changedAt > told && (r == &it.own || (r.Node != peer && r.from != peer)) {
				m.Rows = append(m.Rows, r.row)
			}
		})
		it.toldAt[peer] = a.changes
		if len(m.Rows) > 0 {
			a.node.Send(peer, m)
		}
	}
	return acquainted
}

// merge keeps the newer of each member's records.
func (a *agent) merge(from schemes.NodeID, m *table) {
	it, now, self := a.item(m.description), a.node.Now(), a.node.ID()
	taken, i := m.Rows[:0], 0
	for _, r := range m.Rows {
		if r.Node == self && r.Stamp > it.own.Stamp {
			it.own.Stamp, it.own.changedAt = r.Stamp, 0 // from before a restart: the next version must pass it
		}
		if i > 0 && it.records[i-1].Node >= r.Node {
			i = 0 // the rows are in order, but for the first
		}
		for i < len(it.records) && it.records[i].Node < r.Node {
			i++
		}
		switch known := i < len(it.records) && it.records[i].Node == r.Node; {
		case !known && a.community.Has(r.Node):
			it.records = slices.Insert(it.records, i, record{})
		case known && r.Node == from && r.Stamp < it.records[i].Stamp:
			// The sender may have restarted with its clock set back, and must learn what stamp to pass.
			a.node.Send(from, &table{it.description, []row{it.records[i].row}})
			continue
		case !known || r.Stamp <= it.records[i].Stamp:
			continue
		}
		it.records[i], taken = record{r, now, from, a.change()}, append(taken, r)
	}
	if len(taken) > 0 {
		a.node.Report(merged{it.Item, taken})
	}
	if _, told := it.toldAt[from]; !told {
		a.tellTables(from) // the item is news, so the contact began without its table
	}
}
