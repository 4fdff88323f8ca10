package dac

import (
	"cmp"
	"slices"
	"time"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/dac/internal/check"
	"github.com/dtnemu/dtnemu/schemes/dac/internal/model"
	"github.com/dtnemu/dtnemu/schemes/history"
	"github.com/dtnemu/dtnemu/schemes/wire"
)

// record is a row as a node holds it: with when, from whom and as which change this version came.
type record struct {
	model.Row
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
	own, before := &it.own, it.own.Row
	now := a.node.Now()
	due := now.Sub(it.estimatedAt).Abs() >= a.refreshPeriod()
	if due || own.Bound == 0 || it.estimatedFor != len(a.community.Members()) {
		a.estimate(it)
		for it.cache.rank() > int(own.Bound) {
			a.uncache(it, it.cache.packets[0].Key)
		}
		if own.Row != before {
			a.node.Report(check.Estimated{Item: it.Item, Centrality: own.Centrality, Bound: int(own.Bound)})
		}
	}
	own.Rank = int16(it.cache.rank())
	if due || own.Row != before || own.changedAt == 0 {
		own.Node = a.node.ID()
		own.Stamp = max(now, own.Stamp+1)
		own.changedAt = a.change()
	}
	schemes.Tell(a.node, check.Reviewed{Item: it.Item, Row: own.Row})
}

func (a *agent) refreshPeriod() time.Duration { return a.recordLifetime() / model.Refreshes }

// estimate works out the node's centrality and caching bound.
func (a *agent) estimate(it *item) {
	c := a.community
	members := c.Members()
	o := model.Outlook{Watched: c.Watched(), Rate: a.node.Setup().Rate, Fit: a.params.DurationMean == "pareto", Description: it.Description}
	centrality, bound := o.Estimate(len(members), func(i int) history.Record { return c.With(members[i]) })
	if !a.Bounded {
		bound = it.Packets
	}
	fits := a.store.Capacity(schemes.Cache) / it.PacketSize
	bound = int(min(schemes.Size(bound), fits))
	if c.Watched() < a.refreshPeriod() {
		bound = max(bound, it.kept) // the history that a restart has left says too little
	}
	it.own.Centrality = wire.Round(centrality) // as on the wire, so that all nodes see the same order
	it.own.Bound = int16(bound)
	it.estimatedAt, it.estimatedFor = a.node.Now(), len(members)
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
		told := it.toldAt[peer]
		acquainted = acquainted || told > 0
		rows := make([]model.Row, 0, 1+len(it.records))
		a.liveRecords(it, func(r *record) {
			hasIt := r != &it.own && (r.Node == peer || r.from == peer)
			if r.changedAt > told && !hasIt {
				rows = append(rows, r.Row)
			}
		})
		it.toldAt[peer] = a.changes
		if len(rows) > 0 {
			a.node.Send(peer, &model.Table{Description: it.Description, Rows: rows})
		}
	}
	return acquainted
}

// merge keeps the newer of each member's records.
func (a *agent) merge(from schemes.NodeID, m *model.Table) {
	it := a.item(m.Description)
	now, self := a.node.Now(), a.node.ID()
	taken := m.Rows[:0]
	var place cursor
	for _, r := range m.Rows {
		i, known := place.find(it.records, r.Node)
		switch {
		case r.Node == self && r.Stamp > it.own.Stamp:
			// It is from before a restart, and the next version must pass it.
			it.own.Stamp = r.Stamp
			it.own.changedAt = 0
			continue
		case !known && a.community.Has(r.Node):
			it.records = slices.Insert(it.records, i, record{})
		case known && r.Node == from && r.Stamp < it.records[i].Stamp:
			// The sender may have restarted with its clock set back, and must learn what stamp to pass.
			a.node.Send(from, &model.Table{Description: it.Description, Rows: []model.Row{it.records[i].Row}})
			continue
		case !known || r.Stamp <= it.records[i].Stamp:
			continue
		}
		it.records[i] = record{Row: r, heard: now, from: from, changedAt: a.change()}
		taken = append(taken, r)
	}
	if len(taken) > 0 {
		a.node.Report(check.Merged{Item: it.Item, Rows: taken})
	}
	if _, told := it.toldAt[from]; !told {
		a.tellTables(from) // the item is news, so the contact began without its table
	}
}
