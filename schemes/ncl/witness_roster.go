package ncl

import (
	"slices"

	"github.com/dtnemu/dtnemu/schemes"
)

// rosterRules are those of selection, and of the news of central nodes.
type rosterRules struct {
	selects, notifies schemes.Duty
	heeds, roles      schemes.Check
}

type rosterRecord struct {
	// heard holds the seats of the notices that have come at this instant.
	heard []seat
	// changed is whether the roster has changed since selection.
	changed bool
	// told holds the peers that have been sent a notice at this instant, with its seats.
	told []toldRoster
}

type toldRoster struct {
	peer  schemes.NodeID
	seats roster
}

func newRosterRules(a schemes.Audit) rosterRules {
	return rosterRules{
		selects: a.Duty("ncl/selects", "select the central nodes"), notifies: a.Duty("ncl/news", "send its roster"),
		heeds: a.Check("ncl/news"), roles: a.Check("ncl/roles"),
	}
}

func (w *witness) greetWithRoster(node schemes.NodeID, c *conduct, p *acquaintance) {
	if (c.changed || w.params.Selection == distributed) && !slices.Equal(p.agreed, c.roster) {
		w.notifies.Owe(toPeer(node, p.id), 0)
	}
}

func (w *witness) rosterChanged(node schemes.NodeID, c *conduct, previous roster) {
	w.selects.Met(toPeer(node, schemes.Nobody))
	if size := len(c.roster); !w.heeds.Holds(size > 0 && size <= w.params.Centrals) {
		w.heeds.Fail(node, "has %d locations, of at most %d", size, w.params.Centrals)
	}
	if previous == nil {
		return
	}
	c.changed = true
	for _, s := range c.roster {
		if fixed := w.params.Selection == distributed && !w.params.Correction; fixed && !w.heeds.Holds(previous.index(s.Location) >= 0) {
			w.heeds.Fail(node, "took in the location %s, though correction is off", w.audit.Name(s.Location))
		}
	}
	// The news goes out just before the node reports its new roster.
	for _, p := range c.peers {
		sent := slices.ContainsFunc(c.told, func(t toldRoster) bool { return t.peer == p.id && slices.Equal(t.seats, c.roster) })
		if p.open && !sent {
			w.notifies.Owe(toPeer(node, p.id), 0)
		}
	}
}

func (w *witness) noticeSent(from, to schemes.NodeID, c *conduct, m *notice) {
	w.notifies.Met(toPeer(from, to))
	c.told = append(c.told, toldRoster{to, m.Seats})
}

func (w *witness) noticeCame(node schemes.NodeID, c *conduct, from *acquaintance, m *notice) {
	from.agreed = m.Seats
	if c.roster != nil || m.Selected {
		c.heard = append(c.heard, m.Seats...)
	}
	if c.roster == nil && m.Selected {
		w.selects.Owe(toPeer(node, schemes.Nobody), 0)
	}
}

// checkRoster checks that the node has taken up the news of this instant, and plays the role that its roster gives it.
func (w *witness) checkRoster(node schemes.NodeID, c *conduct) {
	for _, s := range c.heard {
		ok := true
		if i := c.roster.index(s.Location); i >= 0 {
			own := c.roster[i]
			ok = own.Epoch > s.Epoch || (own.Epoch == s.Epoch && own.Central <= s.Central)
		} else if len(c.roster) > 0 && (w.params.Selection == global || w.params.Correction) {
			ok = len(c.roster) == w.params.Centrals && c.roster[len(c.roster)-1].Metric >= s.Metric
		}
		if !w.heeds.Holds(ok) {
			w.heeds.Fail(node, "ignores the news that %s is a central node in epoch %d", w.audit.Name(s.Central), s.Epoch)
		}
	}
	c.heard, c.told = c.heard[:0], c.told[:0]
	if central := slices.Contains(c.roles, roleCentral); !w.roles.Holds(central == c.roster.isCentral(node)) {
		w.roles.Fail(node, "does not play the role that its roster gives it")
	}
}
