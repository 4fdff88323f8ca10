package dac

import (
	"cmp"
	"slices"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/cache"
	"github.com/dtnemu/dtnemu/schemes/dac/internal/check"
	"github.com/dtnemu/dtnemu/schemes/dac/internal/model"
	"github.com/dtnemu/dtnemu/schemes/transfer"
)

// The paper has one item and no limit on storage. How downloads share the transit area is our own rule:
// they stand in a line, and each may take the room of those behind it. So the first can always finish.

// line returns the node's downloads by deadline. Those that could not finish even alone come last.
func (a *agent) line() []*item {
	var own []*openRequest
	for _, r := range a.requests {
		if a.awaits(r) {
			own = append(own, r)
		}
	}
	slices.SortFunc(own, func(p, q *openRequest) int {
		return cmp.Or(cmp.Compare(p.Deadline, q.Deadline), cmp.Compare(p.ID, q.ID))
	})
	var fitting, oversized []*item
	for _, r := range own {
		switch it := r.item; {
		case slices.Contains(fitting, it) || slices.Contains(oversized, it):
		case schemes.Size(it.Packets-1)*it.PacketSize <= a.store.Capacity(schemes.Transit):
			fitting = append(fitting, it)
		default:
			oversized = append(oversized, it)
		}
	}
	return append(fitting, oversized...)
}

// fitsDownload reports whether the node can keep another packet of an open download. The last packet is decoded as it arrives.
func (a *agent) fitsDownload(it *item) bool {
	room := a.store.Capacity(schemes.Transit) - it.PacketSize
	if it.download.rank()+1 == it.Packets || downloaded(a.items) <= room {
		return true
	}
	line := a.line()
	return downloaded(line[:slices.Index(line, it)+1]) <= room
}

func downloaded(items []*item) (size schemes.Size) {
	for _, it := range items {
		size += schemes.Size(it.download.rank()) * it.PacketSize
	}
	return size
}

// makeRoom frees the transit area for a packet of the node's own download, at the cost first of what it keeps for others.
func (a *agent) makeRoom(it *item, d schemes.Data) {
	for _, r := range a.requests {
		if !a.store.CanCarry(d) {
			a.release(r.item, &r.relayed)
		}
	}
	for _, l := range a.links {
		if l.gift != nil && l.gift.carried && !a.store.CanCarry(d) {
			a.store.Release(l.gift.packet.Key)
			l.gift.carried = false
		}
	}
	a.evictFor(d)
	if d.Size <= a.store.Free(schemes.Transit) || !a.fitsDownload(it) {
		return
	}
	line := a.line()
	for _, behind := range slices.Backward(line[slices.Index(line, it)+1:]) {
		for behind.download.rank() > 0 && !a.store.CanCarry(d) {
			a.giveWay(behind)
			a.evictFor(d) // the packet may have been cached as well
		}
	}
}

// evictFor makes room in one budget. Items never expire, so a full cache would otherwise end all downloads.
func (a *agent) evictFor(d schemes.Data) {
	if !schemes.OneBudget(a.store) {
		return
	}
	for _, it := range a.items {
		for i := it.cache.rank() - 1; i >= 0 && !a.store.CanCarry(d); i-- {
			if !cache.Pinned(a.store, it.cache.packets[i].Key) {
				schemes.Tell(a.node, check.Evicting{Key: it.cache.packets[i].Key})
				a.refill(it, slices.Delete(slices.Clone(it.cache.packets), i, i+1))
			}
		}
	}
}

// giveWay drops a download's newest packet.
func (a *agent) giveWay(it *item) {
	schemes.Tell(a.node, check.GivingWay{Item: it.Item})
	old := it.download
	last := old.rank() - 1
	a.store.Release(old.packets[last].Key)
	it.lostAt = a.change()
	it.stalled = true
	it.download = pool{}
	for _, d := range old.packets[:last] {
		it.download.add(d, old.gainedAt)
	}
}

// resumeDownloads tells the peers of each download that has room again. Once declined, they would offer no more in this contact.
func (a *agent) resumeDownloads() {
	for _, it := range a.items {
		wasStalled := it.stalled
		it.stalled = it.downloading && !a.fitsDownload(it)
		if !wasStalled || it.stalled {
			continue
		}
		for _, r := range a.awaited(it) {
			r.resumed = true
			for _, l := range a.links {
				a.node.Send(l.peer, &model.Resume{Request: r.ID})
			}
		}
	}
}

// supplyAnew forgets what a requester has declined or taken. A packet still on offer settles in the old stream, where it does no harm.
func (a *agent) supplyAnew(l *link, m *model.Resume) {
	l.streams = slices.DeleteFunc(l.streams, func(s *stream) bool { return s.purpose == transfer.Reply && s.request == m.Request })
	a.supply(l)
}
