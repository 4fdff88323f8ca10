package refresh

import (
	"slices"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/refresh/internal/model"
	"github.com/dtnemu/dtnemu/schemes/transfer"
)

// errand is an update that a relay carries to one child of another node (section 4.3).
type errand struct {
	parcel  transfer.Parcel
	offered bool
}

func (r *relaying) wantsErrand(_ schemes.NodeID, p *transfer.Parcel) bool { return r.canCarry(p.Data) }

func (r *relaying) errandArrived(_ schemes.NodeID, p *transfer.Parcel) bool {
	known := slices.ContainsFunc(r.errands, func(e *errand) bool {
		return e.parcel.Data.Key == p.Data.Key && e.parcel.Target == p.Target && e.parcel.Group == p.Group
	})
	if known {
		return true // the confirmation was lost
	}
	if !r.canCarry(p.Data) {
		return false
	}
	r.store.Carry(p.Data)
	e := &errand{parcel: *p}
	e.parcel.Purpose = model.ToApply
	r.errands = append(r.errands, e)
	if r.inContact(p.Target) {
		r.run(e)
	}
	return true
}

// runErrands offers a peer the updates that are carried for it.
func (r *relaying) runErrands(peer schemes.NodeID) {
	now := r.node.Now()
	r.dropErrands(func(e *errand) bool { return e.parcel.Expired(now) })
	for _, e := range r.errands {
		if e.parcel.Target == peer {
			r.run(e)
		}
	}
}

// run offers an errand's update to its child. The errand ends when the child takes it or has no use for it.
func (r *relaying) run(e *errand) {
	if e.offered {
		return
	}
	e.offered = true
	r.courier.Give(e.parcel.Target, e.parcel, func(outcome transfer.Outcome) {
		e.offered = false
		if outcome != transfer.Unconfirmed {
			r.dropErrands(func(other *errand) bool { return other == e })
		}
	})
}

func (r *relaying) shed() {
	r.dropErrands(func(*errand) bool { return r.spare() < 0 })
}

func (r *relaying) dropErrands(over func(*errand) bool) {
	r.errands = slices.DeleteFunc(r.errands, func(e *errand) bool {
		if !over(e) {
			return false
		}
		r.store.Release(e.parcel.Data.Key)
		return true
	})
}

// forgetErrands ends those whose update has left the store by itself.
func (r *relaying) forgetErrands(expired schemes.Data) {
	r.errands = slices.DeleteFunc(r.errands, func(e *errand) bool { return e.parcel.Data.Key == expired.Key })
}
