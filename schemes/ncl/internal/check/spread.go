package check

import (
	"cmp"
	"slices"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/internal/lists"
	"github.com/dtnemu/dtnemu/schemes/internal/witness"
	"github.com/dtnemu/dtnemu/schemes/ncl/internal/model"
	"github.com/dtnemu/dtnemu/schemes/wire"
)

// spreadRules say for which locations a node speaks, and which queries it spreads within them (5.2).
type spreadRules struct {
	presents, frees *errand
	considers       schemes.Duty
	spreads         schemes.Check
}

type spreadRecord struct {
	// locations holds those that the node had when it last tidied.
	locations []model.Location
	// spreading leaves out the queries whose deadline the node's clock has ever shown. They would give way before any other.
	spreading []*spreadQuery
}

type spreadQuery struct {
	schemes.Query
	location model.Location
	// had holds the peers that have been sent it, and the one that it came from.
	had []schemes.NodeID
	// served is whether its item has just been cached, so that an answer ends it.
	served bool
}

func newSpreadRules(a schemes.Audit) spreadRules {
	const name = "ncl/spreads"
	return spreadRules{
		presents:  newErrand(a, name, "say for which locations it caches"),
		frees:     newErrand(a, "ncl/exchange", "say that it is free for an exchange"),
		considers: a.Duty(name, "consider a query that was spread to it"),
		spreads:   a.Check(name),
	}
}

// nearness is the weight of the path to a location's central node.
func (c *conduct) nearness(l model.Location) float64 {
	if c.roster.Central(l) == c.id {
		return 1
	}
	return c.weights.to(c.roster.Central(l))
}

// trueLocations lists, in order, those that the node is central node of or caches for.
func (c *conduct) trueLocations() []model.Location {
	locations := c.roster.HeldBy(c.id).Locations()
	for _, h := range c.holdings {
		for _, l := range h.Locations {
			locations = lists.With(locations, l)
		}
	}
	slices.Sort(locations)
	return locations
}

func (c *conduct) tidied() {
	before := c.locations
	c.locations = c.trueLocations()
	if slices.ContainsFunc(c.locations, func(l model.Location) bool { return !slices.Contains(before, l) }) {
		for p := range c.peers.InContact() {
			c.owePresence(p.ID)
		}
	}
	c.seeks.Owe(witness.Own(c.id), 0)
}

func (c *conduct) checkLocations() {
	if !c.spreads.Holds(slices.Equal(c.locations, c.trueLocations())) {
		c.spreads.Fail(c.id, "has not noticed that it has joined or left a location")
	}
}

func (c *conduct) owePresence(peer schemes.NodeID) {
	if len(c.locations) > 0 {
		c.owe(c.presents, witness.ToPeer(c.id, peer))
	}
}

func (c *conduct) presenceSent(to schemes.NodeID, m *model.Presence) {
	if m.Free {
		c.did(c.frees, witness.ToPeer(c.id, to))
	} else {
		c.did(c.presents, witness.ToPeer(c.id, to))
	}
	if !c.spreads.Holds(slices.Equal(m.Locations, c.locations) && slices.Equal(m.Nearness, c.nearnessOnWire(c.locations))) {
		c.spreads.Fail(c.id, "tells %s other locations than its own, or other weights than those of its paths to them", c.audit.Name(to))
	}
}

func (c *conduct) nearnessOnWire(locations []model.Location) (weights wire.Floats) {
	for _, l := range locations {
		weights = append(weights, wire.Round(c.nearness(l)))
	}
	return weights
}

func (c *conduct) presenceCame(from *peer, m *model.Presence) {
	from.Notes.presence = *m
	if m.Free {
		from.Notes.pooled = false
	}
	c.seeks.Owe(witness.Own(c.id), 0)
}

func (c *conduct) missed(f Missed) {
	if f.Location != model.ToSource {
		c.spread(f.Query, f.Location, c.id)
	}
}

func (c *conduct) broadcastCame(m *model.Broadcast) {
	for i, id := range m.Requests {
		if c.live(m.Deadlines[i]) {
			c.considers.Owe(witness.OwnAbout(c.id, id), 0)
		}
	}
}

func (c *conduct) overheard(f Overheard) {
	if !c.answered[f.Query.ID] && slices.Contains(c.locations, f.Location) {
		c.spread(f.Query, f.Location, f.From)
	}
}

func (c *conduct) findSpread(id schemes.RequestID, l model.Location) *spreadQuery {
	for _, q := range c.spreading {
		if q.ID == id && q.location == l {
			return q
		}
	}
	return nil
}

// spread adds a query. Beyond broadcast_limit the earliest deadline gives way: of equals the newcomer, or else the first.
func (c *conduct) spread(q schemes.Query, l model.Location, from schemes.NodeID) {
	c.expireSpread()
	if !c.live(q.Deadline) || c.findSpread(q.ID, l) != nil {
		return
	}
	rivals := slices.DeleteFunc(slices.Clone(c.spreading), func(other *spreadQuery) bool { return other.location != l })
	if len(rivals) >= c.params.BroadcastLimit {
		earliest := slices.MinFunc(rivals, func(a, b *spreadQuery) int { return cmp.Compare(a.Deadline, b.Deadline) })
		if q.Deadline <= earliest.Deadline {
			return
		}
		c.spreading = lists.Without(c.spreading, earliest)
	}
	c.spreading = append(c.spreading, &spreadQuery{Query: q, location: l, had: []schemes.NodeID{from}})
}

func (c *conduct) expireSpread() {
	c.spreading = slices.DeleteFunc(c.spreading, func(q *spreadQuery) bool { return !c.live(q.Deadline) })
}

// serve has the node consider again the queries that it spreads for an item that it has just cached.
func (c *conduct) serve(item schemes.ItemID) {
	c.expireSpread()
	for _, q := range c.spreading {
		if q.Item == item {
			q.served = true
			c.considers.Owe(witness.OwnAbout(c.id, q.ID), 0)
		}
	}
	c.endServed()
}

func (c *conduct) endServed() {
	c.spreading = slices.DeleteFunc(c.spreading, func(q *spreadQuery) bool { return q.served && c.answered[q.ID] })
}

// goOnSpreading is for a query whose reply has found no room.
func (c *conduct) goOnSpreading(id schemes.RequestID) {
	for _, q := range c.spreading {
		if q.ID == id {
			q.served = false
		}
	}
}

func (q *spreadQuery) isDueTo(p *peer) bool {
	return slices.Contains(p.Notes.presence.Locations, q.location) && !slices.Contains(q.had, p.ID)
}

func (c *conduct) broadcastSent(to schemes.NodeID, m *model.Broadcast) {
	for i, l := range m.Locations {
		sent := m.Query(i)
		if !c.live(sent.Deadline) && sent.Deadline > c.clock() {
			continue // the clock has been set back
		}
		q := c.findSpread(sent.ID, l)
		due := q != nil && q.Query == sent && c.live(q.Deadline) && q.isDueTo(c.peers.Find(to))
		if !c.spreads.Holds(due) {
			c.spreads.Fail(c.id, "spreads a query for %s to %s, which is not to have it", c.name(sent.Item), c.audit.Name(to))
			return
		}
		q.had = append(q.had, to)
	}
}

func (c *conduct) checkSpread() {
	c.expireSpread()
	for _, q := range c.spreading {
		for p := range c.peers.InContact() {
			if !c.spreads.Holds(!q.isDueTo(p)) {
				c.spreads.Fail(c.id, "does not spread a query for %s to %s, which caches for its location", c.name(q.Item), c.audit.Name(p.ID))
			}
		}
	}
}
