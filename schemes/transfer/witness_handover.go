package transfer

import "github.com/dtnemu/dtnemu/schemes"

// handovers follows the cached and own data that a scheme deletes on hearing the outcome of a parcel.
type handovers struct {
	// settling holds the outcomes that the node at work is acting on, the innermost last.
	settling []Settlement
	// heirs holds the peer that each node has left some data to.
	heirs map[copyAt]schemes.NodeID

	kept, conserved schemes.Check
}

type copyAt struct {
	node schemes.NodeID
	key  schemes.Key
}

func newHandovers(a schemes.Audit) handovers {
	return handovers{heirs: map[copyAt]schemes.NodeID{}, kept: a.Check("transfer/kept-until-confirmed"), conserved: a.Check("transfer/conserved")}
}

func (w *auditor) Stored(node schemes.NodeID, d schemes.Data, before, after schemes.Area) {
	const resting = schemes.Own | schemes.Cache
	if after&^before&resting != 0 {
		delete(w.heirs, copyAt{node, d.Key})
	}
	if len(w.settling) == 0 || before&^after&resting == 0 {
		return
	}
	switch s := &w.settling[len(w.settling)-1]; {
	case s.Parcel.Data.Item != d.Item:
	case !w.kept.Holds(s.Outcome != Unconfirmed):
		w.kept.Fail(node, "dropped %s on giving it to %s, which has not confirmed it", w.audit.KeyName(d.Key), w.audit.Name(s.Peer))
	case s.Outcome == Taken && s.Parcel.Data.Key == d.Key:
		if !w.conserved.Holds(!w.leftTo(s.Peer, node, d.Key) || w.isCached(d.Key)) {
			w.conserved.Fail(node, "dropped %s on a confirmation of %s, which has since handed it back: the copy is lost", w.audit.KeyName(d.Key), w.audit.Name(s.Peer))
		}
		w.heirs[copyAt{node, d.Key}] = s.Peer
	}
}

// leftTo reports whether a chain of handovers leads from one node's copy to another node.
func (w *auditor) leftTo(from, to schemes.NodeID, k schemes.Key) bool {
	for range w.audit.Setup().Nodes {
		heir, left := w.heirs[copyAt{from, k}]
		from = heir
		if !left || heir == to {
			return left
		}
	}
	return false
}

func (w *auditor) isCached(k schemes.Key) bool {
	for node := range schemes.NodeID(w.audit.Setup().Nodes) {
		if w.audit.Holds(node, k)&schemes.Cache != 0 {
			return true
		}
	}
	return false
}
