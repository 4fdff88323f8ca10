package ncl

import (
	"slices"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/access"
	"github.com/dtnemu/dtnemu/schemes/route"
	"github.com/dtnemu/dtnemu/schemes/transfer"
)

// missed is a query that has reached its central node before its item.
type missed struct {
	query    schemes.Query
	location location
}

// dataRules are those of pushes and queries.
type dataRules struct {
	asks, pushes, turns, stays, presents, considers schemes.Duty
	aims, answers, spreads, persists                schemes.Check
	turned                                          func()
	// withheld holds the queries that some node has chosen not to answer.
	withheld map[schemes.RequestID]bool
	// made holds when each item was published, and unsettled is when a running node's roster last changed.
	made      map[schemes.ItemID]schemes.Time
	unsettled schemes.Time
}

type dataRecord struct {
	// underway holds the queries and pushes that the node forwards.
	underway []transfer.Parcel
	own      []schemes.Data
	// missing holds the queries that the node is to spread, and shared those that a peer has had from it, or has sent it.
	missing []missed
	shared  map[sharedQuery]bool
	// refused holds the pushes of the node's own items that have been declined at this instant.
	refused []transfer.Parcel
}

type sharedQuery struct {
	peer     schemes.NodeID
	id       schemes.RequestID
	location location
}

func newDataRules(a schemes.Audit) dataRules {
	return dataRules{
		asks: a.Duty("ncl/to-each-location", "send a query to a location"), pushes: a.Duty("ncl/to-each-location", "push an item to a location"),
		turns:    a.Duty("ncl/turns", "stop a query or push that is bound for a former central node"),
		stays:    a.Duty("ncl/push-stays", "stop a push that the next relay has declined"),
		presents: a.Duty("ncl/spreads", "say for which locations it caches"), considers: a.Duty("ncl/spreads", "consider a query that was spread to it"),
		aims: a.Check("ncl/to-each-location"), answers: a.Check("ncl/response"), spreads: a.Check("ncl/spreads"), persists: a.Check("ncl/push-stays"),
		turned:   a.Rarity("ncl/turned-under-way"),
		withheld: map[schemes.RequestID]bool{}, made: map[schemes.ItemID]schemes.Time{},
	}
}

func (w *witness) Issued(node schemes.NodeID, e schemes.Event) {
	switch c := &w.nodes[node]; e := e.(type) {
	case schemes.Published:
		w.made[e.Data.Item] = w.audit.Now()
		for _, s := range c.roster {
			w.owePush(node, c, e.Data, s.Location)
		}
	case schemes.Query:
		if w.audit.Holds(node, e.Item.Key()) != 0 {
			return
		}
		if c.roster == nil {
			w.asks.Owe(about(node, e.ID, toSource), 0)
		}
		for _, s := range c.roster {
			w.asks.Owe(about(node, e.ID, s.Location), 0)
		}
	}
}

func (w *witness) owePush(node schemes.NodeID, c *conduct, d schemes.Data, l location) {
	if c.roster.central(l) != node && w.audit.Live(node, d.Expires) {
		w.pushes.Owe(about(node, d.Item, l), 0)
	}
}

func (w *witness) isLive(node schemes.NodeID, p *transfer.Parcel) bool {
	if p.Purpose == transfer.Query {
		return w.audit.Live(node, p.Until)
	}
	return w.audit.Live(node, p.Data.Expires) && w.audit.Holds(node, p.Data.Key) != 0
}

// underwayAs names the obligation to stop a parcel.
func underwayAs(node schemes.NodeID, p *transfer.Parcel) schemes.Obligation {
	o := about(node, uint64(p.Request)^uint64(p.Data.Item)<<13, location(p.Group))
	o.About ^= uint64(p.Target) << 12
	return o
}

// turn makes due what follows from a new roster: the drift of section 6.2, and the source's pushes to a location that is new to it.
func (w *witness) turn(node schemes.NodeID, c *conduct, previous roster) {
	w.unsettled = w.audit.Now()
	for i := range c.underway {
		p := &c.underway[i]
		l := location(p.Group)
		if c.roster.index(l) < 0 || p.Target == c.roster.central(l) || !w.isLive(node, p) {
			continue
		}
		w.turned()
		w.turns.Owe(underwayAs(node, p), 0)
		if p.Purpose == transfer.Query {
			w.asks.Owe(about(node, p.Request, l), 0)
		} else {
			w.owePush(node, c, p.Data, l)
		}
	}
	for _, s := range c.roster {
		if previous.index(s.Location) < 0 || previous.central(s.Location) == node {
			for _, d := range c.own {
				w.owePush(node, c, d, s.Location)
			}
		}
	}
}

func (w *witness) dataFact(node schemes.NodeID, c *conduct, fact schemes.Fact) {
	switch f := fact.(type) {
	case access.Sent:
		l, target := location(f.Group), f.Query.Item.Source()
		w.asks.Met(about(node, f.Query.ID, l))
		if l != toSource {
			target = c.roster.central(l)
		}
		if !w.aims.Holds(f.Target == target) {
			w.aims.Fail(node, "sent a query to %s, and not to %s", w.audit.Name(f.Target), w.audit.Name(target))
		}
	case access.Withheld:
		w.withheld[f.Query.ID] = true
		must := w.params.Response == always || c.roster == nil || c.roster.isCentral(node) || (w.params.Response == byPath && c.inContact(f.Query.ID.Node()))
		if !w.answers.Holds(!must || c.resting()) {
			w.answers.Fail(node, "chose not to answer a query for %s, though it has no choice", w.audit.KeyName(f.Query.Item.Key()))
		}
	case access.Considered:
		w.considers.Met(about(node, f.Query.ID, toSource))
	case missed:
		if f.location != toSource && !slices.Contains(c.missing, f) {
			c.missing = append(c.missing, f)
		}
	case route.Began:
		w.began(node, c, f)
	case route.Ended:
		w.ended(node, c, &f.Parcel)
	}
}

func (w *witness) began(node schemes.NodeID, c *conduct, f route.Began) {
	p := &f.Parcel
	if p.Purpose == transfer.Push {
		l := location(p.Group)
		w.pushes.Met(about(node, p.Data.Item, l))
		if c.roster.index(l) >= 0 && p.Count < maxTurningHops && !w.aims.Holds(p.Target == c.roster.central(l)) {
			w.aims.Fail(node, "pushes %s to %s, which it knows to be no longer the central node", w.audit.KeyName(p.Data.Key), w.audit.Name(p.Target))
		}
	}
	if p.Purpose != transfer.Reply && !f.Twin {
		c.underway = append(c.underway, *p)
	}
}

func sameCopy(a, b *transfer.Parcel) bool {
	return a.Purpose == b.Purpose && a.Request == b.Request && a.Data.Key == b.Data.Key && a.Target == b.Target && a.Group == b.Group
}

func (w *witness) ended(node schemes.NodeID, c *conduct, p *transfer.Parcel) {
	w.turns.Met(underwayAs(node, p))
	w.stays.Met(underwayAs(node, p))
	same := func(other transfer.Parcel) bool { return sameCopy(&other, p) }
	c.underway = slices.DeleteFunc(c.underway, same)
	// A source's push may still be turned, or be confirmed by another peer, within the instant.
	if slices.ContainsFunc(c.refused, same) && !w.persists.Holds(c.reseated || !w.isLive(node, p)) {
		w.persists.Fail(node, "gave up the push of its own %s at the first refusal", w.audit.KeyName(p.Data.Key))
	}
}

// pushSettled applies section 5.1: a push that is declined stays where it is, unless that is the source.
func (w *witness) pushSettled(node schemes.NodeID, f transfer.Settlement) {
	c, p := &w.nodes[node], &f.Parcel
	same := func(other transfer.Parcel) bool { return sameCopy(&other, p) }
	c.refused = slices.DeleteFunc(c.refused, same)
	switch {
	case p.Purpose != transfer.Push || f.Outcome != transfer.Declined || !slices.ContainsFunc(c.underway, same):
	case p.Data.Item.Source() == node:
		c.refused = append(c.refused, *p)
	default:
		w.stays.Owe(underwayAs(node, p), 0)
	}
}

func (w *witness) Stored(node schemes.NodeID, d schemes.Data, before, after schemes.Area) {
	if node == schemes.Administrator {
		return
	}
	c := &w.nodes[node]
	if before&^after&schemes.Own != 0 {
		c.own = slices.DeleteFunc(c.own, func(own schemes.Data) bool { return own.Key == d.Key })
	} else if after&^before&schemes.Own != 0 {
		c.own = append(c.own, d)
	}
	if (before^after)&schemes.Cache != 0 {
		w.cacheChanged(node, c, d, after&schemes.Cache != 0)
	}
	if after&schemes.Cache != 0 {
		c.missing = slices.DeleteFunc(c.missing, func(m missed) bool { return m.query.Item == d.Item })
	}
}

func (c *conduct) share(peer schemes.NodeID, m *broadcast) {
	if c.shared == nil {
		c.shared = map[sharedQuery]bool{}
	}
	for i, id := range m.Requests {
		c.shared[sharedQuery{peer, id, m.Locations[i]}] = true
	}
}

func (w *witness) broadcastCame(node, from schemes.NodeID, c *conduct, m *broadcast) {
	c.share(from, m)
	for i, id := range m.Requests {
		if w.audit.Live(node, m.Deadlines[i]) {
			w.considers.Owe(about(node, id, toSource), 0)
		}
	}
}

// checkSpread checks that the queries that a central node could not answer have gone to the peers that cache for their location.
func (w *witness) checkSpread(node schemes.NodeID, c *conduct) {
	c.refused = c.refused[:0]
	c.missing = slices.DeleteFunc(c.missing, func(m missed) bool { return !w.audit.Live(node, m.query.Deadline) })
	if len(c.missing)+len(c.shared) >= w.params.BroadcastLimit {
		return // some may have given way
	}
	for _, m := range c.missing {
		for _, p := range c.peers {
			if p.open && slices.Contains(p.locations, m.location) && !w.spreads.Holds(c.shared[sharedQuery{p.id, m.query.ID, m.location}]) {
				w.spreads.Fail(node, "does not spread a query for %s to %s, which caches for its location", w.audit.KeyName(m.query.Item.Key()), w.audit.Name(p.id))
			}
		}
	}
}

// Excuse implements [schemes.Excuser].
func (w *witness) Excuse(wish schemes.Wish) string {
	asker, source := w.nodes[wish.Node].roster, w.nodes[wish.Item.Source()].roster
	common := slices.ContainsFunc(asker, func(s seat) bool { return source.index(s.Location) >= 0 })
	alive := slices.ContainsFunc(asker, func(s seat) bool { return source.index(s.Location) >= 0 && w.audit.Running(s.Central) })
	switch {
	case asker == nil || source == nil:
		return ""
	case !common && w.params.Selection == distributed && !w.params.Correction:
		return "no location in common, without correction"
	case common && !alive && !w.isWatched(asker):
		return "every location is lost"
	case slices.ContainsFunc(w.nodes, func(c conduct) bool { return c.resting() }):
		return "a node was resting"
	case w.withheld[wish.ID]:
		return "a caching node chose not to answer"
	case w.unsettled >= w.made[wish.Item]:
		return "a central node changed after the item was made"
	}
	return ""
}

// isWatched reports whether a running node is the backup of one of the seats.
func (w *witness) isWatched(r roster) bool {
	return slices.ContainsFunc(w.nodes, func(c conduct) bool { return slices.ContainsFunc(c.watching, r.has) })
}
