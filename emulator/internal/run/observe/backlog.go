package observe

import (
	"bytes"
	"maps"
	"slices"

	"github.com/dtnemu/dtnemu/clock"
	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/units"
)

// A transfer goes on when its data leaves the store, so a send queue could be a store for free.
// Data that is only in a node's queues therefore counts as stored, once, until its last transfer has ended.

// queuedTransfer is a bulk frame in the queue of a link.
type queuedTransfer struct {
	ticket uint32
	header []byte
	key    schemes.Key
}

// backlog is some data in a node's send queues.
type backlog struct {
	size    schemes.Size
	expires schemes.Time
	// transfers counts its places in the queues.
	transfers int
	// unstoredSince is never while the store has the data too.
	unstoredSince schemes.Time
}

// enqueue notes a transfer, unless the link drops it as a repeat or sends it in no time.
func (o *Observer) enqueue(n *nodeState, a *clock.Action, d schemes.Data) {
	i := n.link(a.Peer)
	if i < 0 || n.links[i].rate == units.UnlimitedRate || n.links[i].findTicket(a.Ticket) >= 0 {
		return
	}
	n.links[i].queue = append(n.links[i].queue, queuedTransfer{a.Ticket, a.Frame.Bytes, d.Key})
	b, queued := n.backlogs[d.Key]
	if !queued {
		b = backlog{size: d.Size, expires: d.Expires, unstoredSince: units.Never}
		if n.holdings[d.Key].areas == 0 {
			b.unstoredSince = o.now
		}
	}
	b.transfers++
	if n.backlogs == nil {
		n.backlogs = map[schemes.Key]backlog{}
	}
	n.backlogs[d.Key] = b
}

func (l *linkState) findTicket(ticket uint32) int {
	return slices.IndexFunc(l.queue, func(t queuedTransfer) bool { return t.ticket == ticket })
}

// cancelled takes a transfer out of its queue.
func (o *Observer) cancelled(n *nodeState, a *clock.Action) {
	if i := n.link(a.Peer); i >= 0 {
		if j := n.links[i].findTicket(a.Ticket); j >= 0 {
			o.dequeue(n, &n.links[i], j, j+1, o.now)
		}
	}
}

// transferred takes a bulk frame that has arrived out of its queue, as of the time at which it left.
// Those before it have expired there.
func (o *Observer) transferred(n *nodeState, to schemes.NodeID, f *clock.Frame) {
	i := n.link(to)
	if i < 0 {
		return
	}
	l := &n.links[i]
	j := slices.IndexFunc(l.queue, func(t queuedTransfer) bool { return bytes.Equal(t.header, f.Bytes) })
	o.dequeue(n, l, 0, j+1, o.now.Add(-o.config.Setup.Latency))
}

// dequeue ends the transfers of l.queue[from:to].
func (o *Observer) dequeue(n *nodeState, l *linkState, from, to int, at schemes.Time) {
	for _, t := range l.queue[from:to] {
		b := n.backlogs[t.key]
		b.transfers--
		if b.transfers > 0 {
			n.backlogs[t.key] = b
			continue
		}
		o.creditBacklog(b, at)
		delete(n.backlogs, t.key)
	}
	if from == 0 {
		l.queue = l.queue[to:]
	} else {
		l.queue = slices.Delete(l.queue, from, to)
	}
}

// restocked notes that data has entered or left a node's store.
func (o *Observer) restocked(n *nodeState, k schemes.Key, stored bool) {
	b, queued := n.backlogs[k]
	if !queued {
		return
	}
	o.creditBacklog(b, o.now)
	b.unstoredSince = o.now
	if stored {
		b.unstoredSince = units.Never
	}
	n.backlogs[k] = b
}

// endBacklogs counts all that a node has queued, in a fixed order, at a crash or the run's end.
func (o *Observer) endBacklogs(n *nodeState) {
	for _, k := range slices.SortedFunc(maps.Keys(n.backlogs), compareKeys) {
		o.creditBacklog(n.backlogs[k], o.now)
	}
	n.backlogs = nil
}

func (o *Observer) creditBacklog(b backlog, until schemes.Time) {
	o.storage.byteSeconds += float64(float64(b.size) * o.measured(b.unstoredSince, min(until, b.expires)))
}
