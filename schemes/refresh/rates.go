package refresh

import (
	"cmp"
	"slices"
	"time"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/history"
	"github.com/dtnemu/dtnemu/schemes/refresh/internal/model"
)

// contactRates estimates the link to each peer from the node's own contacts, and forgets strangers (sections 4.1 and 4.3).
type contactRates struct {
	forgetAfter time.Duration
	limit       int
	// since is when the node began to count.
	since   schemes.Time
	history history.Contacts
	// ended and together sum up the contacts with all peers.
	ended    int
	together time.Duration
}

func (c *contactRates) stranger(r history.Record, now schemes.Time) bool {
	return r.Count == 0 || (!r.Open && now.Sub(r.Ended) > c.forgetAfter)
}

func (c *contactRates) start(peer schemes.NodeID, now schemes.Time) {
	if r := c.history.With(peer); r.Count > 0 && c.stranger(r, now) {
		c.history.Forget(peer)
	}
	isNew := c.history.Start(peer, now).Count == 1
	if isNew && c.history.Len() > c.limit {
		c.prune(now)
	}
}

func (c *contactRates) end(peer schemes.NodeID, now schemes.Time) {
	c.ended++
	c.together += c.history.End(peer, now)
}

// prune frees a quarter of the table: strangers first, then the peers with the least contact time.
func (c *contactRates) prune(now schemes.Time) {
	type rated struct {
		peer  schemes.NodeID
		worth time.Duration
	}
	var absent []rated
	for _, peer := range c.history.Peers() {
		if r := c.history.With(peer); c.stranger(r, now) {
			c.history.Forget(peer)
		} else if !r.Open {
			absent = append(absent, rated{peer, r.Together})
		}
	}
	slices.SortStableFunc(absent, func(a, b rated) int { return cmp.Compare(a.worth, b.worth) })
	for _, least := range absent {
		if c.history.Len() <= c.limit-c.limit/4 {
			break
		}
		c.history.Forget(least.peer)
	}
}

// link returns the most likely rates: meetings per time apart, and partings per time together.
// They are zero for a stranger. Until a pair has parted once, the node's other contacts stand in.
func (c *contactRates) link(peer schemes.NodeID, now schemes.Time) model.Link {
	r := c.history.With(peer)
	if c.stranger(r, now) {
		return model.Link{}
	}
	ended, together := r.Count, r.Together
	if r.Open {
		ended--
		together += max(0, now.Sub(r.Latest))
	}
	// The least of a second keeps the rates finite, also when the clock has been set back.
	apart := max(time.Second, now.Sub(c.since)-together)
	if ended == 0 {
		ended = c.ended
		together += c.together
	}
	return model.Link{Meeting: float64(r.Count) / apart.Seconds(), Parting: float64(ended) / max(time.Second, together).Seconds()}
}
