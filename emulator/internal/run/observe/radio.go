package observe

import (
	"slices"
	"time"

	"github.com/dtnemu/dtnemu/clock"
	"github.com/dtnemu/dtnemu/scenarios"
	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/traces"
)

// radios is what the observer needs to check links that are not plain.
type radios struct {
	// met counts the trace's contacts so far, and open has the index of each that is open.
	met  int
	open map[[2]traces.NodeID]int
	// idle has an entry for each node, if radios are shared.
	idle []idleTime
}

func pairOf[ID ~int32](a, b ID) [2]traces.NodeID {
	return [2]traces.NodeID{traces.NodeID(min(a, b)), traces.NodeID(max(a, b))}
}

func (o *Observer) initRadios() {
	n := o.config.Network
	if !n.Plain() {
		o.radios.open = map[[2]traces.NodeID]int{}
	}
	if n.Shared() {
		o.radios.idle, o.checks.radio = make([]idleTime, len(n.Nodes)), o.check("radio")
	}
}

func (r *radios) meet(c traces.Contact) {
	if r.open != nil {
		r.open[pairOf(c.A, c.B)] = r.met
	}
	r.met++
}

func (r *radios) part(c traces.Contact) { delete(r.open, pairOf(c.A, c.B)) }

// linkTerms returns the rate of a link that opens now, and the times between which the trace lets it send.
// Without a contact the end is 0, so that every frame is outside one.
func (o *Observer) linkTerms(node, peer schemes.NodeID) linkState {
	n := o.config.Network
	i, open := o.radios.open[pairOf(node, peer)]
	if !open {
		return linkState{peer: peer, start: o.now, end: o.floods.contactEnd(node, peer), rate: n.Link.Rate}
	}
	c := o.config.Trace.Contacts[i]
	return linkState{peer: peer, start: max(o.now, schemes.Time(c.Start+n.Link.Setup)), end: schemes.Time(c.End), rate: n.ContactRate(i)}
}

// checkRadios books a frame that has just passed on the radios that it needed.
func (o *Observer) checkRadios(from, to schemes.NodeID, f *clock.Frame) {
	n, users := o.config.Network, []schemes.NodeID{from, to}
	if n.Link.Sharing != scenarios.HalfDuplex {
		users = users[:1]
	}
	for _, node := range users {
		// Airtime rounds up, and frames that share a nanosecond are no fault.
		need := max(0, n.Nodes[node].Rate.Airtime(f.Size())-1)
		if c := o.checks.radio; !c.Holds(o.radios.idle[node].book(f.Queued, o.now.Add(-n.Link.Latency), need)) {
			c.Fail(node, "had no time on its radio for the %d bytes that %s sent to %s from %v on", f.Size(), o.Name(from), o.Name(to), f.Queued)
		}
	}
}

// idleTime is the time of one radio that no frame has needed so far. It knows nothing of shares. Frames come in the
// order of their ends, and each takes the earliest time after it was queued; if any schedule fits them all, this one does.
type idleTime struct {
	gaps  []gap
	known schemes.Time
}

type gap struct{ from, to schemes.Time }

// maxGaps bounds the memory. Older gaps are pushed together to a later time, which can only let more pass.
const maxGaps = 64

// book takes so much time between from and to, and reports whether there was enough.
func (t *idleTime) book(from, to schemes.Time, need time.Duration) bool {
	t.extend(to)
	first := len(t.gaps)
	for first > 0 && t.gaps[first-1].to > from {
		first--
	}
	if first < len(t.gaps) && t.gaps[first].from < from {
		t.gaps = slices.Insert(t.gaps, first, gap{t.gaps[first].from, from})
		first++
		t.gaps[first].from = from
	}
	used := first
	for used < len(t.gaps) && need > 0 {
		g := &t.gaps[used]
		taken := min(need, g.to.Sub(g.from))
		g.from, need = g.from.Add(taken), need-taken
		if g.from == g.to {
			used++
		}
	}
	t.gaps = slices.Delete(t.gaps, first, used)
	return need == 0
}

func (t *idleTime) extend(to schemes.Time) {
	if len(t.gaps) >= maxGaps {
		kept := &t.gaps[maxGaps/2]
		for _, g := range t.gaps[:maxGaps/2] {
			kept.from -= g.to - g.from
		}
		t.gaps = slices.Delete(t.gaps, 0, maxGaps/2)
	}
	switch last := len(t.gaps) - 1; {
	case to <= t.known:
		return
	case last >= 0 && t.gaps[last].to == t.known:
		t.gaps[last].to = to
	default:
		t.gaps = append(t.gaps, gap{t.known, to})
	}
	t.known = to
}
