// Package history holds what a node remembers: whom it has met, and what it has seen lately.
//
// The package is for users, and none of its names only serves checks. [Contacts] is for the former, and [Recent] for the latter.
package history

import (
	"time"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/portable"
)

// Record sums up a node's contacts with one peer.
type Record struct {
	// Count includes a contact that is still open.
	Count int
	// Latest is the start of the latest contact.
	Latest schemes.Time
	// Ended is the end of the last contact that has ended.
	Ended schemes.Time
	// Together is the total length of the contacts that have ended.
	Together time.Duration
	// Shortest is the least of those lengths above zero, and LogSum the sum of their
	// logarithms in seconds: with Timed, their number, all that a Pareto fit needs.
	Shortest time.Duration
	LogSum   float64
	Timed    int
	Open     bool
}

// Contacts is a node's contact history. The zero value is empty.
type Contacts struct{ records ledger }

// Start notes that a contact begins, and returns the peer's record.
func (c *Contacts) Start(peer schemes.NodeID, now schemes.Time) Record {
	r := c.records.findOrAdd(peer)
	r.Count++
	r.Latest = now
	r.Open = true
	return *r
}

// End notes that a contact ends, and returns its length.
func (c *Contacts) End(peer schemes.NodeID, now schemes.Time) time.Duration {
	r := c.records.find(peer)
	if r == nil || !r.Open {
		return 0
	}
	length := max(0, now.Sub(r.Latest)) // the clock may have been set back
	r.Ended = now
	r.Together += length
	r.Open = false
	if length > 0 {
		if r.Timed == 0 || length < r.Shortest {
			r.Shortest = length
		}
		r.LogSum += portable.Log(length.Seconds())
		r.Timed++
	}
	return length
}

// With returns a peer's record, which is zero for a stranger.
func (c *Contacts) With(peer schemes.NodeID) Record {
	if r := c.records.find(peer); r != nil {
		return *r
	}
	return Record{}
}

// Peers lists the nodes that have a record, in order.
func (c *Contacts) Peers() []schemes.NodeID { return append([]schemes.NodeID(nil), c.records.peers...) }

// Len returns the number of records.
func (c *Contacts) Len() int { return len(c.records.peers) }

// Forget drops a peer's record.
func (c *Contacts) Forget(peer schemes.NodeID) { c.records.remove(peer) }
