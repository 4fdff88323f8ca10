package check

import (
	"cmp"
	"slices"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/access"
	"github.com/dtnemu/dtnemu/schemes/internal/witness"
	"github.com/dtnemu/dtnemu/schemes/ncl/internal/model"
	"github.com/dtnemu/dtnemu/schemes/route"
	"github.com/dtnemu/dtnemu/schemes/transfer"
)

// travelRules say when queries and pushes set out, turn and stop (5.1, 5.2 and 6.2).
type travelRules struct {
	asks, pushes   *errand
	turns, stays   schemes.Duty
	aims, persists schemes.Check
	turned         func()
	// made holds the true time at which each item was published.
	made map[schemes.ItemID]schemes.Time
}

type travelRecord struct {
	own []schemes.Data
	// underway holds the queries and pushes that the node forwards, and strays those whose location has just left its roster.
	underway, strays []transfer.Parcel
	// mayStop holds the copies whose push has a reason to end at this instant.
	mayStop []locationCopy
}

func newTravelRules(a schemes.Audit) travelRules {
	return travelRules{
		asks:     newErrand(a, "ncl/to-each-location", "send a query to a location"),
		pushes:   newErrand(a, "ncl/to-each-location", "push an item to a location"),
		aims:     a.Check("ncl/to-each-location"),
		turns:    a.Duty("ncl/turns", "stop a query or push that is bound for a former central node"),
		turned:   a.Rarity("ncl/turned-under-way"),
		stays:    a.Duty("ncl/push-stays", "stop a push that the next relay has declined, or whose copy moves in an exchange"),
		persists: a.Check("ncl/push-stays"),
		made:     map[schemes.ItemID]schemes.Time{},
	}
}

func locationOf(p *transfer.Parcel) model.Location { return model.Location(p.Group) }

func sameParcel(a, b *transfer.Parcel) bool {
	sameContent := a.Purpose == b.Purpose && a.Request == b.Request && a.Data.Key == b.Data.Key
	return sameContent && a.Target == b.Target && a.Group == b.Group
}

// toStop names the obligation to stop a parcel.
func (c *conduct) toStop(p *transfer.Parcel) schemes.Obligation {
	o := about(c.id, uint64(p.Request)^uint64(p.Data.Item)<<13, locationOf(p))
	o.About ^= uint64(p.Target) << 12
	return o
}

func (c *conduct) isLive(p *transfer.Parcel) bool {
	if p.Purpose == transfer.Query {
		return c.live(p.Until)
	}
	return c.live(p.Data.Expires) && c.audit.Holds(c.id, p.Data.Key) != 0
}

// pushesOf lists the pushes under way of a location's copy.
func (c *conduct) pushesOf(k locationCopy) (pushes []*transfer.Parcel) {
	for i := range c.underway {
		if p := &c.underway[i]; p.Purpose == transfer.Push && copyOf(p) == k && c.isLive(p) {
			pushes = append(pushes, p)
		}
	}
	return pushes
}

func (c *conduct) published(d schemes.Data) {
	c.made[d.Item] = c.audit.Now()
	for _, s := range c.roster {
		c.owePush(d, s.Location)
	}
}

func (c *conduct) owePush(d schemes.Data, l model.Location) {
	if c.roster.Central(l) != c.id && c.live(d.Expires) {
		c.owe(c.pushes, about(c.id, d.Item, l))
	}
}

func (c *conduct) asked(q schemes.Query) {
	if c.audit.Holds(c.id, q.Item.Key()) != 0 {
		return
	}
	if !c.selected() {
		c.owe(c.asks, about(c.id, q.ID, model.ToSource))
	}
	for _, s := range c.roster {
		c.owe(c.asks, about(c.id, q.ID, s.Location))
	}
}

func (c *conduct) querySent(f access.Sent) {
	l := model.Location(f.Group)
	if c.live(f.Query.Deadline) {
		c.did(c.asks, about(c.id, f.Query.ID, l))
	} else {
		c.waive(c.asks, about(c.id, f.Query.ID, l))
	}
	target := f.Query.Item.Source()
	if l != model.ToSource {
		target = c.roster.Central(l)
	}
	if !c.aims.Holds(f.Target == target) {
		c.aims.Fail(c.id, "sent a query to %s, and not to %s", c.audit.Name(f.Target), c.audit.Name(target))
	}
}

// onwardTarget is where a push that has come here goes next: to the central node that this node knows, unless it has had too many hops.
func (c *conduct) onwardTarget(p *transfer.Parcel) schemes.NodeID {
	if c.roster.Lists(locationOf(p)) && p.Count+1 < model.MaxTurningHops {
		return c.roster.Central(locationOf(p))
	}
	return p.Target
}

func (c *conduct) began(f route.Began) {
	p := &f.Parcel
	if p.Purpose == transfer.Reply {
		c.replied(p, true)
		return
	}
	if p.Purpose == transfer.Push {
		c.pushBegan(p)
	}
	if !f.Twin {
		c.underway = append(c.underway, *p)
	}
}

func (c *conduct) pushBegan(p *transfer.Parcel) {
	if c.live(p.Data.Expires) {
		c.did(c.pushes, about(c.id, p.Data.Item, locationOf(p)))
	}
	want := transfer.Parcel{Target: c.roster.Central(locationOf(p))}
	if in := c.arriving; in != nil && in.Parcel.Purpose == transfer.Push {
		want = transfer.Parcel{Target: c.onwardTarget(&in.Parcel), Count: in.Parcel.Count + 1}
	}
	if !c.aims.Holds(p.Target == want.Target && p.Count == want.Count) {
		c.aims.Fail(c.id, "pushes %s to %s with %d hops, and not to %s with %d",
			c.name(p.Data.Item), c.audit.Name(p.Target), p.Count, c.audit.Name(want.Target), want.Count)
	}
}

func (c *conduct) pushOffered(f transfer.Offering) {
	p := &f.Parcel
	if !c.aims.Holds(f.Peer == p.Target || f.Peer != p.Data.Item.Source()) {
		c.aims.Fail(c.id, "pushes %s back to its source", c.name(p.Data.Item))
	}
}

// pushSettled applies section 5.1: a push that is declined stays where it is, unless that is the source.
func (c *conduct) pushSettled(f transfer.Settlement) {
	p := &f.Parcel
	replicated := c.params.Forwarding == route.Replicate && f.Peer != p.Target
	underway := slices.ContainsFunc(c.underway, func(other transfer.Parcel) bool { return sameParcel(&other, p) })
	switch {
	case f.Outcome == transfer.Taken && !replicated:
		c.mayStop = append(c.mayStop, copyOf(p))
		c.passOn(c.holding(p.Data.Item), f)
	case f.Outcome == transfer.Declined && underway && p.Data.Item.Source() != c.id:
		c.oweStop(c.stays, p)
	}
}

func (c *conduct) oweStop(duty schemes.Duty, p *transfer.Parcel) {
	duty.Owe(c.toStop(p), 0)
	c.mayStop = append(c.mayStop, copyOf(p))
}

func (c *conduct) ended(p *transfer.Parcel) {
	c.turns.Met(c.toStop(p))
	c.stays.Met(c.toStop(p))
	c.underway = slices.DeleteFunc(c.underway, func(other transfer.Parcel) bool { return sameParcel(&other, p) })
	if p.Purpose != transfer.Push {
		return
	}
	deleted := p.Data.Item.Source() != c.id && c.holding(p.Data.Item) == nil
	if !c.persists.Holds(deleted || !c.isLive(p) || slices.Contains(c.mayStop, copyOf(p))) {
		c.persists.Fail(c.id, "gave up the push of %s without cause", c.name(p.Data.Item))
	}
}

// turn makes due the drift of section 6.2, and the source's pushes to a location that lacks its items.
func (c *conduct) turn(previous model.Roster) {
	for i := range c.underway {
		p := &c.underway[i]
		switch l := locationOf(p); {
		case l == model.ToSource || !c.isLive(p):
		case previous.Lists(l) && !c.roster.Lists(l):
			c.strays = append(c.strays, *p)
			c.turns.Owe(witness.Own(c.id), 0)
		default:
			c.turnTo(p, l)
		}
	}
	for _, s := range c.roster {
		if !previous.Lists(s.Location) || previous.Central(s.Location) == c.id {
			for _, d := range c.own {
				c.owePush(d, s.Location)
			}
		}
	}
}

// turnTo aims a parcel at a location's central node. A push whose own location is off the roster only stops.
func (c *conduct) turnTo(p *transfer.Parcel, l model.Location) {
	if p.Target == c.roster.Central(l) {
		return
	}
	c.turned()
	c.oweStop(c.turns, p)
	if p.Purpose == transfer.Query {
		c.owe(c.asks, about(c.id, p.Request, l))
	} else if c.roster.Lists(locationOf(p)) {
		c.owePush(p.Data, l)
	}
}

// relocate gives the nearest location whatever has lost its own. Of equals, that is the first on the roster.
func (c *conduct) relocate() {
	nearest := slices.MaxFunc(c.roster.Locations(), func(a, b model.Location) int { return cmp.Compare(c.nearness(a), c.nearness(b)) })
	c.turns.Met(witness.Own(c.id))
	for i := range c.strays {
		c.turnTo(&c.strays[i], nearest)
	}
	c.strays = nil
	c.relabel(nearestOne, nearest)
}
