package check

import (
	"cmp"
	"slices"
	"time"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/dac/internal/model"
	"github.com/dtnemu/dtnemu/schemes/history"
	"github.com/dtnemu/dtnemu/schemes/internal/community"
	"github.com/dtnemu/dtnemu/schemes/internal/witness"
	"github.com/dtnemu/dtnemu/schemes/units"
	"github.com/dtnemu/dtnemu/schemes/wire"
)

// membership is a node's place in its community.
type membership struct {
	// inCommunity is false at an access point, and in a scheme without a cache.
	inCommunity bool
	contacts    history.Contacts
	// oldMembers are those from before the run's last part.
	members, oldMembers []schemes.NodeID
	// partner is the peer of the latest reallocation.
	partner schemes.NodeID
}

// record is a row, with when, from whom and as which change the node got it.
type record struct {
	model.Row
	heard     schemes.Time
	from      schemes.NodeID
	changedAt uint64
}

// information is what a node's table must hold for one item.
type information struct {
	own record
	// records is in order of nodes.
	records []record
	// The last estimate was due at this time, for so many members.
	estimatedAt  schemes.Time
	estimatedFor int
	// kept is the number of packets that a restart found in the cache.
	kept int
	// toldAt is the change up to which each member has been told. Those in untold are to be, and unsent is the rows that they get.
	toldAt map[schemes.NodeID]uint64
	untold []schemes.NodeID
	unsent []model.Row
	// untaken is the rows that have come and are to be taken. outdated is whether their sender's own was older than the node's.
	untaken  []model.Row
	outdated bool
	// sent is the last record that the node has sent of itself, and settled the last before the run's last part.
	sent, settled model.Row
}

func (t *information) find(node schemes.NodeID) (int, bool) {
	return slices.BinarySearchFunc(t.records, node, func(r record, n schemes.NodeID) int { return cmp.Compare(r.Node, n) })
}

// rowOf returns the zero row for a node that has no record.
func (t *information) rowOf(node schemes.NodeID) model.Row {
	if i, known := t.find(node); known {
		return t.records[i].Row
	}
	return model.Row{}
}

func (c *conduct) isMember(node schemes.NodeID) bool { return slices.Contains(c.members, node) }

func (c *conduct) admitted(f community.Admitted) {
	c.members = append(c.members, f.Member)
	if f.Rule != "introduced" {
		c.oweTables(f.Member)
	}
}

func (c *conduct) lifetime() time.Duration { return c.params.RecordLifetime.Of(c.audit.Setup().Length) }

// opening is the time that a node allows for three round trips and 4 kB.
func (c *conduct) opening() time.Duration {
	return 6*c.audit.Setup().Latency + c.audit.Airtime(c.id, 4*units.Kilobyte)
}

// live lists the records that count: the node's own, and then the others in order.
func (c *conduct) live(l *ledger) []record {
	now, lifetime := c.clock(), c.lifetime()
	records := []record{l.own}
	for _, r := range l.records {
		if now.Sub(r.heard).Abs() < lifetime {
			records = append(records, r)
		}
	}
	return records
}

// oweTables makes due a member's tables, and reports whether it has been told any before.
func (c *conduct) oweTables(peer schemes.NodeID) (acquainted bool) {
	for _, l := range c.ledgers {
		if l.Patience > 0 && c.isMember(peer) {
			l.untold = append(l.untold, peer)
			acquainted = acquainted || l.toldAt[peer] > 0
		}
	}
	return acquainted
}

// parted has a table sent again in full if the contact was too short for it.
func (c *conduct) parted(peer schemes.NodeID) {
	length := c.contacts.End(peer, c.clock())
	if length < c.opening() {
		for _, l := range c.ledgers {
			delete(l.toldAt, peer)
		}
	}
}

func (c *conduct) reviewed(l *ledger, have model.Row) {
	now, want := c.clock(), l.own.Row
	isDue := now.Sub(l.estimatedAt).Abs() >= c.lifetime()/model.Refreshes
	if isDue || want.Bound == 0 || l.estimatedFor != len(c.members) {
		l.estimatedAt, l.estimatedFor = now, len(c.members)
		want.Centrality, want.Bound = c.estimate(l, have)
	}
	want.Rank = int16(l.cache.rank())
	if !c.estimates.Holds(saySame(have, want)) {
		c.estimates.Fail(c.id, "has the centrality %.4g, bound %d and rank %d, and not %.4g, %d and %d",
			have.Centrality, have.Bound, have.Rank, want.Centrality, want.Bound, want.Rank)
	}
	c.require(c.estimates, !l.trimmed || want.Rank == want.Bound, "trims its cache to less than its bound")
	l.trimmed = false

	if isDue || want != l.own.Row || l.own.changedAt == 0 {
		want.Stamp = max(now, want.Stamp+1)
		l.own.changedAt = c.change()
	}
	c.require(c.stamps, have.Node == c.id && have.Stamp == want.Stamp, "does not stamp its record with the time just when it has changed or is due")
	l.own.Row = have
	c.afterReview(l)
}

// afterReview goes on with whatever the review was for.
func (c *conduct) afterReview(l *ledger) {
	switch {
	case c.arrival != nil:
		c.arrival.reviewed = c.arrival.Data.Item == l.Item
	case len(l.untold) > 0:
		c.oweRows(l, l.untold[0])
		l.untold = l.untold[1:]
	case l.reallocation == toReview && l.cache.rank() > 0:
		l.reallocation = toDecide
	case l.reallocation == toReview:
		l.reallocation = decided
	}
}

func saySame(a, b model.Row) bool {
	return a.Centrality == b.Centrality && a.Bound == b.Bound && a.Rank == b.Rank
}

// estimate shares the formulas with the scheme, and feeds them from the contacts that the witness has seen.
func (c *conduct) estimate(l *ledger, claimed model.Row) (float64, int16) {
	if c.contacts.Len()/8 > c.params.CommunityLimit { // the node may have forgotten its first contacts with a member
		return claimed.Centrality, claimed.Bound
	}
	members := slices.Sorted(slices.Values(c.members))
	o := model.Outlook{Watched: max(0, c.clock().Sub(c.started)), Rate: c.device.Rate, Fit: c.params.DurationMean == "pareto", Description: l.Description}
	centrality, bound := o.Estimate(len(members), func(i int) history.Record { return c.contacts.With(members[i]) })
	if !c.Bounded {
		bound = l.Packets
	}
	buffer := c.device.Cache
	if c.device.OneBudget {
		buffer -= c.carriedSize
	}
	bound = int(min(schemes.Size(bound), buffer/l.PacketSize))
	if o.Watched < c.lifetime()/model.Refreshes {
		bound = max(bound, l.kept)
	}
	return wire.Round(centrality), int16(bound)
}

// oweRows makes due the records that a member has not been told, but for its own and those that came from it.
func (c *conduct) oweRows(l *ledger, peer schemes.NodeID) {
	l.unsent = nil
	for i, r := range c.live(l) {
		hasIt := i > 0 && (r.Node == peer || r.from == peer)
		if r.changedAt > l.toldAt[peer] && !hasIt {
			l.unsent = append(l.unsent, r.Row)
		}
	}
	l.toldAt[peer] = c.changes
	if len(l.unsent) > 0 {
		c.owesTable.Owe(witness.ToPeerAbout(c.id, peer, l.Item), 0)
	}
}

func (c *conduct) tableSent(peer schemes.NodeID, t *model.Table) {
	l, o := c.ledger(t.Item), witness.ToPeerAbout(c.id, peer, t.Item)
	c.requireAbout(c.tells, t.Description == l.Description, peer, "describes an item to %s otherwise than it first heard of it")
	if len(t.Rows) == 1 && t.Rows[0].Node == peer {
		c.requireAbout(c.tells, l.outdated, peer, "sends %s its own record without cause")
		l.outdated = false
		c.corrects.Met(o)
		return
	}
	c.owesTable.Met(o)
	isDue := len(t.Rows) > 0 && slices.Equal(t.Rows, l.unsent) && c.isMember(peer)
	c.requireAbout(c.tells, isDue, peer, "sends %s other records than those that have changed since it was last told")
	l.unsent = nil
}

func (c *conduct) checkTables() {
	for _, l := range c.ledgers {
		if !c.tells.Holds(len(l.untold) == 0) {
			c.tells.Fail(c.id, "does not bring its member %s up to date", c.audit.Name(l.untold[0]))
		}
		c.checkTaken(l)
	}
	if !c.isSettling() {
		c.oldMembers = c.members
	}
}
