package check

import (
	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/access"
	"github.com/dtnemu/dtnemu/schemes/history"
)

// turnover is the baselines' monitor. It counts evictions.
type turnover struct {
	schemes.BaseMonitor
	world        schemes.World
	items        map[schemes.ItemID]bool
	replacements int
}

// NewBaselineMonitor returns the monitor of a baseline.
func NewBaselineMonitor(world schemes.World, _ access.Params) schemes.Monitor {
	return &turnover{world: world}
}

// Stored implements [schemes.Monitor].
func (t *turnover) Stored(node schemes.NodeID, d schemes.Data, before, after schemes.Area) {
	t.countItem(d, after)
	if before&^after&schemes.Cache != 0 && t.isDeliberate(node, d) {
		t.replacements++
	}
}

func (t *turnover) countItem(d schemes.Data, areas schemes.Area) {
	if areas&schemes.Own != 0 {
		if t.items == nil {
			t.items = map[schemes.ItemID]bool{}
		}
		t.items[d.Item] = true
	}
}

// isDeliberate tells a deletion from an expiry or a crash.
func (t *turnover) isDeliberate(node schemes.NodeID, d schemes.Data) bool {
	return t.world.Running(node) && d.Expires > t.world.Clock(node)
}

// Metrics implements [schemes.Monitor].
func (t *turnover) Metrics() []schemes.Metric {
	return []schemes.Metric{schemes.Ratio("replacements_per_item", t.replacements, len(t.items))}
}

// custody is turnover for ncl, whose pushes also leave caches. It checks that no copy is deleted before another node has it.
type custody struct {
	turnover
	confirmed schemes.Check
	// owed has an entry for each live item that a node has ever cached or made. It is true for a copy cached since selection and not released.
	owed     history.Recent[nodeItem, bool]
	expiries history.Recent[schemes.ItemID, schemes.Time]
}

type nodeItem struct {
	node schemes.NodeID
	item schemes.ItemID
}

func (c *custody) stored(node schemes.NodeID, d schemes.Data, before, after schemes.Area, selected bool) {
	c.countItem(d, after)
	key, now := nodeItem{node, d.Item}, c.world.Now()
	owed, known := c.owed.Get(key, now)
	switch {
	case after&^before&(schemes.Cache|schemes.Own) != 0:
		c.owed.Put(key, selected && after&schemes.Cache != 0, now, d.Expires)
	case after == 0 && known:
		if c.isDeliberate(node, d) && !c.confirmed.Holds(!owed) {
			c.confirmed.Fail(node, "deleted its copy of an item of %s, which was neither confirmed nor to be dropped", c.world.Name(d.Item.Source()))
		}
		c.owed.Put(key, false, now, d.Expires)
	}
	if after != 0 {
		c.expiries.Put(d.Item, d.Expires, now, d.Expires)
	}
}

func (c *custody) released(node schemes.NodeID, f Released) {
	if f.Replaced {
		c.replacements++
	}
	now := c.world.Now()
	expires, live := c.expiries.Get(f.Item, now)
	if !live {
		return
	}
	c.owed.Put(nodeItem{node, f.Item}, false, now, expires)
	if _, had := c.owed.Get(nodeItem{f.To, f.Item}, now); f.To != schemes.Nobody && !c.confirmed.Holds(had) {
		c.confirmed.Fail(node, "deleted its copy of an item of %s before %s had cached it", c.world.Name(f.Item.Source()), c.world.Name(f.To))
	}
}
