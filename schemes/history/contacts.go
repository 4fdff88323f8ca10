// Package history holds what a node remembers: whom it has met, and what it has seen lately.
package history

import (
	"slices"
	"time"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/internal/lists"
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
//
// It is no map, since in a large network each pointer costs a miss of the processor's caches.
type Contacts struct {
	// peers is in order, and places has the index of each one's record.
	peers   []schemes.NodeID
	places  []int32
	records []Record
}

// Start notes that a contact begins, and returns the peer's record.
func (c *Contacts) Start(peer schemes.NodeID, now schemes.Time) Record {
	i, known := lists.Search(c.peers, peer)
	if !known {
		c.peers, c.places = slices.Insert(c.peers, i, peer), slices.Insert(c.places, i, int32(len(c.records)))
		c.records = append(c.records, Record{})
	}
	r := &c.records[c.places[i]]
	r.Count, r.Latest, r.Open = r.Count+1, now, true
	return *r
}

// End notes that a contact ends, and returns its length.
func (c *Contacts) End(peer schemes.NodeID, now schemes.Time) time.Duration {
	r := c.record(peer)
	if r == nil || !r.Open {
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

func (c *Contacts) record(peer schemes.NodeID) *Record {
	if i, known := lists.Search(c.peers, peer); known {
		return &c.records[c.places[i]]
	}
	return nil
}

// With returns a peer's record, which is zero for a stranger.
func (c *Contacts) With(peer schemes.NodeID) Record {
	if r := c.record(peer); r != nil {
		return *r
	}
	return Record{}
}

// Peers lists the nodes that have a record, in order.
func (c *Contacts) Peers() []schemes.NodeID { return append([]schemes.NodeID(nil), c.peers...) }

// Len returns the number of records.
func (c *Contacts) Len() int { return len(c.records) }

// Forget drops a peer's record.
func (c *Contacts) Forget(peer schemes.NodeID) {
	i, known := lists.Search(c.peers, peer)
	if !known {
		return
	}
	place, last := c.places[i], int32(len(c.records)-1)
	c.places[slices.Index(c.places, last)], c.records[place] = place, c.records[last]
	c.peers, c.places, c.records = slices.Delete(c.peers, i, i+1), slices.Delete(c.places, i, i+1), c.records[:last]
}
