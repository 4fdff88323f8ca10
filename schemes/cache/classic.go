package cache

import (
	"math"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/history"
)

// Policy names a traditional replacement policy.
type Policy string

// The policies.
const (
	// FIFO evicts what came first.
	FIFO Policy = "fifo"
	// LRU evicts what was used least recently.
	LRU Policy = "lru"
	// GreedyDualSize (Cao and Irani, 1997) evicts the least credit. Each use sets
	// that to 1 ÷ size, plus the credit of the last victim.
	GreedyDualSize Policy = "greedy-dual-size"
)

// Classic runs a node's cache by a traditional policy. New data always gets in, unless it exceeds the whole cache.
type Classic struct {
	node    schemes.Node
	policy  Policy
	credits history.Recent[schemes.Key, float64]
	// level is the count of uses, or for GreedyDualSize the last victim's credit.
	level float64
}

// NewClassic returns a node's cache.
func NewClassic(node schemes.Node, policy Policy) *Classic {
	return &Classic{node: node, policy: policy}
}

// Worth is the policy's [Worth].
func (c *Classic) Worth(d schemes.Data) float64 {
	if c.node.Store().Areas(d.Key)&schemes.Cache == 0 {
		return math.Inf(1)
	}
	credit, _ := c.credits.Get(d.Key, c.node.Now()) // 0 for what a crash has left
	return credit
}

// Admit caches data, or counts a use if it is cached already. It reports whether the data fits.
func (c *Classic) Admit(d schemes.Data) bool {
	store := c.node.Store()
	if store.Areas(d.Key)&(schemes.Own|schemes.Cache) != 0 {
		c.Hit(d)
		return true
	}
	victims, fits := Victims(store, d, c.Worth)
	for _, v := range victims {
		if c.policy == GreedyDualSize {
			c.level = max(c.level, c.Worth(v))
		}
		store.Evict(v.Key)
	}
	if fits {
		store.Cache(d)
		c.credit(d)
	}
	return fits
}

// Hit counts a use of cached data.
func (c *Classic) Hit(d schemes.Data) {
	if c.policy != FIFO {
		c.credit(d)
	}
}

func (c *Classic) credit(d schemes.Data) {
	credit := c.level + 1/float64(max(1, d.Size))
	if c.policy != GreedyDualSize {
		c.level++
		credit = c.level
	}
	c.credits.Put(d.Key, credit, c.node.Now(), d.Expires)
}
