package check

import (
	"cmp"
	"slices"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/internal/lists"
	"github.com/dtnemu/dtnemu/schemes/internal/witness"
	"github.com/dtnemu/dtnemu/schemes/ncl/internal/model"
)

// officeRules say who becomes backup and successor, and when a central node hands over (6.1 and 7.5).
type officeRules struct {
	reports, appoints, dismisses     *errand
	weighs, decides, yields, retires schemes.Duty
	picks, justified                 schemes.Check
}

type officeRecord struct {
	// recent holds the peers of the last contacts, and contacts counts all.
	recent   []schemes.NodeID
	contacts int
	// periodEnd is the true time of the next decision on migration, and deciding whether its draw comes next.
	periodEnd schemes.Time
	deciding  bool
	tenure
}

// tenure is the record of a node's time in office.
type tenure struct {
	neighbours map[schemes.NodeID]model.Status
	backup     schemes.NodeID
	unbacked   int
	migrating  bool
}

func newOfficeRules(a schemes.Audit) officeRules {
	return officeRules{
		reports:   newErrand(a, "ncl/backup", "send its status to a central node"),
		appoints:  newErrand(a, "ncl/backup", "appoint a backup"),
		dismisses: newErrand(a, "ncl/backup", "dismiss a node that takes itself for its backup"),
		weighs:    a.Duty("ncl/backup", "decide whether a peer is to be its backup"),
		picks:     a.Check("ncl/choice"),
		decides:   a.Duty("ncl/handover", "decide whether to migrate"),
		yields:    a.Duty("ncl/handover", "hand over, though it migrates or has two locations"),
		justified: a.Check("ncl/handover"),
		retires:   a.Duty("ncl/low-battery", "hand over, though its battery is low"),
	}
}

func (c *conduct) noteContact(peer schemes.NodeID) {
	c.contacts++
	c.recent = append(c.recent, peer)
	if len(c.recent) > model.RecentContacts {
		if !slices.Contains(c.recent[1:], c.recent[0]) {
			delete(c.neighbours, c.recent[0])
		}
		c.recent = c.recent[1:]
	}
	if c.roster.IsCentral(peer) {
		c.pinned = lists.With(c.pinned, peer)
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

func (c *conduct) officeChanged(previous model.Roster) {
	c.watches = slices.DeleteFunc(c.watches, func(w *watch) bool { return !c.roster.Has(w.Seat) })
	for p := range c.peers.InContact() {
		if !previous.IsCentral(p.ID) {
			c.oweStatus(p.ID)
		}
	}
	if !c.isCentral() {
		c.weighs.Met(witness.Own(c.id))
		c.tenure = tenure{backup: schemes.Nobody}
	}
}

func (c *conduct) oweStatus(peer schemes.NodeID) {
	if (c.params.Failover || c.params.MigrateProbability > 0) && c.roster.IsCentral(peer) {
		c.owe(c.reports, witness.ToPeer(c.id, peer))
	}
}

func (c *conduct) statusSent(to schemes.NodeID, m *model.Status) {
	c.did(c.reports, witness.ToPeer(c.id, to))
	if !c.picks.Holds(m.Metric == c.metric() && m.Battery == c.battery.Left && m.Low == c.isLow()) {
		c.picks.Fail(c.id, "tells %s another metric or battery than it has", c.audit.Name(to))
	}
	for _, id := range c.pinned {
		if !c.picks.Holds(c.weights.to(id) > 0) {
			c.picks.Fail(c.id, "has no path to %s, a central node that it has met", c.audit.Name(id))
		}
	}
	if !c.truthful.Holds(m.Watching == (c.watchOver(to) != nil)) {
		c.truthful.Fail(c.id, "is mistaken about whether it is the backup of %s", c.audit.Name(to))
	}
}

func (c *conduct) statusCame(from schemes.NodeID, m *model.Status) {
	if !c.isCentral() {
		return
	}
	if c.neighbours == nil {
		c.neighbours = map[schemes.NodeID]model.Status{}
	}
	c.neighbours[from] = *m
	c.oweHandover()
	if c.params.Failover {
		c.weighs.Owe(witness.Own(c.id), 0)
	}
}

// isFrequent reports whether a neighbour has at least half as many recent contacts as any other. Central nodes do not count.
func (c *conduct) isFrequent(id schemes.NodeID) bool {
	own := c.recentWith(id)
	for p := range c.peers.All() {
		if !c.roster.IsCentral(p.ID) && c.recentWith(p.ID) > 2*own {
			return false
		}
	}
	return !c.roster.IsCentral(id)
}

// beatsBackup needs a lead of 10% in battery, or of 50% in contacts, over a backup that is still frequent.
func (c *conduct) beatsBackup(id schemes.NodeID) bool {
	present, known := c.neighbours[c.backup]
	battery, toBeat := float64(c.neighbours[id].Battery), float64(present.Battery)
	byBattery := battery > 1.1*toBeat
	byContacts := 1.1*battery >= toBeat && 2*c.recentWith(id) > 3*c.recentWith(c.backup)
	return !known || !c.isFrequent(c.backup) || byBattery || byContacts
}

// weigh applies the rule of backups to a peer that has sent its status.
func (c *conduct) weigh(peer schemes.NodeID) {
	c.weighs.Met(witness.Own(c.id))
	if !c.picks.Holds(c.params.Failover && c.isCentral()) {
		c.picks.Fail(c.id, "looks for a backup, though it is no central node or failover is off")
	}
	anyWillDo := c.backup == schemes.Nobody && c.unbacked >= model.MaxUnbacked
	if anyWillDo || (c.isFrequent(peer) && c.beatsBackup(peer)) {
		c.backup = peer
	}
	switch {
	case c.backup == peer:
		for _, s := range c.roster.HeldBy(c.id) {
			c.owe(c.appoints, c.aboutNode(peer, s.Location))
		}
	case c.backup == schemes.Nobody:
		c.unbacked++
	case c.neighbours[peer].Watching:
		c.owe(c.dismisses, witness.ToPeer(c.id, peer))
	}
}

// successors ranks the neighbours that can serve by equation 13. Of equals, the lowest id is first.
func (c *conduct) successors() (ids []schemes.NodeID) {
	for id, s := range c.neighbours {
		if !s.Low && !c.roster.IsCentral(id) {
			ids = append(ids, id)
		}
	}
	score := func(id schemes.NodeID) float64 { return c.neighbours[id].Metric * c.weights.to(id) }
	slices.SortFunc(ids, func(a, b schemes.NodeID) int { return cmp.Or(cmp.Compare(score(b), score(a)), cmp.Compare(a, b)) })
	return ids[:min(len(ids), model.MaxSuccessors)]
}

func (c *conduct) appointmentSent(to schemes.NodeID, m *model.Appointment) {
	c.did(c.appoints, c.aboutNode(to, m.Seat.Location))
	if !c.picks.Holds(c.roster.Has(m.Seat) && slices.Equal(m.Successors, c.successors())) {
		c.picks.Fail(c.id, "appoints %s for a seat that it does not hold, or lists the wrong successors", c.audit.Name(to))
	}
}

func (c *conduct) oweDecision() {
	if c.params.MigrateProbability > 0 {
		period := c.params.MigratePeriod.Of(c.audit.Setup().Length)
		c.periodEnd = c.audit.Now().Add(period)
		c.decides.Owe(witness.Own(c.id), period)
	}
}

func (c *conduct) periodEnded() {
	if !c.justified.Holds(c.params.MigrateProbability > 0 && c.selected() && c.isPast(c.periodEnd)) {
		c.justified.Fail(c.id, "decides on migration before a period has ended")
	}
	c.deciding = c.isCentral()
	if c.deciding {
		c.decides.Owe(witness.Own(c.id), 0)
	} else {
		c.oweDecision()
	}
}

// drew keeps a draw for the answer or plan that follows, unless it is the decision on migration.
func (c *conduct) drew(f Drew) {
	c.draws = append(c.draws, f)
	if !c.deciding {
		return
	}
	c.deciding = false
	c.oweDecision()
	migrates := c.takeDraw(c.justified, c.params.MigrateProbability)
	if migrates {
		c.migrating = true
		c.oweHandover()
	}
}

// mustYield reports whether a central node migrates, or has two locations and has heard from the peers of most recent contacts.
func (c *conduct) mustYield() bool {
	if len(c.roster.HeldBy(c.id)) < 2 {
		return c.migrating
	}
	heard := 0
	for id := range c.neighbours {
		heard += c.recentWith(id)
	}
	return c.migrating || 2*heard >= len(c.recent)
}

func (c *conduct) isDrained() bool { return c.params.Failover && c.isLow() }

func (c *conduct) oweHandover() {
	if c.mustYield() && len(c.successors()) > 0 {
		c.yields.Owe(witness.Own(c.id), 0)
	}
	if c.isDrained() && len(c.successors()) > 0 {
		c.retires.Owe(witness.Own(c.id), 0)
	}
}

// checkHandover returns the successors of a node that gives up its last seat.
func (c *conduct) checkHandover(f Succeeded) []schemes.NodeID {
	c.yields.Met(witness.Own(c.id))
	c.retires.Met(witness.Own(c.id))
	held := c.roster.HeldBy(c.id)
	isLast := len(held) > 0 && f.Old == held[len(held)-1]
	if !c.justified.Holds(isLast && (c.mustYield() || c.isDrained())) {
		c.justified.Fail(c.id, "hands over to %s without cause, or another location than its last", c.audit.Name(f.Successor))
	}
	c.migrating = false
	return c.successors()
}

func (c *conduct) succeeded(f Succeeded) {
	var successors []schemes.NodeID
	if f.Suspected {
		successors = c.checkTakeover(f)
	} else {
		successors = c.checkHandover(f)
	}
	if !c.picks.Holds(len(successors) > 0 && f.Successor == successors[0]) {
		c.picks.Fail(c.id, "names %s, which is not the best successor that it knows to be running", c.audit.Name(f.Successor))
		return
	}
	next := model.Seat{Location: f.Old.Location, Central: f.Successor, Epoch: f.Old.Epoch + 1, Metric: f.Old.Metric}
	if c.params.Failover && f.Successor != c.id {
		c.watch(next, successors[1:])
	}
	c.learn(next)
}
