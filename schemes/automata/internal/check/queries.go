package check

import (
	"slices"

	"github.com/dtnemu/dtnemu/schemes"
)

// openQuery is a node's own unanswered query, with the peers that it is to have been put to in contact.
type openQuery struct {
	schemes.Query
	asked []schemes.NodeID
}

// scope says what a peer is asked for.
type scope uint8

const (
	anyItem scope = iota
	itsOwnItems
)

// requested works out where a user's query goes (4.1).
func (w *judge) requested(c *conduct, q schemes.Query) {
	if c.holding(q.Item) != nil {
		c.close(q.Item)
		return
	}
	w.dropOverdue(c)
	c.asking = append(c.asking, openQuery{Query: q})
	if !w.votes {
		for p := range c.peers.InContact() {
			w.expectQueries(c, p.ID, anyItem)
		}
		return
	}
	if source := q.Item.Source(); w.asksSource && c.inContact(source) {
		w.expectQueries(c, source, itsOwnItems)
	}
	for _, id := range c.cachingNeighbours() {
		if c.inContact(id) {
			w.expectQueries(c, id, anyItem)
		} else {
			c.expect(act{deed: ask, peer: id, item: q.Item, request: q.ID})
		}
	}
}

func (w *judge) expectQueries(c *conduct, peer schemes.NodeID, s scope) {
	w.dropOverdue(c)
	for i := range c.asking {
		q := &c.asking[i]
		inScope := s == anyItem || q.Item.Source() == peer
		if inScope && !slices.Contains(q.asked, peer) {
			q.asked = append(q.asked, peer)
			c.expect(act{deed: ask, peer: peer, item: q.Item, request: q.ID})
		}
	}
}

func (w *judge) dropOverdue(c *conduct) {
	now := w.audit.Clock(c.id)
	c.asking = slices.DeleteFunc(c.asking, func(q openQuery) bool { return q.Deadline <= now })
}

func (c *conduct) close(item schemes.ItemID) {
	c.asking = slices.DeleteFunc(c.asking, func(q openQuery) bool { return q.Item == item })
}

// noteChances notes the node's open queries that a peer just met is bound to answer.
func (w *judge) noteChances(c *conduct, peer schemes.NodeID) {
	for _, q := range c.asking {
		if _, known := w.chances[q.ID]; known || !w.audit.Live(c.id, q.Deadline) {
			continue
		}
		isAsked := !w.votes || w.nodes[peer].caching || (w.asksSource && q.Item.Source() == peer)
		if isAsked && w.audit.Holds(peer, q.Item.Key())&resting != 0 {
			w.chances[q.ID] = w.audit.Now()
		}
	}
}

// Excuse implements [schemes.Excuser]. A reply that has gone to a relay needs it to meet the requester, which
// takes up to two of the thirtieths of the run in which all pairs meet.
func (w *judge) Excuse(wish schemes.Wish) string {
	if at, met := w.chances[wish.ID]; !met || at.Add(w.audit.Setup().Length/15) > wish.Deadline {
		return "met no caching node with the item in time"
	}
	return ""
}
