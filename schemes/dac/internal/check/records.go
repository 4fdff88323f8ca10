package check

import (
	"slices"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/dac/internal/model"
	"github.com/dtnemu/dtnemu/schemes/internal/witness"
)

// version is a record that a node has sent of itself.
type version struct {
	item schemes.ItemID
	model.Row
}

func (c *conduct) isSettling() bool { return c.audit.Now() >= settlingFrom(c.audit.Setup()) }

func (c *conduct) recordsSent(t *model.Table) {
	l := c.ledger(t.Item)
	for _, r := range t.Rows {
		if r.Node != c.id {
			c.requireAbout(c.genuine, r == l.rowOf(r.Node), r.Node, "passes on a record of %s that is not the last that it took")
			continue
		}
		c.require(c.genuine, r == l.sent || r.Stamp > l.sent.Stamp, "has changed its record without a newer stamp")
		if r != l.sent {
			c.versions[version{t.Item, r}] = len(c.versions) + 1
		}
		l.sent = r
		if !c.isSettling() {
			l.settled = r
		}
	}
}

func (c *conduct) tableCame(from schemes.NodeID, t *model.Table) {
	l := c.describe(t.Description)
	c.checkTaken(l)
	for _, r := range t.Rows {
		switch have := l.rowOf(r.Node); {
		case r.Node == c.id && r.Stamp > l.own.Stamp:
			l.own.Stamp = r.Stamp
			l.own.changedAt = 0
		case r.Node == from && r.Stamp < have.Stamp:
			l.outdated = true
			c.corrects.Owe(witness.ToPeerAbout(c.id, from, t.Item), 0)
		case r.Stamp > have.Stamp && c.isMember(r.Node):
			l.take(record{r, c.clock(), from, c.change()})
		}
	}
	if l.toldAt[from] == 0 {
		c.oweTables(from)
	}
}

func (t *information) take(r record) {
	i, known := t.find(r.Node)
	if known {
		t.records[i] = r
	} else {
		t.records = slices.Insert(t.records, i, r)
	}
	t.untaken = append(t.untaken, r.Row)
}

func (c *conduct) merged(f Merged) {
	for _, r := range f.Rows {
		c.requireAbout(c.genuine, c.versions[version{f.Item, r}] > 0, r.Node, "took a record that %s has never sent")
	}
	l := c.ledger(f.Item)
	c.require(c.merges, slices.Equal(f.Rows, l.untaken), "does not take just the newer records of its members")
	l.untaken = nil
}

func (c *conduct) checkTaken(l *ledger) {
	if len(l.untaken) > 0 {
		c.requireAbout(c.merges, false, l.untaken[0].Node, "ignores a newer record of its member %s")
	}
}

// checkConverged checks that what a node holds of a mutual member was true before the run's last part, or since.
// It goes by what the records say, and not by their stamps.
func (c *conduct) checkConverged(member *conduct) {
	if c.isSource || member.isSource || !slices.Contains(member.oldMembers, c.id) {
		return
	}
	for _, theirs := range member.ledgers {
		want := theirs.settled
		if want.Stamp == 0 {
			continue
		}
		have := c.ledger(theirs.Item).rowOf(member.id)
		isAsNew := c.versions[version{theirs.Item, have}] >= c.versions[version{theirs.Item, want}]
		c.requireAbout(c.converged, isAsNew || saySame(have, want), member.id, "holds a record of %s that has not been true since before the run's last sixth")
	}
}
