package dac

import (
	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/dac/internal/check"
)

// awaited lists the node's own open requests for an item. They share one download.
func (a *agent) awaited(it *item) []*openRequest {
	var own []*openRequest
	for _, r := range a.requests {
		if r.item == it && a.awaits(r) {
			own = append(own, r)
		}
	}
	return own
}

// startDownload begins with the packets that the node holds already.
func (a *agent) startDownload(it *item) {
	held := packetsOf(a.pools(it, schemes.Nobody))
	it.downloading = true
	for _, d := range held {
		if a.store.Areas(d.Key) != 0 { // it may have given way to the ones before
			a.collect(it, d)
		}
	}
}

// collect adds a packet to the node's own download, and reports whether it was the last.
// The finished item goes to the user, so that only the cache can serve later requests.
func (a *agent) collect(it *item, d schemes.Data) (finished bool) {
	schemes.Tell(a.node, check.Collecting{Packet: d})
	if !it.downloading || !it.download.innovative(d) {
		return false
	}
	if it.download.rank()+1 < it.Packets {
		a.makeRoom(it, d)
		a.carry(&it.download, d)
		return false
	}
	for _, r := range a.awaited(it) {
		a.close(r)
	}
	return true
}
