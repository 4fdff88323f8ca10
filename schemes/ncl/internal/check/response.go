package check

import (
	"math"
	"time"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/access"
	"github.com/dtnemu/dtnemu/schemes/cache"
	"github.com/dtnemu/dtnemu/schemes/internal/witness"
	"github.com/dtnemu/dtnemu/schemes/ncl/internal/model"
	"github.com/dtnemu/dtnemu/schemes/portable"
	"github.com/dtnemu/dtnemu/schemes/transfer"
)

// responseRules say when a caching node answers (5.3).
type responseRules struct {
	responds schemes.Check
	// unanswered holds the queries that some node has chosen not to answer.
	unanswered map[schemes.RequestID]bool
}

type responseRecord struct {
	demands cache.Demands
	// constraint is the longest time that any query had left.
	constraint time.Duration
	reach      Reach
	answered   map[schemes.RequestID]bool
}

func newResponseRules(a schemes.Audit) responseRules {
	return responseRules{responds: a.Check("ncl/response"), unanswered: map[schemes.RequestID]bool{}}
}

func (c *conduct) heard(q schemes.Query) {
	c.demands.Add(q.Item, c.clock())
	c.constraint = max(c.constraint, q.Deadline.Sub(c.clock()))
}

func (c *conduct) considered(q schemes.Query) {
	c.considers.Met(witness.OwnAbout(c.id, q.ID))
	if q.ID.Node() == c.id && c.audit.Holds(c.id, q.Item.Key())&(schemes.Own|schemes.Cache) != 0 {
		c.answer(q.ID) // its own query needs no reply
	}
}

func (c *conduct) answer(id schemes.RequestID) {
	if c.answered == nil {
		c.answered = map[schemes.RequestID]bool{}
	}
	c.answered[id] = true
	c.endServed()
}

func (c *conduct) withheld(q schemes.Query) {
	c.unanswered[q.ID] = true
	c.checkResponse(q, false)
}

// replied is told of each parcel that has set out, or has found no room to.
func (c *conduct) replied(p *transfer.Parcel, sent bool) {
	if p.Purpose != transfer.Reply || p.Count > 0 {
		return
	}
	if p.Data.Item.Source() != c.id {
		c.checkResponse(access.QueryOf(p), true)
	}
	if sent {
		c.answer(p.Request)
	} else {
		c.goOnSpreading(p.Request)
	}
}

func (c *conduct) checkResponse(q schemes.Query, responded bool) {
	retired := c.resting() && !c.isCentral()
	atHand := c.params.Response == model.ByPath && c.inContact(q.ID.Node())
	certain := c.params.Response == model.Always || !c.selected() || c.isCentral() || atHand
	want := !retired
	if !retired && !certain {
		want = c.takeDraw(c.responds, c.responseChance(q))
	}
	if !c.responds.Holds(responded == want && len(c.draws) == 0) {
		c.responds.Fail(c.id, "decides otherwise than its rule whether to answer a query for %s", c.name(q.Item))
	}
}

// responseChance is that of the path, or else equation 10.
func (c *conduct) responseChance(q schemes.Query) float64 {
	if c.params.Response == model.ByPath && c.reach.Known {
		return c.reach.Chance
	}
	least, most := c.params.ResponseMin, c.params.ResponseMax
	if least <= most/2 || least >= most {
		least, most = model.ResponseMin, model.ResponseMax
	}
	share := min(1, q.Deadline.Sub(c.clock()).Seconds()/c.constraint.Seconds())
	return 2 * least / (1 + portable.Pow((least+least-most)/most, share))
}

// takeDraw checks that the node's next draw had the given chance, and returns how it went.
func (c *conduct) takeDraw(rule schemes.Check, chance float64) (won bool) {
	if !rule.Holds(len(c.draws) > 0 && math.Abs(c.draws[0].Chance-chance) <= 1e-9*chance) {
		rule.Fail(c.id, "does not decide by the chance of %.6g that its rule gives", chance)
		return false
	}
	won = c.draws[0].Won
	c.draws = c.draws[1:]
	return won
}
