// Package history holds what a node remembers: whom it has met, and what it has seen lately.
package history

import (
	"maps"
	"slices"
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
type Contacts struct {
	records map[schemes.NodeID]*Record
	// open spares End the lookup, which in a large network misses the processor's caches.
	open []openRecord
}

type openRecord struct {
	peer   schemes.NodeID
	record *Record
}

// Start notes that a contact begins, and returns the peer's record.
func (c *Contacts) Start(peer schemes.NodeID, now schemes.Time) Record {
	r := c.records[peer]
	if r == nil {
		if c.records == nil {
			c.records = map[schemes.NodeID]*Record{}
		}
		r = &Record{}
		c.records[peer] = r
	}
	if !r.Open {
		c.open = append(c.open, openRecord{peer, r})
	}
	r.Count, r.Latest, r.Open = r.Count+1, now, true
	return *r
}

// End notes that a contact ends, and returns its length.
func (c *Contacts) End(peer schemes.NodeID, now schemes.Time) time.Duration {
	r := c.close(peer)
	if r == nil {
		return 0
	}
	length := max(0, now.Sub(r.Latest)) // the clock may have been set back
	r.Ended, r.Together, r.Open = now, r.Together+length, false
	if length > 0 {
		if r.Timed == 0 || length < r.Shortest {
			r.Shortest = length
		}
		r.LogSum += portable.Log(length.Seconds())
		r.Timed++
	}
	return length
}

// close takes a peer's record off the open ones, and returns it or nil.
func (c *Contacts) close(peer schemes.NodeID) *Record {
	for i, o := range c.open {
		if o.peer == peer {
			c.open = slices.Delete(c.open, i, i+1)
			return o.record
		}
	}
	return nil
}

// With returns a peer's record, which is zero for a stranger.
func (c *Contacts) With(peer schemes.NodeID) Record {
	if r := c.records[peer]; r != nil {
		return *r
	}
	return Record{}
}

// Peers lists the nodes that have a record, in order.
func (c *Contacts) Peers() []schemes.NodeID { return slices.Sorted(maps.Keys(c.records)) }

// Len returns the number of records.
func (c *Contacts) Len() int { return len(c.records) }

// Forget drops a peer's record.
func (c *Contacts) Forget(peer schemes.NodeID) {
	c.close(peer)
	delete(c.records, peer)
}
