package ncl

import (
	"cmp"
	"slices"
	"time"

	"github.com/dtnemu/dtnemu/schemes"
)

type (
	// weighing is a central node about to decide whether the sender of a status is to be its backup.
	weighing struct{ peer schemes.NodeID }
	// periodEnded is the end of a migrate_period, and migrates the draw that has a central node hand over.
	periodEnded struct{}
	migrates    struct{}
)

// successionRules say who becomes backup and successor, and when a node hands over or takes over.
type successionRules struct {
	picks, justified           schemes.Check
	decides, yields, takesOver schemes.Duty
}

type successionRecord struct {
	started schemes.Time
	// recent holds the peers of the last contacts, and contacts counts all.
	recent   []schemes.NodeID
	contacts int
	// These are of the node's time in office.
	neighbours map[schemes.NodeID]status
	backup     schemes.NodeID
	unbacked   int
	migrating  bool
	// vigils has an entry for each seat that the node watches.
	vigils map[location]*vigil
}

// vigil is the count towards a takeover.
type vigil struct {
	limit time.Duration
	seen  schemes.Time
	// answers holds the times of the sightings that have come since.
	answers []schemes.Time
	// successors is known only from an appointment.
	successors []schemes.NodeID
	appointed  bool
	due        bool
}

func newSuccessionRules(a schemes.Audit) successionRules {
	return successionRules{
		picks: a.Check("ncl/choice"), justified: a.Check("ncl/handover"),
		decides: a.Duty("ncl/handover", "decide whether to migrate"), yields: a.Duty("ncl/handover", "hand over, though it migrates or has two locations"),
		takesOver: a.Duty("ncl/suspicion", "take over, though the silence has reached its limit"),
	}
}

func (c *conduct) noteContact(peer schemes.NodeID) {
	c.contacts++
	c.recent = append(c.recent, peer)
	if len(c.recent) > recentContacts {
		if !slices.Contains(c.recent[1:], c.recent[0]) {
			delete(c.neighbours, c.recent[0])
		}
		c.recent = c.recent[1:]
	}
}

func (c *conduct) recentWith(id schemes.NodeID) (count int) {
	for _, peer := range c.recent {
		if peer == id {
			count++
		}
	}
	return count
}

func (c *conduct) isFrequent(id schemes.NodeID) bool {
	own := c.recentWith(id)
	return !c.roster.isCentral(id) && !slices.ContainsFunc(c.peers, func(p *acquaintance) bool {
		return !c.roster.isCentral(p.id) && c.recentWith(p.id) > 2*own
	})
}

// weigh applies the rule of backups to a peer that has sent its status.
func (w *witness) weigh(node schemes.NodeID, c *conduct, peer schemes.NodeID) {
	present, known := c.neighbours[c.backup]
	battery, toBeat := float64(c.neighbours[peer].Battery), float64(present.Battery)
	leads := battery > 1.1*toBeat || (1.1*battery >= toBeat && 2*c.recentWith(peer) > 3*c.recentWith(c.backup))
	switch {
	case c.isFrequent(peer) && (!known || !c.isFrequent(c.backup) || leads), c.backup == schemes.Nobody && c.unbacked >= maxUnbacked:
		c.backup = peer
	case c.backup == schemes.Nobody:
		c.unbacked++
	}
	if c.backup == peer {
		w.appoints.Owe(toPeer(node, peer), 0)
	}
}

func (c *conduct) couldSucceed(id schemes.NodeID) bool {
	s, known := c.neighbours[id]
	return known && !s.Low && !c.roster.isCentral(id)
}

func (c *conduct) candidates() (count int) {
	for id := range c.neighbours {
		if c.couldSucceed(id) {
			count++
		}
	}
	return count
}

func (w *witness) checkAppointment(node, peer schemes.NodeID, c *conduct, m *appointment) {
	listed := len(m.Successors) == min(c.candidates(), maxSuccessors) && !slices.ContainsFunc(m.Successors, func(id schemes.NodeID) bool { return !c.couldSucceed(id) })
	if !w.picks.Holds(peer == c.backup && listed) {
		w.picks.Fail(node, "appoints %s, which the rule does not make its backup, or lists the wrong successors", w.audit.Name(peer))
	}
}

// mustYield reports whether a central node migrates, or has two locations and has heard from the peers of most recent contacts.
func (c *conduct) mustYield(node schemes.NodeID) bool {
	seats, heard := 0, 0
	for _, s := range c.roster {
		if s.Central == node {
			seats++
		}
	}
	for id := range c.neighbours {
		heard += c.recentWith(id)
	}
	return c.migrating || (seats > 1 && 2*heard >= len(c.recent))
}

func (w *witness) oweYield(node schemes.NodeID, c *conduct) {
	if c.mustYield(node) && c.candidates() > 0 {
		w.yields.Owe(toPeer(node, schemes.Nobody), 0)
	}
}

func (w *witness) noteStatus(node, from schemes.NodeID, c *conduct, m *status) {
	if c.roster.isCentral(node) {
		if c.neighbours == nil {
			c.neighbours = map[schemes.NodeID]status{}
		}
		c.neighbours[from] = *m
		w.oweYield(node, c)
	}
}

func (w *witness) oweDecision(node schemes.NodeID) {
	if w.params.MigrateProbability > 0 {
		w.decides.Owe(toPeer(node, schemes.Nobody), w.params.MigratePeriod.Of(w.audit.Setup().Length))
	}
}

func (w *witness) migrates(node schemes.NodeID, c *conduct) {
	c.migrating = true
	if !w.justified.Holds(c.roster.isCentral(node) && w.params.MigrateProbability > 0) {
		w.justified.Fail(node, "decides to migrate, though it is no central node or the chance is 0")
	}
	w.oweYield(node, c)
}

func (w *witness) checkHandover(node schemes.NodeID, c *conduct, f succeeded) {
	w.yields.Met(toPeer(node, schemes.Nobody))
	if !w.justified.Holds((c.mustYield(node) || (w.params.Failover && c.low)) && c.couldSucceed(f.Successor)) {
		w.justified.Fail(node, "hands over to %s without cause, or though that cannot be a successor", w.audit.Name(f.Successor))
	}
	c.migrating = false
}

// beginVigil sets the limit to suspect_after, or else to three mean times between the node's meetings with the central node.
func (w *witness) beginVigil(c *conduct, s seat) {
	meetings, now := 1, w.audit.Now()
	if p := c.peer(s.Central); p != nil {
		meetings = p.contacts
	}
	if c.vigils == nil {
		c.vigils = map[location]*vigil{}
	}
	usual := max(patience, now.Sub(c.started)/time.Duration(meetings)*missedMeetings)
	c.vigils[s.Location] = &vigil{limit: cmp.Or(w.params.SuspectAfter.Of(w.audit.Setup().Length), usual), seen: now}
}

func (w *witness) lastSeen(node schemes.NodeID, c *conduct, id schemes.NodeID) schemes.Time {
	switch p := c.peer(id); {
	case id == node || c.inContact(id):
		return w.audit.Now()
	case p != nil:
		return p.parted
	}
	return 0
}

// countSilence adds up the gaps between the answers since the central node was last seen.
func (w *witness) countSilence(node schemes.NodeID, c *conduct, m *sighting) {
	i := slices.IndexFunc(c.watching, func(s seat) bool { return s.Central == m.Central })
	if i < 0 || !w.audit.Steady(node) {
		return
	}
	v, now := c.vigils[c.watching[i].Location], w.audit.Now()
	v.seen = max(v.seen, w.lastSeen(node, c, m.Central))
	if m.Seen {
		v.seen = max(v.seen, now.Add(-m.Ago))
	}
	v.answers = slices.DeleteFunc(append(v.answers, now), func(at schemes.Time) bool { return at <= v.seen })
	most := min(max(now.Sub(c.started)/time.Duration(c.contacts), v.limit/busyContacts), v.limit/rareContacts) + 1
	silence, previous := time.Duration(0), v.seen
	for _, at := range v.answers {
		silence, previous = silence+min(most, at.Sub(previous)), at
	}
	v.due = silence >= v.limit
	if v.due {
		w.takesOver.Owe(toPeer(node, schemes.Nobody), 0)
	}
}

func (w *witness) checkTakeover(node schemes.NodeID, c *conduct, f succeeded) {
	w.takesOver.Met(toPeer(node, schemes.Nobody))
	if !w.audit.Steady(node) {
		return
	}
	v := c.vigils[f.Old.Location]
	if !w.waits.Holds(v != nil && v.due) {
		w.waits.Fail(node, "took over from %s before the gaps between its contacts had added up to the limit", w.audit.Name(f.Old.Central))
		return
	}
	want := node
	if i := slices.IndexFunc(v.successors, func(id schemes.NodeID) bool { return w.lastSeen(node, c, id) > v.answers[0] && !c.roster.isCentral(id) }); i >= 0 {
		want = v.successors[i]
	}
	if v.appointed && !w.picks.Holds(f.Successor == want) {
		w.picks.Fail(node, "names %s, and not %s, the best successor that it has met in the silence", w.audit.Name(f.Successor), w.audit.Name(want))
	}
}
