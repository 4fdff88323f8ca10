package forage

import (
	"math"
	"slices"
	"time"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/gossip"
	"github.com/dtnemu/dtnemu/schemes/holdings"
)

const (
	// circleLimit is the most acquaintances that a node remembers.
	circleLimit = 64
	// inContact is the chance of serving a peer that is in range now.
	inContact = 0.9
	// burst is the gap, in typical contacts, after which a contact counts as half a new encounter.
	burst = 10
	// firstContact stands for the typical contact until one has ended.
	firstContact = 5 * time.Minute
	// The odds of a meeting weigh the encounters so far and the latest one thus.
	oftenWeight, latelyWeight = 0.5, 0.2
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
	// members is in the order of their ids, which lie apart so that a search reads little memory.
	members []acquaintance
	ids     []schemes.NodeID
	// endings has a bit for each member, by the end of its id, which rules out most strangers without a search.
	endings [8]uint64
	since   schemes.Time
	// contact is the running mean length of the node's contacts, its only unit of time until it hears a query.
	contact time.Duration
	ended   int
	// reach is the number of members that it expects to meet within a query's patience, as of the last survey.
	reach float64
	// theirReach is the mean reach of those members.
	theirReach float64
}

// find returns nil for a stranger.
func (c *circle) find(id schemes.NodeID) *acquaintance {
	if c.endings[id>>6&7]>>(id&63)&1 == 0 {
		return nil
	}
	if i, known := slices.BinarySearch(c.ids, id); known {
		return &c.members[i]
	}
	return nil
}

// meet notes a contact's start. A stranger takes the place of the least likely member that is absent, if there is one.
func (c *circle) meet(id schemes.NodeID, now schemes.Time, patience time.Duration) {
	if a := c.find(id); a != nil {
		gap := max(0, now.Sub(a.last)).Seconds()
		a.encounters += float32(gap / (gap + float64(burst*c.contact.Seconds())))
		a.last, a.present, a.chance = now, true, inContact
		return
	}
	if len(c.members) == circleLimit {
		least, lowest := -1, math.Inf(1)
		for i := range c.members {
			if a := &c.members[i]; !a.present {
				if odds := c.odds(a, now, patience); odds < lowest {
					least, lowest = i, odds
				}
			}
		}
		if least < 0 {
			return
		}
		c.members, c.ids = slices.Delete(c.members, least, least+1), slices.Delete(c.ids, least, least+1)
	}
	i, _ := slices.BinarySearch(c.ids, id)
	c.members = slices.Insert(c.members, i, acquaintance{encounters: 1, last: now, present: true, chance: inContact})
	c.ids, c.endings = slices.Insert(c.ids, i, id), [8]uint64{}
	for _, id := range c.ids {
		c.endings[id>>6&7] |= 1 << (id & 63)
	}
}

func (c *circle) part(id schemes.NodeID, now schemes.Time) {
	if a := c.find(id); a != nil {
		c.ended = min(c.ended+1, 256)
		c.contact = max(time.Second, c.contact+(max(0, now.Sub(a.last))-c.contact)/time.Duration(c.ended))
		a.last, a.present = now, false
	}
}

// odds are those of meeting an absent member within some time. They add up how often the two have met, and how lately.
func (c *circle) odds(a *acquaintance, now schemes.Time, within time.Duration) float64 {
	span := float64(max(1, within))
	often := oftenWeight * float64(a.encounters) * span / (float64(max(0, now-c.since)) + span)
	lately := latelyWeight * span / (float64(max(0, now-a.last)) + float64(span/10))
	return often + lately
}

// again is the chance of a new contact with a member within some time.
func (c *circle) again(a *acquaintance, now schemes.Time, within time.Duration) float64 {
	odds := c.odds(a, now, within)
	if odds > inContact/(1-inContact) {
		return inContact
	}
	return odds / (1 + odds)
}

// chance is that of serving a member within some time.
func (c *circle) chance(a *acquaintance, now schemes.Time, within time.Duration) float64 {
	if a.present {
		return inContact
	}
	return c.again(a, now, within)
}

// survey brings the chances and the reach up to date.
func (c *circle) survey(now schemes.Time, patience time.Duration) {
	var reach, theirs, told float64
	for i := range c.members {
		a := &c.members[i]
		chance := c.chance(a, now, patience)
		a.chance, reach = float32(chance), reach+chance
		if a.reach > 0 {
			theirs, told = theirs+float64(chance*float64(a.reach)), told+chance
		}
	}
	c.reach, c.theirReach = reach, reach
	if told > 0 {
		c.theirReach = theirs / told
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

// served is the number of nodes, this one included, whose next query for an item only a copy here would answer.
// The members are taken to meet holders as often, for their reach, as this node does. The chance that one meets
// none falls more slowly than an exponential, because a node's days differ: on some it meets nobody.
func (c *circle) served(holders float64) float64 {
	theirs := 1 + holders*c.theirReach/max(c.reach, holders, 1e-9)
	return 1/(1+holders) + max(0, c.reach-holders)/(theirs*theirs)
}
