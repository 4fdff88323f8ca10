package forage

import (
	"math"
	"time"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/forage/internal/model"
	"github.com/dtnemu/dtnemu/schemes/gossip"
	"github.com/dtnemu/dtnemu/schemes/holdings"
)

// acquaintance is what a node remembers of another.
type acquaintance struct {
	// held is what it had when last heard, and reach what it said of its own circle.
	held  holdings.Filter
	reach float32
	// encounters counts a burst of contacts as about one.
	encounters float32
	// last is when its latest contact started, or ended if it has.
	last schemes.Time
	// chance is that of meeting it within a query's patience, as of the last survey.
	chance  float32
	told    gossip.Mark
	present bool
}

// circle is the nodes that a node is most likely to meet.
type circle struct {
	roster
	since schemes.Time
	// contact is the running mean length of the node's contacts, its only unit of time until it hears a query.
	contact time.Duration
	ended   int
	// reach is the number of members that it expects to meet within a query's patience, as of the last survey.
	reach float64
	// theirReach is the mean reach of those members.
	theirReach float64
}

// meet notes a contact's start. A stranger takes the place of the least likely member that is absent, if there is one.
func (c *circle) meet(id schemes.NodeID, now schemes.Time, patience time.Duration) {
	if a := c.find(id); a != nil {
		a.encounters += model.Encounter(now.Sub(a.last), c.contact)
		a.last = now
		a.present = true
		a.chance = model.InContact
		return
	}
	if len(c.members) == model.CircleLimit {
		least := c.leastLikely(now, patience)
		if least < 0 {
			return
		}
		c.remove(least)
	}
	c.add(id, acquaintance{encounters: 1, last: now, present: true, chance: model.InContact})
}

// leastLikely returns -1 if all members are present.
func (c *circle) leastLikely(now schemes.Time, patience time.Duration) int {
	least, lowest := -1, math.Inf(1)
	for i := range c.members {
		a := &c.members[i]
		if a.present {
			continue
		}
		if odds := c.odds(a, now, patience); odds < lowest {
			least, lowest = i, odds
		}
	}
	return least
}

func (c *circle) part(id schemes.NodeID, now schemes.Time) {
	a := c.find(id)
	if a == nil {
		return
	}
	length := max(0, now.Sub(a.last))
	c.ended = min(c.ended+1, model.ContactMemory)
	c.contact = max(time.Second, c.contact+(length-c.contact)/time.Duration(c.ended))
	a.last = now
	a.present = false
}

// odds are those of a new contact with a member within some time.
func (c *circle) odds(a *acquaintance, now schemes.Time, within time.Duration) float64 {
	return model.Odds(a.encounters, now.Sub(c.since), now.Sub(a.last), within)
}

// chance is that of serving a member within some time.
func (c *circle) chance(a *acquaintance, now schemes.Time, within time.Duration) float64 {
	if a.present {
		return model.InContact
	}
	return model.Chance(c.odds(a, now, within))
}

// survey brings the chances and the reach up to date.
func (c *circle) survey(now schemes.Time, patience time.Duration) {
	var reach, theirs, weight float64
	for i := range c.members {
		a := &c.members[i]
		chance := c.chance(a, now, patience)
		a.chance = float32(chance)
		reach += chance
		if a.reach > 0 {
			theirs += float64(chance * float64(a.reach))
			weight += chance
		}
	}
	c.reach, c.theirReach = reach, reach
	if weight > 0 {
		c.theirReach = theirs / weight
	}
}

// cover is the number of an item's holders that the node expects to meet within a query's patience.
func (c *circle) cover(item schemes.ItemID) (holders float64) {
	probe := holdings.ProbeOf(item)
	for i := range c.members {
		if a := &c.members[i]; a.held.Has(probe) {
			holders += float64(a.chance)
		}
	}
	return holders
}
