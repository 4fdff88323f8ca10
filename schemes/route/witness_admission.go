package route

import "github.com/dtnemu/dtnemu/schemes"

// door is what the node at work has found about the parcel that it is being offered or handed.
type door struct {
	// outweighed is whether the node is no better than the giver.
	outweighed bool
	// room is what its store has said, and consent what its scheme has, if it was asked.
	room, asked, consent bool
	admitted             bool
}

func (w *auditor) weighed(node schemes.NodeID, f weighed) {
	w.checkTurnedDown(node)
	beats := f.own > f.givers
	if !w.toBetter.Holds(f.accepted == beats) {
		w.toBetter.Fail(node, "judged wrongly, with the weight %v, whether it beats a giver that has %v", f.own, f.givers)
	}
	w.door.outweighed = !beats
}

// checkTurnedDown checks that the last offer has been declined, if its giver is no worse a carrier.
func (w *auditor) checkTurnedDown(node schemes.NodeID) {
	if !w.toBetter.Holds(!w.door.outweighed) {
		w.toBetter.Fail(node, "did not decline a copy whose giver is no worse a carrier")
	}
	w.door.outweighed = false
}

// objection works out why the node has to decline a parcel, or returns "".
func (d *door) objection(f *admission) string {
	if f.relay {
		switch {
		case f.needsRoom && !d.room:
			return "it has not found room"
		case f.twin == nil:
		case f.mode == Replicate:
			return "it has its twin"
		case f.twin.offeredOn && f.parcel.Count >= f.twin.hops+2:
			return "it may be its own copy, come round"
		}
	}
	if f.filtered && d.asked && !d.consent {
		return "its scheme objects"
	}
	return ""
}

func (w *auditor) checkAdmission(node schemes.NodeID, f admission) {
	objection := w.door.objection(&f)
	if f.admitted && f.filtered && !w.door.asked {
		objection = "it has not asked its scheme"
	}
	switch {
	case w.admits.Holds(f.admitted == (objection == "")):
	case f.admitted:
		w.admits.Fail(node, "would take %s, though %s", w.describe(&f.parcel), objection)
	default:
		w.admits.Fail(node, "declined %s for no reason", w.describe(&f.parcel))
	}
	w.door = door{outweighed: w.door.outweighed, admitted: f.admitted}
}
