package refresh

import (
	"slices"
	"time"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/units"
	"github.com/dtnemu/dtnemu/traces"
)

// refreshChecks are the rules of the refresh workload, which hold for every scheme.
type refreshChecks struct {
	order, base, contactTime, served, lifetime schemes.Check
}

func newRefreshChecks(w schemes.World) refreshChecks {
	return refreshChecks{
		order: w.Check("refresh/version-order"), base: w.Check("refresh/update-fits"), contactTime: w.Check("refresh/contact-time"),
		served: w.Check("refresh/unexpired-copy"), lifetime: w.Check("refresh/lifetime"),
	}
}

// usable reports whether the node has its copy. One that it has just evicted to make room for the next counts.
func (r *refreshPlayer) usable(node schemes.NodeID, h *holder) bool {
	return (h.held || (!h.crashed && h.dropped == r.Now())) && h.copy.Expires > r.Clock(node)
}

func (r *refreshPlayer) justArrived(h *holder, k schemes.Key) bool {
	return h.arrivedAt == r.Now() && slices.Contains(h.arrived, k)
}

// canApply reports whether the node has a copy, and the update from that copy's version to the given one.
func (r *refreshPlayer) canApply(node schemes.NodeID, h *holder, to schemes.Version) bool {
	update := schemes.Key{Item: h.copy.Item, Part: schemes.UpdatePart(h.version(), to)}
	return r.usable(node, h) && (r.justArrived(h, update) || r.Holds(node, update) != 0)
}

func (r *refreshPlayer) Derives(node schemes.NodeID, d schemes.Data) bool {
	f := r.byID[d.Item]
	from, to := d.Part.Versions()
	if f == nil || from >= to || len(d.Body) > 0 {
		return false
	}
	if c := r.checks.order; !c.Holds(to <= f.latest()) {
		c.Fail(node, "made %s, but the source is at version %d", r.KeyName(d.Key), f.latest())
		return false
	}
	h, size := f.holder(node), f.Size
	switch {
	case from != 0:
		size = f.UpdateSize
		if c := r.checks.served; !c.Holds(r.usable(node, h) && h.version() == to) {
			c.Fail(node, "made %s without an unexpired copy of version %d", r.KeyName(d.Key), to)
			return false
		}
	case r.justArrived(h, d.Key):
	case h.version() == to:
		return false // only a refresh can change a copy's expiry
	default:
		if c := r.checks.base; !c.Holds(r.canApply(node, h, to)) {
			c.Fail(node, "made %s without an unexpired copy and the update for that copy's version; its last was %d", r.KeyName(d.Key), h.version())
			return false
		}
	}
	return d.Size == size && d.Created == f.issued[to-1]
}

func (r *refreshPlayer) Arrived(node, _ schemes.NodeID, d schemes.Data) {
	f := r.byID[d.Item]
	if f == nil {
		return // its sender has failed the custody check
	}
	h := f.holder(node)
	if h.arrivedAt != r.Now() {
		h.arrived, h.arrivedAt = h.arrived[:0], r.Now()
	}
	h.arrived = append(h.arrived, d.Key)
	if from, to := d.Part.Versions(); from != 0 {
		r.checkContactTime(node, f, to, d.Key)
	}
}

// checkContactTime holds an update against the trace itself, whatever bytes were counted: the node
// must have spent the transfer time with peers that by then had something of that version or later.
func (r *refreshPlayer) checkContactTime(node schemes.NodeID, f *feed, to schemes.Version, k schemes.Key) {
	need := r.fastest.Airtime(f.UpdateSize)
	had := r.log.together(node, r.Now(), need, func(peer schemes.NodeID) schemes.Time {
		if h := f.holders[peer]; h != nil && int(to) <= len(h.able) {
			return h.able[to-1]
		}
		return units.Never
	})
	if c := r.checks.contactTime; !c.Holds(had >= need) {
		c.Fail(node, "got %s after %s of contact with nodes that could send it, but it needs %s",
			r.KeyName(k), units.FormatDuration(had), units.FormatDuration(need))
	}
}

func (r *refreshPlayer) Stored(node schemes.NodeID, d schemes.Data, _, after schemes.Area) {
	f := r.byID[d.Item]
	if f == nil {
		return
	}
	h := f.holder(node)
	from, to := d.Part.Versions()
	for after != 0 && len(h.able) < int(min(to, f.latest())) {
		h.able = append(h.able, r.Now())
	}
	if from != 0 {
		return
	}
	r.credit(f, h)
	switch {
	case after&(schemes.Own|schemes.Cache) != 0:
		r.cached(node, f, h, d, after)
	case h.held && d.Key == h.copy.Key:
		h.held, h.dropped = false, r.Now()
	}
}

func (r *refreshPlayer) cached(node schemes.NodeID, f *feed, h *holder, d schemes.Data, areas schemes.Area) {
	_, to := d.Part.Versions()
	if c := r.checks.order; !c.Holds(to >= h.version() || h.crashed) {
		c.Fail(node, "went back to %s from version %d", r.KeyName(d.Key), h.version())
	}
	same := d.Key == h.copy.Key && d.Expires == h.copy.Expires && (h.held || h.crashed)
	byUpdate := !same && r.canApply(node, h, to)
	left := d.Expires.Sub(r.Clock(node))
	if c := r.checks.lifetime; !same && areas&schemes.Own == 0 && !c.Holds(left <= f.Lifetime) {
		c.Fail(node, "cached %s for longer than the lifetime of %s", r.KeyName(d.Key), units.FormatDuration(f.Lifetime))
	}
	h.copy, h.held, h.crashed, h.until = d, true, false, r.Now().Add(left)
	switch {
	case byUpdate:
		r.refreshed(h)
	case !same:
		h.due = nil // they were for a copy that is gone, and stay unanswered
	}
}

func (r *refreshPlayer) Crashed(node schemes.NodeID) {
	for _, f := range r.feeds {
		if h := f.holders[node]; h != nil {
			r.credit(f, h)
			if !h.held && !h.crashed {
				h.until = 0
			}
			h.crashed, h.arrived = true, nil
		}
	}
}

// contactLog finds a node's contacts in the trace.
type contactLog struct {
	contacts []traces.Contact
	// begun lists, for each node, the places of its contacts among the first next.
	begun [][]int32
	next  int
}

func newContactLog(trace *traces.Trace) contactLog {
	return contactLog{contacts: trace.Contacts, begun: make([][]int32, len(trace.Names))}
}

// together sums a node's contact time until now with each peer since a time of that peer's. It stops at enough.
func (l *contactLog) together(node schemes.NodeID, now schemes.Time, enough time.Duration, since func(schemes.NodeID) schemes.Time) time.Duration {
	for ; l.next < len(l.contacts) && schemes.Time(l.contacts[l.next].Start) < now; l.next++ {
		c := l.contacts[l.next]
		l.begun[c.A], l.begun[c.B] = append(l.begun[c.A], int32(l.next)), append(l.begun[c.B], int32(l.next))
	}
	var sum time.Duration
	for _, i := range slices.Backward(l.begun[node]) {
		c := l.contacts[i]
		peer := schemes.NodeID(c.A+c.B) - node
		sum += max(0, min(schemes.Time(c.End), now).Sub(max(schemes.Time(c.Start), since(peer))))
		if sum >= enough {
			break
		}
	}
	return sum
}
