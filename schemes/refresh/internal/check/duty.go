package check

import (
	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/transfer"
)

// exactDuty is something that a node does at once when it is due, and at no other time.
type exactDuty struct {
	duty    schemes.Duty
	onlyDue schemes.Check
	what    string
	due     map[schemes.Obligation]bool
}

func newExactDuty(a schemes.Audit, name, what string) exactDuty {
	return exactDuty{a.Duty(name, what), a.Check(name), what, map[schemes.Obligation]bool{}}
}

func (d *exactDuty) owe(o schemes.Obligation) {
	d.due[o] = true
	d.duty.Owe(o, 0)
}

func (d *exactDuty) waive(o schemes.Obligation) {
	delete(d.due, o)
	d.duty.Met(o)
}

// done notes that the node has done it, and reports whether it was due.
func (d *exactDuty) done(o schemes.Obligation) bool {
	due := d.due[o]
	if !d.onlyDue.Holds(due) {
		d.onlyDue.Fail(o.Node, "had no reason to %s", d.what)
	}
	d.waive(o)
	return due
}

// both tells apart the obligations about one item, by a child or a term.
func both[T ~int32](item schemes.ItemID, other T) uint64 {
	return uint64(item)<<32 | uint64(uint32(other))
}

func sameData(a, b schemes.Data) bool {
	return a.Key == b.Key && a.Size == b.Size && a.Created == b.Created && a.Expires == b.Expires
}

func sameParcel(a, b *transfer.Parcel) bool {
	sameAddress := a.Target == b.Target && a.Group == b.Group
	return sameAddress && a.Purpose == b.Purpose && a.Until == b.Until && sameData(a.Data, b.Data)
}
