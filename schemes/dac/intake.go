package dac

import (
	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/dac/internal/check"
	"github.com/dtnemu/dtnemu/schemes/transfer"
)

// destination returns the pool that a parcel is for, or nil if the node has no use or room for any such parcel.
func (a *agent) destination(from schemes.NodeID, p *transfer.Parcel) *pool {
	it := a.findItem(p.Data.Item)
	if it == nil || it.isHosted() {
		return nil
	}
	switch p.Purpose {
	case transfer.Reply:
		if it.downloading && a.fitsDownload(it) {
			return &it.download
		}
	case transfer.Push:
		if r := a.findRequest(p.Request); r != nil && !r.Done && a.store.CanCarry(p.Data) {
			return &r.relayed
		}
	case transfer.Replace:
		if a.community != nil && a.community.Has(from) && a.takesForCache(it) {
			return &it.cache
		}
	}
	return nil
}

// wanted judges an offer by its coefficients, so that no airtime goes to a packet that is known to add nothing.
func (a *agent) wanted(from schemes.NodeID, p *transfer.Parcel) bool {
	to := a.destination(from, p)
	wanted := to != nil && to.innovative(p.Data)
	schemes.Tell(a.node, check.Judged{Peer: from, Parcel: *p, Wanted: wanted})
	return wanted
}

func (a *agent) arrived(from schemes.NodeID, p *transfer.Parcel) bool {
	a.link(from).expected = schemes.Key{}
	it := a.findItem(p.Data.Item)
	if it == nil {
		return false
	}
	to := a.destination(from, p)
	// Another peer may have been quicker with the same. That is no reason for this one to stop.
	taken := to != nil
	switch {
	case !taken:
	case p.Purpose == transfer.Reply:
		a.cachePassively(it, p.Data)
	case p.Purpose == transfer.Push:
		a.carry(to, p.Data)
		a.cachePassively(it, p.Data)
	case p.Purpose == transfer.Replace:
		taken = a.cache(it, p.Data)
	}
	finished := a.collect(it, p.Data)
	if finished {
		a.spread()
	} else {
		a.supplyAll()
	}
	return taken
}
