package dac

import (
	"maps"
	"slices"
	"time"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/history"
	"github.com/dtnemu/dtnemu/schemes/units"
	"github.com/dtnemu/dtnemu/schemes/wire"
)

type (
	// booted is a new instance of a scheme.
	booted struct{}
	// reviewed is a node's own record, each time that it has been brought up to date.
	reviewed struct {
		description
		row
		// fits is the number of packets that the buffer can hold, and kept those that a restart found in it.
		fits schemes.Size
		kept int
		rate units.Rate
	}
)

func (a *agent) witnessReview(it *item) {
	schemes.Tell(a.node, reviewed{it.description, it.own.row, a.store.Capacity(schemes.Cache) / it.PacketSize, it.kept, a.node.Setup().Rate})
}

// tableRules say when a node estimates, stamps and sends its records.
type tableRules struct {
	estimates, stamps, tells schemes.Check
	owesTable, corrects      schemes.Duty
	// changes puts the versions that nodes take or make in order.
	changes uint64
}

type tableRecord struct {
	// inCommunity is false at an access point, and in a scheme without a cache.
	inCommunity bool
	started     schemes.Time
	contacts    history.Contacts
	ledgers     []*ledger
}

// ledger is what a node's table and cache must hold of one item.
type ledger struct {
	// description has only the Item until the node has heard of a request or a table.
	description
	cached  []schemes.Key
	own     record
	records map[schemes.NodeID]record
	// The last estimate was due at this time, for so many members.
	estimatedAt  schemes.Time
	estimatedFor int
	// toldAt is the change up to which each member has been told. Those in untold are to be, and unsent is the rows that they get.
	toldAt map[schemes.NodeID]uint64
	untold []schemes.NodeID
	unsent []row
}

func newTableRules(a schemes.Audit) tableRules {
	return tableRules{
		estimates: a.Check("dac/estimates"), stamps: a.Check("dac/stamps"), tells: a.Check("dac/tables-sent"),
		owesTable: a.Duty("dac/tables-sent", "send a member the records that have changed"),
		corrects:  a.Duty("dac/tables-sent", "tell a member of a newer stamp than its own"),
	}
}

func (c *conduct) ledger(item schemes.ItemID) *ledger {
	for _, l := range c.ledgers {
		if l.Item == item {
			return l
		}
	}
	l := &ledger{description: description{Item: item}, records: map[schemes.NodeID]record{}, toldAt: map[schemes.NodeID]uint64{}}
	c.ledgers = append(c.ledgers, l)
	return l
}

func (c *conduct) describe(d description) *ledger {
	l := c.ledger(d.Item)
	if l.Patience == 0 {
		l.description = d
	}
	return l
}

func aboutItem(node, peer schemes.NodeID, item schemes.ItemID) schemes.Obligation {
	return schemes.Obligation{Node: node, Peer: peer, About: uint64(item)}
}

func (w *witness) lifetime() time.Duration { return w.params.RecordLifetime.Of(w.audit.Setup().Length) }

// opening is the time that a node allows for three round trips and 4 kB.
func (w *witness) opening(node schemes.NodeID) time.Duration {
	return 6*w.audit.Setup().Latency + w.audit.Airtime(node, 4*units.Kilobyte)
}

// live lists the records that count: the node's own, and then the others in order.
func (w *witness) live(node schemes.NodeID, l *ledger) []record {
	records := []record{l.own}
	for _, id := range slices.Sorted(maps.Keys(l.records)) {
		if r := l.records[id]; w.audit.Clock(node).Sub(r.heard).Abs() < w.lifetime() {
			records = append(records, r)
		}
	}
	return records
}

// oweTables makes due a member's tables, and reports whether it has been told any before.
func (c *conduct) oweTables(peer schemes.NodeID) (acquainted bool) {
	for _, l := range c.ledgers {
		if l.Patience > 0 && slices.Contains(c.members, peer) {
			l.untold, acquainted = append(l.untold, peer), acquainted || l.toldAt[peer] > 0
		}
	}
	return acquainted
}

// parted has a table sent again in full if the contact was too short for it.
func (w *witness) parted(node schemes.NodeID, c *conduct, peer schemes.NodeID) {
	if c.contacts.End(peer, w.audit.Clock(node)) < w.opening(node) {
		for _, l := range c.ledgers {
			delete(l.toldAt, peer)
		}
	}
}

func (w *witness) tableCame(node, from schemes.NodeID, c *conduct, t *table) {
	l := c.describe(t.description)
	for _, r := range t.Rows {
		if r.Node == node && r.Stamp > l.own.Stamp {
			l.own.Stamp, l.own.changedAt = r.Stamp, 0
		} else if have, known := l.records[from]; known && r.Node == from && r.Stamp < have.Stamp {
			w.corrects.Owe(aboutItem(node, from, t.Item), 0)
		}
	}
	if l.toldAt[from] == 0 {
		c.oweTables(from)
	}
}

func (w *witness) tookRows(node schemes.NodeID, c *conduct, f merged) {
	for _, r := range f.Rows {
		w.changes++
		c.ledger(f.Item).records[r.Node] = record{r, w.audit.Clock(node), c.speaker, w.changes}
	}
}

func (w *witness) reviewed(node schemes.NodeID, c *conduct, f reviewed) {
	l, now, period := c.ledger(f.Item), w.audit.Clock(node), w.lifetime()/refreshes
	want, due := l.own.row, now.Sub(l.estimatedAt).Abs() >= period
	if due || want.Bound == 0 || l.estimatedFor != len(c.members) {
		l.estimatedAt, l.estimatedFor = now, len(c.members)
		want.Centrality, want.Bound = w.estimate(node, c, f)
	}
	want.Rank = int16(len(l.cached))
	if !w.estimates.Holds(f.Centrality == want.Centrality && f.Bound == want.Bound && f.Rank == want.Rank) {
		w.estimates.Fail(node, "has the centrality %.4g, bound %d and rank %d, and not %.4g, %d and %d", f.Centrality, f.Bound, f.Rank, want.Centrality, want.Bound, want.Rank)
	}
	isNew := due || want != l.own.row || l.own.changedAt == 0
	if !w.stamps.Holds(f.Node == node && isNew == (f.Stamp > l.own.Stamp)) {
		w.stamps.Fail(node, "stamps its record anew without cause, or does not when it has changed or is due")
	}
	l.own.row = f.row
	if isNew {
		w.changes++
		l.own.changedAt = w.changes
	}
	if len(l.untold) > 0 {
		w.oweRows(node, l, l.untold[0])
		l.untold = l.untold[1:]
	}
}

// estimate shares the formulas with the scheme, and feeds them from the contacts that the witness has seen.
func (w *witness) estimate(node schemes.NodeID, c *conduct, f reviewed) (float64, int16) {
	if c.contacts.Len()/8 > w.params.CommunityLimit { // the node may have forgotten its first contacts with a member
		return f.Centrality, f.Bound
	}
	members, watched := slices.Sorted(slices.Values(c.members)), max(0, w.audit.Clock(node).Sub(c.started))
	o := outlook{watched, f.rate, w.params.DurationMean == "pareto", f.description}
	centrality, bound := o.estimate(len(members), func(i int) history.Record { return c.contacts.With(members[i]) })
	if !w.bounded {
		bound = f.Packets
	}
	bound = int(min(schemes.Size(bound), f.fits))
	if watched < w.lifetime()/refreshes {
		bound = max(bound, f.kept)
	}
	return wire.Round(centrality), int16(bound)
}

// oweRows makes due the records that a member has not been told, but for its own and those that came from it.
func (w *witness) oweRows(node schemes.NodeID, l *ledger, peer schemes.NodeID) {
	l.unsent = nil
	for i, r := range w.live(node, l) {
		if r.changedAt > l.toldAt[peer] && (i == 0 || (r.Node != peer && r.from != peer)) {
			l.unsent = append(l.unsent, r.row)
		}
	}
	l.toldAt[peer] = w.changes
	if len(l.unsent) > 0 {
		w.owesTable.Owe(aboutItem(node, peer, l.Item), 0)
	}
}

func (w *witness) tableSent(node, peer schemes.NodeID, t *table) {
	c := &w.nodes[node]
	l, o := c.ledger(t.Item), aboutItem(node, peer, t.Item)
	if len(t.Rows) == 1 && t.Rows[0].Node == peer {
		w.corrects.Met(o)
		return
	}
	w.owesTable.Met(o)
	if !w.tells.Holds(len(t.Rows) > 0 && slices.Equal(t.Rows, l.unsent) && slices.Contains(c.members, peer)) {
		w.tells.Fail(node, "sends %s other records than those that have changed since it was last told", w.audit.Name(peer))
	}
	l.unsent = nil
}

func (w *witness) checkTables(node schemes.NodeID, c *conduct) {
	for _, l := range c.ledgers {
		if !w.tells.Holds(len(l.untold) == 0) {
			w.tells.Fail(node, "does not bring its member %s up to date", w.audit.Name(l.untold[0]))
		}
	}
}
