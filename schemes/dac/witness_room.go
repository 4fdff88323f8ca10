package dac

import "github.com/dtnemu/dtnemu/schemes"

// yields reports whether one open download has to give its room to another. It judges the pair alone, apart from [agent.line].
func (a *agent) yields(it, to *item) bool {
	fitsAlone := func(it *item) bool {
		return schemes.Size(it.Packets)*it.PacketSize-it.PacketSize <= a.store.Capacity(schemes.Transit)
	}
	if fitsAlone(it) != fitsAlone(to) {
		return fitsAlone(to)
	}
	var first *openRequest
	for _, r := range a.requests {
		if !a.isOwn(r) || r.Done || (r.item != it && r.item != to) {
			continue
		}
		if first == nil || r.Deadline < first.Deadline || (r.Deadline == first.Deadline && r.ID < first.ID) {
			first = r
		}
	}
	return first != nil && first.item != it
}

// hasRoom reports whether a download's next packet is its last, or fits beside the packets that do not yield to it.
func (a *agent) hasRoom(it *item) bool {
	needed := it.PacketSize
	for _, other := range a.items {
		if other.download.rank() > 0 && !a.yields(other, it) {
			needed += schemes.Size(other.download.rank()) * other.PacketSize
		}
	}
	return it.download.rank() == it.Packets-1 || needed <= a.store.Capacity(schemes.Transit)
}

// witnessLosses returns the test of the other downloads when a packet arrives for one.
// Only those that yield to it lose packets, and only if it keeps the packet and the downloads left no room.
func (a *agent) witnessLosses(it *item, kept bool) func() {
	short := kept && downloaded(a.items)+it.PacketSize > a.store.Capacity(schemes.Transit)
	least := make([]int, len(a.items))
	for i, other := range a.items {
		if other != it && (!short || !a.yields(other, it)) {
			least[i] = other.download.rank()
		}
	}
	return func() {
		ok := true
		for i, rank := range least {
			ok = ok && a.items[i].download.rank() >= rank
		}
		a.require("dac/intake", ok, "drops packets of a download that need not give way")
	}
}
