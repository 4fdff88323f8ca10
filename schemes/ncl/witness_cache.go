package ncl

import (
	"slices"

	"github.com/dtnemu/dtnemu/schemes"
)

type (
	// answered is an answer from the cache.
	answered struct{ item schemes.ItemID }
	// credited lists the credits of a node's items at rest, with replace_on: arrival.
	credited []credit
	// stillGiving is a node at rest whose exchange waits for a copy to be confirmed.
	stillGiving struct{}
)

// credit is what keeps a cached item from being evicted on an arrival.
type credit struct {
	schemes.Data
	worth float64
}

type cacheRecord struct {
	cached    []credit
	inflation float64
	// orders holds what is left of those of the present exchange.
	orders *obeying
}

func (c *conduct) credit(item schemes.ItemID) *credit {
	if i := slices.IndexFunc(c.cached, func(k credit) bool { return k.Item == item }); i >= 0 {
		return &c.cached[i]
	}
	return nil
}

// renew credits an item that has arrived or answered.
func (w *witness) renew(node schemes.NodeID, c *conduct, k *credit) {
	k.worth = w.audit.Clock(node).Seconds()
	if w.params.Replacement == greedyDualSize {
		k.worth = c.inflation + 1/float64(max(1, k.Size))
	}
}

func (w *witness) cacheChanged(node schemes.NodeID, c *conduct, d schemes.Data, cached bool) {
	c.cached = slices.DeleteFunc(c.cached, func(k credit) bool { return k.Item == d.Item })
	if cached {
		c.cached = append(c.cached, credit{Data: d})
		w.renew(node, c, c.credit(d.Item))
	}
}

// evicted checks that an arrival evicts the item of least credit. One that is being carried may give up no room.
func (w *witness) evicted(node schemes.NodeID, c *conduct, item schemes.ItemID) {
	victim := c.credit(item)
	lesser := victim == nil || slices.ContainsFunc(c.cached, func(k credit) bool {
		return k.worth < victim.worth && w.audit.Holds(node, k.Key)&schemes.Transit == 0
	})
	if !w.evicts.Holds(!lesser) {
		w.evicts.Fail(node, "evicts %s, which is not the first to go by its policy", w.audit.KeyName(item.Key()))
		return
	}
	c.inflation = max(c.inflation, victim.worth)
}

func (w *witness) checkCredits(node schemes.NodeID, c *conduct, f credited) {
	for _, k := range f {
		if want := c.credit(k.Item); !w.evicts.Holds(want != nil && want.worth == k.worth) {
			w.evicts.Fail(node, "ranks %s otherwise than its arrival and answers do", w.audit.KeyName(k.Key))
		}
	}
}
