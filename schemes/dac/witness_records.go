package dac

import (
	"cmp"
	"maps"
	"slices"

	"github.com/dtnemu/dtnemu/schemes"
)

// recordRules judge the community information tables by what the records say, and not by their stamps.
type recordRules struct {
	genuine, merges, converged schemes.Check
	// versions holds every record that a node has sent of itself, with its place in the true order of them all.
	versions map[itemRow]int
}

type itemRow struct {
	item schemes.ItemID
	row
}

type recordRecord struct {
	members []schemes.NodeID
	// rows is the node's table, with the last record that it has sent of itself.
	rows map[viewKey]row
	// settled holds that record as it stood before the run's last part, and old the members of that time.
	settled map[schemes.ItemID]row
	old     []schemes.NodeID
	// due holds the records that have come at this instant and are to be taken.
	due []itemRow
}

func newRecordRules(a schemes.Audit) recordRules {
	return recordRules{
		genuine: a.Check("dac/true-record"), merges: a.Check("dac/newer-record"), converged: a.Check("dac/tables-converge"),
		versions: map[itemRow]int{},
	}
}

func (w *witness) isSettling() bool {
	length := schemes.Time(w.audit.Setup().Length)
	return w.audit.Now() >= length-length/settlingShare
}

func (c *conduct) put(item schemes.ItemID, r row) {
	if c.rows == nil {
		c.rows, c.settled = map[viewKey]row{}, map[schemes.ItemID]row{}
	}
	c.rows[viewKey{r.Node, item}] = r
}

func (w *witness) recordSent(from schemes.NodeID, t *table) {
	c := &w.nodes[from]
	for _, r := range t.Rows {
		last, known := c.rows[viewKey{r.Node, t.Item}]
		if r.Node != from {
			if !w.genuine.Holds(known && r == last) {
				w.genuine.Fail(from, "passes on a record of %s that is not the last that it took", w.audit.Name(r.Node))
			}
			continue
		}
		if !w.genuine.Holds(!known || r == last || r.Stamp > last.Stamp) {
			w.genuine.Fail(from, "has changed its record without a newer stamp")
		}
		c.put(t.Item, r)
		if r != last {
			w.versions[itemRow{t.Item, r}] = len(w.versions) + 1
		}
		if !w.isSettling() {
			c.settled[t.Item] = r
		}
	}
}

func (w *witness) recordCame(to schemes.NodeID, t *table) {
	c := &w.nodes[to]
	for _, r := range t.Rows {
		if !c.isSource && slices.Contains(c.members, r.Node) {
			c.due = append(c.due, itemRow{t.Item, r})
		}
	}
}

func (w *witness) merged(node schemes.NodeID, c *conduct, f merged) {
	for _, r := range f.Rows {
		if !w.genuine.Holds(w.versions[itemRow{f.Item, r}] > 0 && slices.Contains(c.members, r.Node)) {
			w.genuine.Fail(node, "took a record that %s has never sent, or is no member", w.audit.Name(r.Node))
		}
		c.put(f.Item, r)
	}
}

// checkMerged checks that the node has taken the newer records of this instant.
func (w *witness) checkMerged(node schemes.NodeID, c *conduct) {
	for _, r := range c.due {
		if have, known := c.rows[viewKey{r.Node, r.item}]; !w.merges.Holds(known && have.Stamp >= r.Stamp) {
			w.merges.Fail(node, "ignores a newer record of its member %s", w.audit.Name(r.Node))
		}
	}
	c.due = c.due[:0]
	if !w.isSettling() {
		c.old = c.members
	}
}

// Settled checks that what mutual members hold of each other was true before the run's last part, or since.
func (w *witness) Settled() {
	for i := range w.nodes {
		node, c := schemes.NodeID(i), &w.nodes[i]
		for _, member := range c.old {
			other := &w.nodes[member]
			if c.isSource || other.isSource || !slices.Contains(other.old, node) {
				continue
			}
			for _, item := range slices.SortedFunc(maps.Keys(other.settled), cmp.Compare) {
				have, want := c.rows[viewKey{member, item}], other.settled[item]
				same := have.Bound == want.Bound && have.Rank == want.Rank && have.Centrality == want.Centrality
				if !w.converged.Holds(same || w.versions[itemRow{item, have}] >= w.versions[itemRow{item, want}]) {
					w.converged.Fail(node, "holds a record of %s that has not been true since before the run's last sixth", w.audit.Name(member))
				}
			}
		}
	}
}
