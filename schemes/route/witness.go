package route

import (
	"math"
	"slices"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/internal/lists"
	"github.com/dtnemu/dtnemu/schemes/internal/witness"
	"github.com/dtnemu/dtnemu/schemes/transfer"
)

// auditor follows each copy at each node. It takes the outcomes of offers from package transfer, whose witness holds them against the wire.
type auditor struct {
	schemes.BaseWitness
	audit  schemes.Audit
	routes map[transfer.Purpose]routed
	nodes  map[schemes.NodeID]*carrier
	serial uint64
	// handing counts the live copies of each parcel, until one ends otherwise than by a handover to a relay.
	handing map[identity]int
	// arriving is the parcel that the node at work is being handed, until it has been kept or taken on.
	arriving *transfer.Arrival
	door     door

	conserved, kept, dropped, onward, toBetter, toBest, admits, hops, room schemes.Check
	deadline                                                               schemes.Duty
	twins, rerouted                                                        func()
}

type carrier struct {
	copies []*followed
	// carried counts what the forwarder has carried and not released, less what its copies need.
	carried map[schemes.Key]int
	peers   witness.Peers[struct{}]
	relayed tallied
}

type followed struct {
	identity
	parcel transfer.Parcel
	serial uint64
	// tried holds the peers in contact that have had or refused it, and open those that have not answered.
	tried, open []schemes.NodeID
	choice
	// owed is whether it came from a peer, and no other has taken it yet.
	owed bool
	// over is whether it has a reason to end, and relayed whether that is a relay's confirmation.
	over, relayed bool
}

func newAuditor(a schemes.Audit) schemes.Witness {
	return &auditor{
		audit: a, routes: map[transfer.Purpose]routed{}, nodes: map[schemes.NodeID]*carrier{},
		handing: map[identity]int{}, conserved: a.Check("route/conserved"),
		kept: a.Check("route/kept-until-confirmed"), dropped: a.Check("route/handed-over"), onward: a.Check("route/forwards"),
		toBetter: a.Check("route/better-relay"), hops: a.Check("route/hops"), room: a.Check("route/carried"),
		toBest: a.Check("route/best-relay"), admits: a.Check("route/admits"),
		deadline: a.Duty("route/carried", "drop a copy that is past its deadline"),
		twins:    a.Rarity("route/twins-met"), rerouted: a.Rarity("route/unconfirmed-copy"),
	}
}

func (w *auditor) carrier(node schemes.NodeID) *carrier {
	n := w.nodes[node]
	if n == nil {
		n = &carrier{carried: map[schemes.Key]int{}}
		w.nodes[node] = n
	}
	return n
}

// with calls f on a copy, if the node has it.
func (w *auditor) with(node schemes.NodeID, id identity, f func(*followed)) {
	for _, c := range w.carrier(node).copies {
		if c.identity == id {
			f(c)
			return
		}
	}
}

func (w *auditor) carries(p *transfer.Parcel) bool {
	return !w.routes[p.Purpose].cached && p.Data.Size > 0
}

func (n *carrier) count(k schemes.Key, change int) {
	n.carried[k] += change
	if n.carried[k] == 0 {
		delete(n.carried, k)
	}
}

func (w *auditor) Fact(node schemes.NodeID, fact schemes.Fact) {
	switch f := fact.(type) {
	case routed:
		w.routes[f.purpose] = f
	case Began:
		w.began(node, f)
	case Ended:
		w.with(node, identify(&f.Parcel), func(c *followed) { w.ended(node, c) })
	case Relaying:
		w.with(node, identify(&f.Parcel), func(c *followed) { w.relaying(node, c, f) })
	case transfer.Settlement:
		w.with(node, identify(&f.Parcel), func(c *followed) { w.settled(node, c, f) })
	case dismissed:
		w.with(node, f.identity, func(c *followed) { c.over = true })
	case persisted:
		w.with(node, f.identity, func(c *followed) { c.over = false })
	case chances:
		w.with(node, f.identity, func(c *followed) { c.consider(f) })
	case ruled:
		w.with(node, f.identity, func(c *followed) { w.ruled(node, c, f) })
	case roomFound:
		w.door.room = bool(f)
	case consented:
		w.door.asked, w.door.consent = true, bool(f)
	case admission:
		w.checkAdmission(node, f)
	case recounted:
		w.carrier(node).relayed = tallied{}
	case tallied:
		if seen := w.carrier(node).relayed; !w.hops.Holds(f == seen) {
			w.hops.Fail(node, "counts %d parcels taken and %d passed on, and not %d and %d", f.taken, f.passed, seen.taken, seen.passed)
		}
	case carried:
		w.carrier(node).count(f.key, f.change)
	case weighed:
		w.weighed(node, f)
	case transfer.Arrival:
		if _, ok := w.routes[f.Parcel.Purpose]; ok && f.Parcel.Target != node {
			w.arriving = &f
			w.door.admitted = false
		}
	case kept:
		if w.arriving != nil {
			w.excuse(identify(&w.arriving.Parcel))
		}
		w.arriving = nil
	case transfer.Verdict:
		w.decided(node, f)
	}
}

func (w *auditor) decided(node schemes.NodeID, v transfer.Verdict) {
	if w.arriving != nil && !w.kept.Holds(!v.Taken) {
		w.kept.Fail(node, "confirmed %s, and does not forward it", w.describe(&v.Parcel))
	}
	w.arriving = nil
	w.door.outweighed = w.door.outweighed && v.Taken
}

func (w *auditor) describe(p *transfer.Parcel) string {
	return "the " + p.Purpose.String() + " of " + w.audit.KeyName(p.Data.Key) + " for " + w.audit.Name(p.Target)
}

func (w *auditor) began(node schemes.NodeID, f Began) {
	n, p := w.carrier(node), &f.Parcel
	c := &followed{identity: identify(p), parcel: *p}
	if a := w.arriving; a != nil && f.Relayed {
		if !w.hops.Holds(p.Count == a.Parcel.Count+1) {
			w.hops.Fail(node, "counts %d hops for %s, which came after %d", p.Count, w.describe(p), a.Parcel.Count)
		}
		if !w.admits.Holds(w.door.admitted) {
			w.admits.Fail(node, "took %s without asking again, when it had come, whether it may", w.describe(p))
		}
		c.tried = []schemes.NodeID{a.Peer}
		w.arriving = nil
	}
	has := slices.ContainsFunc(n.copies, func(other *followed) bool { return other.identity == c.identity })
	if !w.kept.Holds(has == f.Twin) {
		w.kept.Fail(node, "forwards %s twice, or takes it for one that it has", w.describe(p))
	}
	if has {
		w.twins()
		return
	}
	if f.Relayed {
		c.owed = true
		n.relayed.taken++
	}
	w.serial++
	w.handing[c.identity]++
	c.serial = w.serial
	n.copies = append(n.copies, c)
	if w.carries(p) {
		n.count(p.Data.Key, -1)
		if p.Until != 0 {
			w.deadline.Owe(witness.OwnAbout(node, c.serial), max(1, p.Until.Sub(w.audit.Clock(node))))
		}
	}
}

// lapsed reports whether a copy has expired, or lost the data that its scheme keeps for it.
func (w *auditor) lapsed(node schemes.NodeID, c *followed) bool {
	p := &c.parcel
	switch {
	case p.Until != 0 && !w.audit.Live(node, p.Until):
		return true
	case p.Data.Size == 0:
		return false
	}
	lost := w.routes[p.Purpose].cached && w.audit.Holds(node, p.Data.Key) == 0
	return lost || !w.audit.Live(node, p.Data.Expires)
}

func (w *auditor) ended(node schemes.NodeID, c *followed) {
	if !w.kept.Holds(c.over || w.lapsed(node, c)) {
		w.kept.Fail(node, "dropped %s, which no peer has confirmed", w.describe(&c.parcel))
	}
	w.handing[c.identity]--
	if !c.relayed {
		w.excuse(c.identity)
	} else if !w.conserved.Holds(w.handing[c.identity] > 0) {
		w.conserved.Fail(node, "dropped %s on a confirmation of a relay that has since handed it back: no node has it", w.describe(&c.parcel))
	}
	n := w.carrier(node)
	n.copies = lists.Without(n.copies, c)
	if w.carries(&c.parcel) {
		n.count(c.key, +1)
		w.deadline.Met(witness.OwnAbout(node, c.serial))
	}
}

func (w *auditor) settled(node schemes.NodeID, c *followed, f transfer.Settlement) {
	if !slices.Contains(c.open, f.Peer) {
		return // a parcel that the scheme gave by itself
	}
	c.open = lists.Without(c.open, f.Peer)
	if c.owed && f.Outcome == transfer.Taken {
		c.owed = false
		w.carrier(node).relayed.passed++
	}
	switch {
	case f.Outcome == transfer.Unconfirmed:
		w.rerouted()
	case f.Peer == c.target || (f.Outcome == transfer.Taken && w.routes[c.purpose].mode == Handover):
		c.over = true
		c.relayed = f.Peer != c.target
	}
}

// excuse allows the last copy of a parcel to vanish, since one has arrived, expired, crashed or been stopped.
func (w *auditor) excuse(id identity) { w.handing[id] = math.MaxInt32 }

func (w *auditor) Connected(node, peer schemes.NodeID) {
	w.carrier(node).peers.Connect(peer, w.audit.Now())
}

func (w *auditor) Disconnected(node, peer schemes.NodeID) {
	n := w.carrier(node)
	n.peers.Disconnect(peer, w.audit.Now())
	for _, c := range n.copies {
		c.tried = lists.Without(c.tried, peer)
	}
}

func (w *auditor) Crashed(node schemes.NodeID) {
	for _, c := range w.carrier(node).copies {
		w.excuse(c.identity)
	}
	delete(w.nodes, node)
}

func (w *auditor) Rested(node schemes.NodeID) {
	n := w.carrier(node)
	w.checkTurnedDown(node)
	if !w.room.Holds(len(n.carried) == 0) {
		w.room.Fail(node, "carries data for no copy, or has a copy whose data it does not carry")
	}
	for _, c := range n.copies {
		if !w.dropped.Holds(!c.over) {
			w.dropped.Fail(node, "keeps %s, which has been handed over or stopped", w.describe(&c.parcel))
		}
		if peer := w.neglected(n, c); !w.onward.Holds(peer == schemes.Nobody || w.lapsed(node, c)) {
			w.onward.Fail(node, "does not offer %s to %s", w.describe(&c.parcel), w.audit.Name(peer))
		}
		c.choice = choice{}
	}
}
