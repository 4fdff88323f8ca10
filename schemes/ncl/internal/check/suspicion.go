package check

import (
	"cmp"
	"slices"
	"time"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/internal/lists"
	"github.com/dtnemu/dtnemu/schemes/internal/witness"
	"github.com/dtnemu/dtnemu/schemes/ncl/internal/model"
)

// suspicionRules say when a backup takes over.
type suspicionRules struct {
	probes, sights *errand
	takesOver      schemes.Duty
	truthful       schemes.Check
}

// watch is a backup's count towards a takeover.
type watch struct {
	model.Seat
	successors []schemes.NodeID
	limit      time.Duration
	seen       schemes.Time
	// answers holds the times of the sightings that have come since, and due whether their gaps have reached the limit.
	answers []schemes.Time
	due     bool
}

func newSuspicionRules(a schemes.Audit) suspicionRules {
	const name = "ncl/suspicion"
	return suspicionRules{
		probes:    newErrand(a, name, "ask when its central node was last seen"),
		sights:    newErrand(a, name, "answer a probe"),
		takesOver: a.Duty(name, "take over, though the silence has reached its limit"),
		truthful:  a.Check(name),
	}
}

func (c *conduct) watchOver(central schemes.NodeID) *watch {
	if i := slices.IndexFunc(c.watches, func(w *watch) bool { return w.Central == central }); i >= 0 {
		return c.watches[i]
	}
	return nil
}

func (c *conduct) appointmentCame(m *model.Appointment) {
	if c.known.Has(m.Seat) {
		c.watch(m.Seat, m.Successors)
	}
}

func (c *conduct) dismissalCame(from schemes.NodeID) {
	c.watches = slices.DeleteFunc(c.watches, func(w *watch) bool { return w.Central == from })
}

// watch sets the limit to suspect_after, or else to three mean times between the node's meetings with the central node.
func (c *conduct) watch(s model.Seat, successors []schemes.NodeID) {
	meetings := 1
	if p := c.peers.Find(s.Central); p != nil {
		meetings = p.Contacts
	}
	usual := max(model.Patience, c.clock().Sub(c.started)/time.Duration(meetings)*model.MissedMeetings)
	limit := cmp.Or(c.params.SuspectAfter.Of(c.audit.Setup().Length), usual)
	c.watches = slices.DeleteFunc(c.watches, func(w *watch) bool { return w.Location == s.Location })
	c.watches = append(c.watches, &watch{Seat: s, successors: successors, limit: limit, seen: c.clock()})
}

func (c *conduct) checkLimit(f Watching) {
	if !c.truthful.Holds(slices.ContainsFunc(c.watches, func(w *watch) bool { return w.Location == f.Location && w.limit == f.Limit })) {
		c.truthful.Fail(c.id, "would wait for a silence of %v, which its meetings do not give", f.Limit)
	}
}

func (c *conduct) oweProbes(peer schemes.NodeID) {
	for _, w := range c.watches {
		if !c.inContact(w.Central) {
			c.owe(c.probes, c.aboutNode(peer, w.Central))
		}
	}
}

// lastSeen is never in the future, even on a clock that has been set back.
func (c *conduct) lastSeen(id schemes.NodeID) (at schemes.Time) {
	if id == c.id || c.inContact(id) {
		return c.clock()
	}
	if p := c.peers.Find(id); p != nil {
		at = p.Parted
	}
	return min(at, c.clock())
}

func (c *conduct) sightingSent(to schemes.NodeID, m *model.Sighting) {
	c.did(c.sights, c.aboutNode(to, m.Central))
	want := model.Sighting{Central: m.Central}
	if m.Central == c.id || c.peers.Find(m.Central) != nil {
		want.Seen = true
		want.Ago = c.clock().Sub(c.lastSeen(m.Central))
	}
	if !c.truthful.Holds(*m == want) {
		c.truthful.Fail(c.id, "is mistaken about when it last saw %s", c.audit.Name(m.Central))
	}
}

// sightingCame adds up the gaps between the answers since the central node was last seen.
func (c *conduct) sightingCame(m *model.Sighting) {
	w := c.watchOver(m.Central)
	if w == nil {
		return
	}
	now := c.clock()
	w.seen = max(min(w.seen, now), c.lastSeen(m.Central))
	if m.Seen {
		w.seen = max(w.seen, now.Add(-m.Ago))
	}
	w.answers = slices.DeleteFunc(append(w.answers, now), func(at schemes.Time) bool { return at <= w.seen })
	meanGap := now.Sub(c.started) / time.Duration(c.contacts)
	most := min(max(meanGap, w.limit/model.BusyContacts), w.limit/model.RareContacts) + 1
	var silence time.Duration
	previous := w.seen
	for _, at := range w.answers {
		silence += min(most, max(0, at.Sub(previous)))
		previous = at
	}
	w.due = silence >= w.limit
	if w.due {
		c.takesOver.Owe(witness.Own(c.id), 0)
	}
}

// checkTakeover returns the successors that a backup has met in the silence, and then the backup itself.
func (c *conduct) checkTakeover(f Succeeded) (successors []schemes.NodeID) {
	c.takesOver.Met(witness.Own(c.id))
	w := c.watchOver(f.Old.Central)
	if !c.truthful.Holds(w != nil && w.Seat == f.Old && w.due) {
		c.truthful.Fail(c.id, "took over from %s before the gaps between its contacts had added up to the limit", c.audit.Name(f.Old.Central))
		return nil
	}
	for _, id := range w.successors {
		if c.lastSeen(id) > w.answers[0] && !c.roster.IsCentral(id) {
			successors = append(successors, id)
		}
	}
	return lists.With(successors, c.id)
}
