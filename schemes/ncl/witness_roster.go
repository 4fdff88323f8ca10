package ncl

import (
	"slices"

	"github.com/dtnemu/dtnemu/schemes"
)

// rosterRules are those of selection, and of the news of central nodes.
type rosterRules struct {
	selects, notifies    schemes.Duty
	heeds, roles, enters schemes.Check
	// censuses holds what has reached the administrator, and announced its selection.
	censuses  []*census
	announced roster
}

type rosterRecord struct {
	// heard holds the seats of the notices that have come at this instant.
	heard []seat
	// changed is whether the roster has changed since selection.
	changed bool
	// told holds the peers that have been sent a notice at this instant, with its seats.
	told []toldRoster
	// entered is whether the node has sent its census or its metric, which it last did at enteredAt.
	entered   bool
	enteredAt schemes.Time
}

type toldRoster struct {
	peer  schemes.NodeID
	seats roster
}

func newRosterRules(a schemes.Audit) rosterRules {
	return rosterRules{
		selects: a.Duty("ncl/selects", "select the central nodes"), notifies: a.Duty("ncl/news", "send its roster"),
		heeds: a.Check("ncl/news"), roles: a.Check("ncl/roles"), enters: a.Check("ncl/selects"),
		censuses: make([]*census, a.Setup().Nodes),
	}
}

func (w *witness) nominated(node schemes.NodeID, c *conduct) {
	if !w.enters.Holds(!c.entered && c.roster == nil && w.params.Selection == distributed) {
		w.enters.Fail(node, "broadcasts its metric a second time, or where it is not to")
	}
	c.entered = true
}

// censusSent checks that a node reports its true counts, and again only when the answer is overdue.
func (w *witness) censusSent(node schemes.NodeID, c *conduct, m *census) {
	ok := c.roster == nil && (!c.entered || w.audit.Now().Sub(c.enteredAt) >= patience)
	ok = ok && len(m.Peers) == min(len(c.peers), w.params.TableSize) && len(m.Counts) == len(m.Peers)
	for i, id := range m.Peers {
		ok = ok && c.peer(id) != nil && c.peer(id).contacts == m.Counts[i]
	}
	c.entered, c.enteredAt = true, w.audit.Now()
	if !w.enters.Holds(ok) {
		w.enters.Fail(node, "sends a census that its contacts do not give, or that is not due")
	}
}

// announcementSent checks that the administrator selects by all the counts of the nodes that have reported, and tells each the same.
func (w *witness) announcementSent(m *announcement) {
	if w.announced == nil {
		graph := newContactGraph(len(w.censuses), w.params.Horizon.Seconds()/w.audit.Now().Seconds())
		var reported []schemes.NodeID
		for id, report := range w.censuses {
			if report == nil {
				continue
			}
			reported = append(reported, schemes.NodeID(id))
			for i, peer := range report.Peers {
				if w.censuses[peer] != nil {
					graph.add(schemes.NodeID(id), peer, report.Counts[i])
				}
			}
		}
		w.announced = graph.selectCentrals(reported, w.params.Centrals)
	}
	if !w.enters.Holds(slices.Equal(m.Seats, w.announced)) {
		w.enters.Fail(schemes.Administrator, "announces other central nodes than the reported counts give")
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
	if p := c.peer(to); !w.heeds.Holds(!p.agrees || !slices.Equal(m.Seats, p.agreed)) {
		w.heeds.Fail(from, "sends its roster to %s, which it knows to agree", w.audit.Name(to))
	}
	c.told = append(c.told, toldRoster{to, m.Seats})
}

func (w *witness) noticeCame(node schemes.NodeID, c *conduct, from *acquaintance, m *notice) {
	from.agreed, from.agrees = m.Seats, false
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
