package ncl

import (
	"cmp"
	"slices"
	"time"

	"github.com/dtnemu/dtnemu/schemes"
)

// lowBattery is told when a node's battery has fallen below low_battery.
type lowBattery struct{}

// officeRules are those of backups, handover and takeover.
type officeRules struct {
	reports, appoints, dismisses, probes, sights, handsOver schemes.Duty
	truthful, waits                                         schemes.Check
}

type officeRecord struct {
	// watching holds the seats that the node is backup of, and since when it was last appointed for each location.
	watching []seat
	since    map[location]schemes.Time
	// sighted holds the latest time at which the node has been told that a central node was seen.
	sighted map[schemes.NodeID]schemes.Time
	// backups holds the last node that a central node has appointed, and statuses counts those that have come before the first.
	backups  []schemes.NodeID
	statuses int
	low      bool
}

func newOfficeRules(a schemes.Audit) officeRules {
	return officeRules{
		reports: a.Duty("ncl/backup", "send its status to a central node"), appoints: a.Duty("ncl/backup", "appoint a backup"),
		dismisses: a.Duty("ncl/backup", "dismiss or appoint a node that takes itself for its backup"),
		probes:    a.Duty("ncl/suspicion", "ask when its central node was last seen"), sights: a.Duty("ncl/suspicion", "answer a probe"),
		handsOver: a.Duty("ncl/low-battery", "hand over, though its battery is low"),
		truthful:  a.Check("ncl/suspicion"), waits: a.Check("ncl/suspicion"),
	}
}

func (w *witness) oweStatus(node schemes.NodeID, c *conduct, peer schemes.NodeID) {
	if (w.params.Failover || w.params.MigrateProbability > 0) && c.roster.isCentral(peer) {
		w.reports.Owe(toPeer(node, peer), 0)
	}
}

func aboutCentral(node, peer, central schemes.NodeID) schemes.Obligation {
	return schemes.Obligation{Node: node, Peer: peer, About: uint64(central)}
}

func (w *witness) greetOffice(node schemes.NodeID, c *conduct, peer schemes.NodeID) {
	w.oweStatus(node, c, peer)
	for _, s := range c.watching {
		if !c.inContact(s.Central) {
			w.probes.Owe(aboutCentral(node, peer, s.Central), 0)
		}
	}
}

func (w *witness) officeChanged(node schemes.NodeID, c *conduct, previous roster) {
	c.watching = slices.DeleteFunc(c.watching, func(s seat) bool { return !c.roster.has(s) })
	for _, p := range c.peers {
		if p.open && !previous.isCentral(p.id) {
			w.oweStatus(node, c, p.id)
		}
		if !c.roster.isCentral(node) {
			w.appoints.Met(toPeer(node, p.id))
			w.dismisses.Met(toPeer(node, p.id))
		}
	}
	if !c.roster.isCentral(node) {
		c.backups, c.statuses = nil, 0
		c.neighbours, c.backup, c.unbacked, c.migrating = nil, schemes.Nobody, 0, false
	}
}

func (w *witness) watch(c *conduct, s seat) {
	c.watching = append(slices.DeleteFunc(c.watching, func(old seat) bool { return old.Location == s.Location }), s)
	if c.since == nil {
		c.since = map[location]schemes.Time{}
	}
	c.since[s.Location] = w.audit.Now()
	w.beginVigil(c, s)
}

func (w *witness) succeeded(node schemes.NodeID, c *conduct, f succeeded) {
	w.handsOver.Met(toPeer(node, schemes.Nobody))
	if f.Suspected {
		w.checkTakeover(node, c, f)
	} else {
		w.checkHandover(node, c, f)
	}
	if f.Suspected && w.audit.Steady(node) {
		seen := max(c.since[f.Old.Location], c.sighted[f.Old.Central])
		if p := c.peer(f.Old.Central); p != nil && p.open {
			seen = w.audit.Now()
		} else if p != nil {
			seen = max(seen, p.parted)
		}
		limit := cmp.Or(w.params.SuspectAfter.Of(w.audit.Setup().Length), patience)
		if silence := w.audit.Now().Sub(seen); !w.waits.Holds(silence >= limit) {
			w.waits.Fail(node, "took over from %s after a silence of only %v", w.audit.Name(f.Old.Central), silence.Round(time.Second))
		}
	}
	if next := (seat{f.Old.Location, f.Successor, f.Old.Epoch + 1, f.Old.Metric}); w.params.Failover && f.Successor != node {
		w.watch(c, next)
	}
}

func (w *witness) officeSent(from, to schemes.NodeID, c *conduct, message schemes.Message) {
	switch m := message.(type) {
	case *status:
		w.reports.Met(toPeer(from, to))
		if !w.picks.Holds(m.Metric > 0 && (m.Low || !c.low)) {
			w.picks.Fail(from, "tells a central node in contact that it reaches nobody, or hides a low battery")
		}
		if watching := slices.ContainsFunc(c.watching, func(s seat) bool { return s.Central == to }); !w.truthful.Holds(m.Watching == watching) {
			w.truthful.Fail(from, "is mistaken about whether it is the backup of %s", w.audit.Name(to))
		}
	case *appointment:
		c.backups = []schemes.NodeID{to}
		w.checkAppointment(from, to, c, m)
		w.appoints.Met(toPeer(from, to))
		w.dismisses.Met(toPeer(from, to))
		if !w.truthful.Holds(w.params.Failover && m.Seat.Central == from && c.roster.has(m.Seat)) {
			w.truthful.Fail(from, "appointed a backup for a seat that it does not hold")
		}
	case *dismissal:
		w.dismisses.Met(toPeer(from, to))
		if !w.truthful.Holds(len(c.backups) > 0 && c.backups[0] != to) {
			w.truthful.Fail(from, "dismissed %s, and has no other backup", w.audit.Name(to))
		}
	case *probe:
		w.probes.Met(aboutCentral(from, to, m.Central))
	case *sighting:
		w.sights.Met(aboutCentral(from, to, m.Central))
		w.checkSighting(from, c, m)
	}
}

func (w *witness) checkSighting(node schemes.NodeID, c *conduct, m *sighting) {
	p, ago := c.peer(m.Central), time.Duration(0)
	if p != nil && !p.open {
		ago = w.audit.Now().Sub(p.parted)
	}
	if seen := p != nil || m.Central == node; !w.truthful.Holds(m.Seen == seen && (m.Ago == ago || !w.audit.Steady(node))) {
		w.truthful.Fail(node, "is mistaken about when it last saw %s", w.audit.Name(m.Central))
	}
}

func (w *witness) officeCame(node, from schemes.NodeID, c *conduct, message schemes.Message) {
	switch m := message.(type) {
	case *status:
		w.noteStatus(node, from, c, m)
		w.statusCame(node, from, c, m)
	case *appointment:
		if c.roster.has(m.Seat) {
			w.watch(c, m.Seat)
			c.vigils[m.Seat.Location].successors, c.vigils[m.Seat.Location].appointed = m.Successors, true
		}
	case *dismissal:
		c.watching = slices.DeleteFunc(c.watching, func(s seat) bool { return s.Central == from })
	case *probe:
		w.sights.Owe(aboutCentral(node, from, m.Central), 0)
	case *sighting:
		w.countSilence(node, c, m)
		// A node that watches two seats of one central node credits a sighting only to the first.
		if len(c.watching) == 1 && c.watching[0].Central == m.Central && m.Seen {
			if c.sighted == nil {
				c.sighted = map[schemes.NodeID]schemes.Time{}
			}
			c.sighted[m.Central] = max(c.sighted[m.Central], w.audit.Now().Add(-m.Ago))
		} else if len(c.watching) != 1 {
			clear(c.sighted)
		}
	}
}

func (w *witness) statusCame(node, from schemes.NodeID, c *conduct, m *status) {
	if !w.params.Failover || !c.roster.isCentral(node) {
		return
	}
	if c.low && !m.Low && !c.roster.isCentral(from) {
		w.handsOver.Owe(toPeer(node, schemes.Nobody), 0)
	}
	c.statuses++
	if slices.Contains(c.backups, from) || (len(c.backups) == 0 && c.statuses > maxUnbacked) {
		w.appoints.Owe(toPeer(node, from), 0)
	} else if len(c.backups) > 0 && m.Watching {
		w.dismisses.Owe(toPeer(node, from), 0)
	}
}
