package check

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/internal/lists"
	"github.com/dtnemu/dtnemu/schemes/internal/witness"
	"github.com/dtnemu/dtnemu/schemes/ncl/internal/model"
)

// newsRules say which roster a node has, and whom it tells.
type newsRules struct {
	notifies      *errand
	heeds, seated schemes.Check
	// unsettled is the true time at which a running node's roster last changed.
	unsettled schemes.Time
}

type newsRecord struct {
	// known is the roster that the node must have, and roster the last that it has reported, which is nil before selection.
	known, roster model.Roster
	// common is whether every node has had it from the administrator, and reseated whether it has changed at this instant.
	common, reseated bool
	// pinned holds the central nodes that the node has met as such, and so must have a path to.
	pinned []schemes.NodeID
}

func newNewsRules(a schemes.Audit) newsRules {
	return newsRules{
		notifies: newErrand(a, "ncl/news", "send its roster"),
		heeds:    a.Check("ncl/news"),
		seated:   a.Check("ncl/roles"),
	}
}

func (c *conduct) selected() bool  { return c.roster != nil }
func (c *conduct) isCentral() bool { return c.roster.IsCentral(c.id) }

func bestFirst(a, b model.Seat) int {
	return cmp.Or(cmp.Compare(b.Metric, a.Metric), cmp.Compare(a.Location, b.Location))
}

func latestFirst(a, b model.Seat) int {
	return cmp.Or(cmp.Compare(b.Epoch, a.Epoch), cmp.Compare(a.Central, b.Central))
}

// learn keeps the best locations, each with its latest seat and highest metric. A change is news to every peer.
func (c *conduct) learn(seats ...model.Seat) {
	all := slices.Concat(c.known, seats)
	slices.SortFunc(all, latestFirst)
	var next model.Roster
	for _, s := range all {
		if i := next.Index(s.Location); i >= 0 {
			next[i].Metric = max(next[i].Metric, s.Metric)
		} else {
			next = append(next, s)
		}
	}
	slices.SortFunc(next, bestFirst)
	next = next[:min(len(next), c.params.Centrals)]
	if slices.Equal(next, c.known) {
		return
	}
	c.known = next
	c.common = false
	for p := range c.peers.All() {
		p.Notes.agrees, p.Notes.notified = false, false
		if p.Open {
			c.oweNotice(p)
		}
	}
}

func (c *conduct) oweNews(p *peer) {
	if len(c.known) > 0 && !c.common && !p.Notes.agrees {
		c.oweNotice(p)
	}
}

func (c *conduct) oweNotice(p *peer) {
	if !p.Notes.notified {
		p.Notes.notified = true
		c.owe(c.notifies, witness.ToPeer(c.id, p.ID))
	}
}

func (c *conduct) noticeCame(from *peer, m *model.Notice) {
	seats := slices.Clone(m.Seats)
	if c.selected() && c.params.Selection == model.Distributed && !c.params.Correction {
		seats = slices.DeleteFunc(seats, func(s model.Seat) bool { return !c.known.Lists(s.Location) })
	}
	c.learn(seats...)
	if m.Selected && !c.selected() {
		c.prompt()
	}
	c.oweNotice(from)
	from.Notes.agrees = slices.Equal(c.known, m.Seats)
}

func (c *conduct) noticeSent(to schemes.NodeID, m *model.Notice) {
	c.did(c.notifies, witness.ToPeer(c.id, to))
	c.checkSeats(m.Seats)
	if !c.heeds.Holds(m.Selected == c.selected()) {
		c.heeds.Fail(c.id, "is mistaken about whether it has selected")
	}
}

func (c *conduct) checkSeats(seats model.Roster) {
	if !c.heeds.Holds(len(seats) > 0 && slices.Equal(seats, c.known)) {
		c.heeds.Fail(c.id, "has the seats %s, where what it has heard gives %s", c.describe(seats), c.describe(c.known))
	}
}

func (n *network) describe(r model.Roster) string {
	var seats []string
	for _, s := range r {
		seats = append(seats, fmt.Sprintf("%s for %s in epoch %d", n.audit.Name(s.Central), n.audit.Name(s.Location), s.Epoch))
	}
	return "[" + strings.Join(seats, ", ") + "]"
}

// chose makes due what follows from a new roster.
func (c *conduct) chose(seats model.Roster) {
	c.checkSeats(seats)
	previous := c.roster
	c.roster = seats
	c.reseated = true
	c.unsettled = c.audit.Now()
	c.pinned = slices.DeleteFunc(c.pinned, func(id schemes.NodeID) bool { return !seats.IsCentral(id) })
	if previous == nil {
		c.selectionEnded()
		c.oweDecision()
	}
	c.turn(previous)
	c.unsettleHoldings(previous)
	c.officeChanged(previous)
}

func (c *conduct) roleChanged(f schemes.RoleChange) {
	c.roles = lists.Without(c.roles, f.Role)
	if f.Held {
		c.roles = append(c.roles, f.Role)
	}
	if f.Role == model.RoleResting {
		c.rests.Met(witness.Own(c.id))
	}
}

// checkRoster checks that the node has taken up the news of this instant, and plays the roles that follow.
func (c *conduct) checkRoster() {
	if c.selected() {
		c.checkSeats(c.roster)
	}
	if !c.seated.Holds(c.plays(model.RoleCentral) == c.isCentral() && c.plays(model.RoleBackup) == (len(c.watches) > 0)) {
		c.seated.Fail(c.id, "does not play the roles that its roster and appointments give it")
	}
}
