package check

import (
	"cmp"
	"slices"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/dac/internal/model"
	"github.com/dtnemu/dtnemu/schemes/transfer"
)

// yields reports whether one open download has to give its room to another. It judges the pair alone, and makes no line.
func (c *conduct) yields(l, to *ledger) bool {
	fitsAlone := func(l *ledger) bool { return schemes.Size(l.Packets-1)*l.PacketSize <= c.device.Transit }
	switch {
	case l == to || len(l.awaited) == 0 || len(to.awaited) == 0:
		return false
	case fitsAlone(l) != fitsAlone(to):
		return fitsAlone(to)
	}
	return byUrgency(slices.MinFunc(l.awaited, byUrgency), slices.MinFunc(to.awaited, byUrgency)) > 0
}

func byUrgency(p, q *heardRequest) int {
	return cmp.Or(cmp.Compare(p.Deadline, q.Deadline), cmp.Compare(p.ID, q.ID))
}

// hasRoom reports whether a download's next packet is its last, or fits beside the packets that do not yield to it.
func (c *conduct) hasRoom(l *ledger) bool {
	needed := l.PacketSize
	for _, other := range c.ledgers {
		if other.download.rank() > 0 && !c.yields(other, l) {
			needed += schemes.Size(other.download.rank()) * other.PacketSize
		}
	}
	return l.download.rank() == l.Packets-1 || needed <= c.device.Transit
}

// needsRoom reports whether the node has a packet for its own download that does not fit yet.
func (c *conduct) needsRoom() bool { return c.collection != nil && !c.canCarry(c.collection.packet) }

// carriesForOthers reports whether the transit area has more than the node's own downloads.
func (c *conduct) carriesForOthers() bool {
	own := 0
	for _, l := range c.ledgers {
		own += l.download.rank()
	}
	return len(c.carried) > own
}

func (c *conduct) releasing(f Releasing) {
	if f.Request == 0 {
		l := c.ledger(f.Item)
		c.require(c.intake, len(l.awaited) == 0, "drops a download that is still open")
		c.keepFirst(&l.download, 0)
		return
	}
	r := c.request(f.Request)
	if r == nil || r.relayed.rank() == 0 {
		return
	}
	first := c.requests[slices.IndexFunc(c.requests, func(r *heardRequest) bool { return r.relayed.rank() > 0 })]
	isDue := !r.active || (c.needsRoom() && r == first)
	c.require(c.intake, isDue, "drops packets that it relays, though its own download does not need their room first")
	c.keepFirst(&r.relayed, 0)
}

// victim returns the cached packet that is the first to make room, or the zero key.
func (c *conduct) victim() schemes.Key {
	for _, l := range c.ledgers {
		for _, d := range slices.Backward(l.cache.packets) {
			if c.device.OneBudget && !c.isPinned(d.Key) {
				return d.Key
			}
		}
	}
	return schemes.Key{}
}

func (c *conduct) evicting(k schemes.Key) {
	isDue := c.needsRoom() && !c.carriesForOthers() && k == c.victim()
	c.require(c.intake, isDue, "evicts a cached packet that need not be the next to make room")
	p := c.planCache(c.intake, c.ledger(k.Item), "does not evict just the packet that is to make room")
	p.want = without(p.want, k)
}

func (c *conduct) givingWay(l *ledger) {
	c.gaveWay()
	isLastResort := c.needsRoom() && !c.carriesForOthers() && c.victim() == schemes.Key{}
	isLast := l.download.rank() > 0 && !slices.ContainsFunc(c.ledgers, func(other *ledger) bool {
		return other.download.rank() > 0 && c.yields(other, l)
	})
	isDue := isLastResort && isLast && c.collection.fits && c.yields(l, c.collection.ledger)
	c.require(c.intake, isDue, "drops a packet of a download that need not give way")
	if isDue {
		c.keepFirst(&l.download, l.download.rank()-1)
		l.stalled = true
	}
}

// reviewRoom makes a resume due for each download that has room again. It follows each change to requests or downloads.
func (c *conduct) reviewRoom() {
	for _, l := range c.ledgers {
		wasStalled := l.stalled
		l.stalled = len(l.awaited) > 0 && !c.hasRoom(l)
		if !wasStalled || l.stalled {
			continue
		}
		for _, r := range l.awaited {
			r.resumed = true
			for p := range c.peers.InContact() {
				p.Notes.resumesDue = append(p.Notes.resumesDue, r.ID)
			}
		}
	}
}

func (c *conduct) resumeSent(p *peer, m *model.Resume) {
	c.reviewRoom()
	i := slices.Index(p.Notes.resumesDue, m.Request)
	c.requireAbout(c.resumes, i >= 0, p.ID, "tells %s that a download has room again when that is not due")
	if i >= 0 {
		p.Notes.resumesDue = slices.Delete(p.Notes.resumesDue, i, i+1)
	}
}

// resumeCame ends what is known of a requester's packets, since it may have dropped any.
func (m *meeting) resumeCame(r *model.Resume) {
	m.flows = slices.DeleteFunc(m.flows, func(f *flow) bool { return f.purpose == transfer.Reply && f.request == r.Request })
}
