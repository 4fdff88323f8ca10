package messaging

import (
	"slices"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/internal/lists"
	"github.com/dtnemu/dtnemu/schemes/messaging/internal/model"
)

// message is one that the node holds or has had delivered.
type message struct {
	data schemes.Data
	to   schemes.NodeID
	// copies is the number that spray-and-wait may still leave in the network, this one included.
	copies int32
	// offers counts the peers that it has been offered to.
	offers int32
}

// catalogue holds a node's messages in the order of their ids. Most contacts find it as the last one left it,
// so it keeps what a contact needs ready.
type catalogue struct {
	// ids and messages run in parallel.
	ids      []schemes.ItemID
	messages []*message
	// nextExpiry is no later than the first of them expires.
	nextExpiry schemes.Time
	// listed is their summary, unless they have changed.
	listed  model.Summary
	changed bool
}

// find returns nil for an unknown message.
func (c *catalogue) find(id schemes.ItemID) *message {
	if i, known := slices.BinarySearch(c.ids, id); known {
		return c.messages[i]
	}
	return nil
}

func (c *catalogue) add(m *message) {
	i, _ := slices.BinarySearch(c.ids, m.data.Item)
	c.ids = slices.Insert(c.ids, i, m.data.Item)
	c.messages = slices.Insert(c.messages, i, m)
	c.nextExpiry = min(c.nextExpiry, m.data.Expires)
	c.changed = true
}

func (c *catalogue) expire(now schemes.Time) {
	if now >= c.nextExpiry {
		c.retain(func(m *message) bool { return m.data.Expires > now })
	}
}

func (c *catalogue) retain(keep func(*message) bool) {
	kept := 0
	for i, m := range c.messages {
		if !keep(m) {
			c.changed = true
			continue
		}
		if kept == 0 || m.data.Expires < c.nextExpiry {
			c.nextExpiry = m.data.Expires
		}
		c.ids[kept], c.messages[kept] = c.ids[i], m
		kept++
	}
	c.ids = c.ids[:kept]
	c.messages = slices.Delete(c.messages, kept, len(c.messages))
}

// summary is good until the messages change.
func (c *catalogue) summary() *model.Summary {
	if c.changed {
		c.listed.List().Set(c.ids)
		c.changed = false
	}
	return &c.listed
}

// read appends a peer's summary to a list. It need not unpack one that is the same as the node's own, as most are.
func (c *catalogue) read(list []schemes.ItemID, theirs *model.Summary) (listed []schemes.ItemID, same bool) {
	if theirs.List().Equal(c.summary().List()) {
		return append(list, c.ids...), true
	}
	return theirs.List().AppendTo(list), false
}

// missingFrom returns the messages that a sorted list leaves out.
func (c *catalogue) missingFrom(listed []schemes.ItemID) (missing []*message) {
	at, found := 0, false
	for i, id := range c.ids {
		at, found = lists.Seek(listed, at, id)
		if !found {
			missing = append(missing, c.messages[i])
		}
	}
	return missing
}
