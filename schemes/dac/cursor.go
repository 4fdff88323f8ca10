package dac

import "github.com/dtnemu/dtnemu/schemes"

// cursor is [information.find] for nodes that come mostly in order, as a table's rows do.
// A search for each row would take 4% of a run on MIT Reality.
type cursor struct{ at int }

func (c *cursor) find(records []record, node schemes.NodeID) (int, bool) {
	if c.at > 0 && records[c.at-1].Node >= node {
		c.at = 0
	}
	for c.at < len(records) && records[c.at].Node < node {
		c.at++
	}
	return c.at, c.at < len(records) && records[c.at].Node == node
}
