package ncl

import (
	"slices"
	"time"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/access"
	"github.com/dtnemu/dtnemu/schemes/cache"
	"github.com/dtnemu/dtnemu/schemes/portable"
	"github.com/dtnemu/dtnemu/schemes/transfer"
	"github.com/dtnemu/dtnemu/schemes/wire"
)

// toSource stands for the location of a query that is sent before selection.
const toSource location = schemes.Nobody

// broadcast spreads queries among the nodes that cache for a location (5.2). The lists run in step.
type broadcast struct {
	Locations wire.Ints[location]
	Requests  wire.Ints[schemes.RequestID]
	Items     wire.Ints[schemes.ItemID]
	Deadlines wire.Ints[schemes.Time]
}

type queryState struct {
	demands cache.Demands
	// constraint is the longest time that any query had left, which for the node's own is the whole time constraint.
	constraint time.Duration
	spreads    []*spread
}

// spread holds the queries that a node spreads for one location.
type spread struct {
	location location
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

// multicast sends the node's own query to every central node, or before selection to the source (4.3.1).
func (n *node) multicast(q schemes.Query) {
	if !n.selected {
		n.SendQuery(q, q.Item.Source(), int32(toSource))
		return
	}
	for _, s := range n.roster {
		n.SendQuery(q, s.Central, int32(s.Location))
	}
}

// redirectQueries turns the queries under way to the new central nodes.
func (n *node) redirectQueries(previous roster) {
	misled := n.Queries().Remove(func(p *transfer.Parcel) bool {
		return location(p.Group) != toSource && p.Target != n.successorOf(location(p.Group), previous).Central
	})
	for i := range misled {
		s := n.successorOf(location(misled[i].Group), previous)
		n.SendQuery(access.QueryOf(&misled[i]), s.Central, int32(s.Location))
	}
}

// successorOf returns a location's seat, or the nearest one if correction has just put the location off the roster.
func (n *node) successorOf(l location, previous roster) seat {
	if n.roster.index(l) < 0 && previous.index(l) >= 0 {
		l = n.nearestLocation()
	}
	return seat{Location: l, Central: n.roster.central(l)}
}

func (n *node) heard(q schemes.Query) {
	now := n.host.Now()
	n.demands.Add(q.Item, now)
	n.constraint = max(n.constraint, q.Deadline.Sub(now))
}

// responds is the probabilistic response of a caching node (5.3). A central node answers at once (5.2).
// The sigmoid is for a node that knows no path to the requester.
func (n *node) responds(q schemes.Query) bool {
	requester, left := q.ID.Node(), q.Deadline.Sub(n.host.Now())
	switch {
	case n.retired():
		return false
	case n.params.Response == always || !n.selected || n.roster.isCentral(n.id):
		return true
	case n.params.Response == byPath && n.peer(requester) != nil:
		return true
	case n.params.Response == bySigmoid || !n.paths.Knows(requester):
		p := n.params
		if !p.hasSigmoid() { // only response: sigmoid rejects such ends, and stored scenarios must still run
			p = defaults()
		}
		return n.host.Rand().Float64() < sigmoid(left, n.constraint, p.ResponseMin, p.ResponseMax)
	}
	return n.host.Rand().Float64() < n.paths.WeightWithin(requester, left)
}

// sigmoid is equation 10. It rises from least, with no time left, to most, with the whole constraint left.
func sigmoid(left, constraint time.Duration, least, most float64) float64 {
	steepness := portable.Log(most / (2*least - most))
	return 2 * least / (1 + portable.Exp(-steepness*min(1, left.Seconds()/constraint.Seconds())))
}

func (n *node) missed(q schemes.Query, group int32) {
	schemes.Tell(n.host, missed{q, location(group)})
	if l := location(group); l != toSource {
		n.startSpreading(q, l, n.id)
	}
}

func (n *node) startSpreading(q schemes.Query, l location, from schemes.NodeID) {
	i := slices.IndexFunc(n.spreads, func(s *spread) bool { return s.location == l })
	if i < 0 {
		i, n.spreads = len(n.spreads), append(n.spreads, &spread{location: l, told: map[schemes.NodeID]int{}})
	}
	s := n.spreads[i]
	for j := range s.queries {
		if s.queries[j].ID == q.ID {
			return
		}
	}
	if len(s.queries) >= n.params.BroadcastLimit {
		// A query that has given way must not come round again as new, so age goes by the deadline.
		oldest := 0
		for j := range s.queries {
			if s.queries[j].Deadline < s.queries[oldest].Deadline {
				oldest = j
			}
		}
		if q.Deadline <= s.queries[oldest].Deadline {
			return
		}
		s.queries = slices.Delete(s.queries, oldest, oldest+1)
	}
	s.count++
	s.queries = append(s.queries, spreading{q, s.count, from})
	n.tidying.Schedule()
}

// spreadTo sends a peer the queries of its locations that it has not had from this node.
func (n *node) spreadTo(p *peer) {
	if len(p.presence.Locations) == 0 {
		return
	}
	var m broadcast
	now := n.host.Now()
	for _, s := range n.spreads {
		if len(s.queries) == 0 || !slices.Contains(p.presence.Locations, s.location) {
			continue
		}
		told := s.told[p.id]
		if told == s.count {
			continue
		}
		s.told[p.id] = s.count
		s.queries = slices.DeleteFunc(s.queries, func(q spreading) bool { return q.Deadline <= now })
		for _, q := range s.queries {
			if q.number > told && q.from != p.id {
				m.Locations, m.Requests = append(m.Locations, s.location), append(m.Requests, q.ID)
				m.Items, m.Deadlines = append(m.Items, q.Item), append(m.Deadlines, q.Deadline)
			}
		}
		if len(s.queries) == 0 {
			clear(s.told)
		}
	}
	if len(m.Requests) > 0 {
		n.host.Send(p.id, &broadcast{m.Locations, m.Requests, m.Items, m.Deadlines})
	}
}

func (n *node) broadcastReceived(from schemes.NodeID, m *broadcast) {
	now := n.host.Now()
	for i, l := range m.Locations {
		q := schemes.Query{ID: m.Requests[i], Item: m.Items[i], Deadline: m.Deadlines[i]}
		if q.Deadline > now && !n.Consider(q) && slices.Contains(n.locations, l) {
			n.startSpreading(q, l, from)
		}
	}
}

// answerWaiting answers the queries that were here before their item.
func (n *node) answerWaiting(item schemes.ItemID) {
	n.Cached(item)
	for _, s := range n.spreads {
		s.queries = slices.DeleteFunc(s.queries, func(q spreading) bool { return q.Item == item && n.Consider(q.Query) })
	}
}
