package dac

import (
	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/transfer"
)

// destination returns the pool that a parcel is for, or nil if the node has no use or room for any such parcel.
func (a *agent) destination(from schemes.NodeID, p *transfer.Parcel) (*item, *pool) {
	it := a.findItem(p.Data.Item)
	switch {
	case it == nil || it.natives.rank() > 0:
	case p.Purpose == transfer.Reply:
		if it.downloading && a.fitsDownload(it) {
			return it, &it.download
		}
	case p.Purpose == transfer.Push:
		if r := a.findRequest(p.Request); r != nil && !r.Done && a.store.CanCarry(p.Data) {
			return it, &r.relayed
		}
	case a.community != nil && a.community.Has(from) && a.takesForCache(it):
		return it, &it.cache
	}
	return it, nil
}

// wanted judges an offer by its coefficients, so that no airtime goes to a packet that is known to add nothing.
func (a *agent) wanted(from schemes.NodeID, p *transfer.Parcel) bool {
	_, to := a.destination(from, p)
	return to != nil && to.innovative(p.Data)
}

func (a *agent) arrived(from schemes.NodeID, p *transfer.Parcel) bool {
	a.link(from).expected = schemes.Key{}
	it, to := a.destination(from, p)
	if it == nil {
		return false
	}
	// Another peer may have been quicker with the same. That is no reason for this one to stop.
	taken := to != nil
	switch {
	case to == nil:
	case p.Purpose == transfer.Replace:
		taken = a.cache(it, p.Data)
	case p.Purpose == transfer.Push:
		a.carry(to, p.Data)
		fallthrough
	default:
		a.cachePassively(it, p.Data)
	}
	if a.collect(it, p.Data) && !it.downloading {
		a.spread()
	} else {
		a.supplyAll()
	}
	return taken
}
