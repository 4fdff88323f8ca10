package ncl

import (
	"slices"
	"time"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/cache"
	"github.com/dtnemu/dtnemu/schemes/ncl/internal/check"
	"github.com/dtnemu/dtnemu/schemes/ncl/internal/model"
)

type queryState struct {
	demands cache.Demands
	// constraint is the longest time that any query had left, which for the node's own is the whole time constraint.
	constraint time.Duration
	spreads    []*spread
}

// spread holds the queries that a node spreads for one location.
type spread struct {
	location model.Location
	queries  []spreading
	// count numbers the queries, and told holds the last number that each peer has been sent.
	count int
	told  map[schemes.NodeID]int
}

type spreading struct {
	schemes.Query
	number int
	from   schemes.NodeID
}

// multicast sends the node's own query to every central node (5.2), or before selection to the source (4.3.1).
func (n *node) multicast(q schemes.Query) {
	if !n.selected {
		n.SendQuery(q, q.Item.Source(), int32(model.ToSource))
		return
	}
	for _, s := range n.roster {
		n.SendQuery(q, s.Central, int32(s.Location))
	}
}

func (n *node) heard(q schemes.Query) {
	now := n.host.Now()
	n.demands.Add(q.Item, now)
	n.constraint = max(n.constraint, q.Deadline.Sub(now))
}

// missed has a central node that lacks the item spread the query within its location (5.2).
func (n *node) missed(q schemes.Query, group int32) {
	l := model.Location(group)
	schemes.Tell(n.host, check.Missed{Query: q, Location: l})
	if l != model.ToSource {
		n.startSpreading(q, l, n.id)
	}
}

func (n *node) broadcastReceived(from schemes.NodeID, m *model.Broadcast) {
	now := n.host.Now()
	for i, l := range m.Locations {
		q := m.Query(i)
		if q.Deadline <= now {
			continue
		}
		answered := n.Consider(q)
		schemes.Tell(n.host, check.Overheard{Query: q, Location: l, From: from})
		if !answered && slices.Contains(n.locations, l) {
			n.startSpreading(q, l, from)
		}
	}
}

func (n *node) startSpreading(q schemes.Query, l model.Location, from schemes.NodeID) {
	s := n.spreadFor(l)
	for i := range s.queries {
		if s.queries[i].ID == q.ID {
			return
		}
	}
	if len(s.queries) >= n.params.BroadcastLimit {
		oldest := s.oldest()
		if q.Deadline <= s.queries[oldest].Deadline {
			return
		}
		s.queries = slices.Delete(s.queries, oldest, oldest+1)
	}
	s.count++
	s.queries = append(s.queries, spreading{q, s.count, from})
	n.tidying.Schedule()
}

func (n *node) spreadFor(l model.Location) *spread {
	for _, s := range n.spreads {
		if s.location == l {
			return s
		}
	}
	s := &spread{location: l, told: map[schemes.NodeID]int{}}
	n.spreads = append(n.spreads, s)
	return s
}

// oldest goes by the deadline, since a query that has given way must not come round again as new.
func (s *spread) oldest() (index int) {
	for i := range s.queries {
		if s.queries[i].Deadline < s.queries[index].Deadline {
			index = i
		}
	}
	return index
}

// spreadTo sends a peer the queries of its locations that it has not had from this node.
func (n *node) spreadTo(p *peer) {
	var m *model.Broadcast
	for _, s := range n.spreads {
		if len(s.queries) == 0 || !slices.Contains(p.presence.Locations, s.location) {
			continue
		}
		told := s.told[p.id]
		if told == s.count {
			continue
		}
		s.told[p.id] = s.count
		s.expire(n.host.Now())
		for _, q := range s.queries {
			if q.number > told && q.from != p.id {
				m = withQuery(m, q.Query, s.location)
			}
		}
	}
	if m != nil {
		n.host.Send(p.id, m)
	}
}

func (s *spread) expire(now schemes.Time) {
	s.queries = slices.DeleteFunc(s.queries, func(q spreading) bool { return q.Deadline <= now })
	if len(s.queries) == 0 {
		clear(s.told)
	}
}

// withQuery adds a query to a broadcast, which may be nil.
func withQuery(m *model.Broadcast, q schemes.Query, l model.Location) *model.Broadcast {
	if m == nil {
		m = &model.Broadcast{}
	}
	m.Locations = append(m.Locations, l)
	m.Requests = append(m.Requests, q.ID)
	m.Items = append(m.Items, q.Item)
	m.Deadlines = append(m.Deadlines, q.Deadline)
	return m
}

// answerWaiting answers the queries that were here before their item.
func (n *node) answerWaiting(item schemes.ItemID) {
	n.Cached(item)
	for _, s := range n.spreads {
		s.queries = slices.DeleteFunc(s.queries, func(q spreading) bool {
			if q.Item != item {
				return false
			}
			return n.Consider(q.Query)
		})
	}
}
