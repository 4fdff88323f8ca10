package check

import (
	"maps"
	"slices"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/coding"
	"github.com/dtnemu/dtnemu/schemes/dac/internal/model"
)

// settlingFrom is the start of a run's last sixth, in which members must have caught up with each other's records.
func settlingFrom(setup *schemes.Setup) schemes.Time {
	return schemes.Time(setup.Length - setup.Length/6)
}

// monitor adds the checks of the caching schemes. It holds what nodes claim against what their stores really have.
type monitor struct {
	*costMonitor
	views   map[viewKey]*view
	sources map[schemes.NodeID]bool
	// settlingFrom is the start of the run's last part.
	settlingFrom schemes.Time

	withinBound, newerRecord, trueRank, converged schemes.Check
}

type viewKey struct {
	node schemes.NodeID
	item schemes.ItemID
}

// view is one node's state for one item.
type view struct {
	cached map[schemes.Part]coding.Packet
	// rank is that of the cached packets, or -1 if they have changed.
	rank, bound int
	// stamps is the node's table.
	stamps map[schemes.NodeID]schemes.Time
	// advertised is the stamp of the last record of its own that the node sent before the run's last part, or 0.
	advertised schemes.Time
}

// NewMonitor returns the monitor of the schemes that cache.
func NewMonitor(w schemes.World, _ model.Params) schemes.Monitor {
	return &monitor{
		costMonitor: newCostMonitor(w), views: map[viewKey]*view{}, sources: map[schemes.NodeID]bool{},
		settlingFrom: settlingFrom(w.Setup()),
		withinBound:  w.Check("dac/within-bound"), newerRecord: w.Check("dac/newer-record"),
		trueRank: w.Check("dac/true-rank"), converged: w.Check("dac/tables-converge"),
	}
}

func (m *monitor) view(node schemes.NodeID, item schemes.ItemID) *view {
	v := m.views[viewKey{node, item}]
	if v == nil {
		v = &view{cached: map[schemes.Part]coding.Packet{}, stamps: map[schemes.NodeID]schemes.Time{}}
		m.views[viewKey{node, item}] = v
	}
	return v
}

func (m *monitor) checkBound(node schemes.NodeID, v *view, bound int) {
	if !m.withinBound.Holds(len(v.cached) <= bound) {
		m.withinBound.Fail(node, "caches %d packets with a caching bound of %d", len(v.cached), bound)
	}
}

func (m *monitor) Fact(node schemes.NodeID, f schemes.Fact) {
	m.costMonitor.Fact(node, f)
	switch f := f.(type) {
	case Estimated:
		v := m.view(node, f.Item)
		v.bound = f.Bound
		m.checkBound(node, v, f.Bound)
	case Merged:
		v := m.view(node, f.Item)
		for _, r := range f.Rows {
			if old := v.stamps[r.Node]; !m.newerRecord.Holds(r.Stamp >= old) {
				m.newerRecord.Fail(node, "replaced the record of %s from %v by one from %v", m.world.Name(r.Node), old, r.Stamp)
			}
			v.stamps[r.Node] = r.Stamp
		}
	}
}

func (m *monitor) Stored(node schemes.NodeID, d schemes.Data, before, after schemes.Area) {
	m.costMonitor.Stored(node, d, before, after)
	if after&schemes.Own != 0 {
		m.sources[node] = true
	}
	if (before^after)&schemes.Cache == 0 {
		return
	}
	v := m.view(node, d.Item)
	v.rank = -1
	if after&schemes.Cache == 0 {
		delete(v.cached, d.Part)
		return
	}
	v.cached[d.Part] = d.Body
	m.checkBound(node, v, v.bound)
}

func (m *monitor) Sent(from, _ schemes.NodeID, message schemes.Message, _ *schemes.Data) {
	t := message.(*model.Table)
	i := slices.IndexFunc(t.Rows, func(r model.Row) bool { return r.Node == from })
	if i < 0 {
		return
	}
	own, v := t.Rows[i], m.view(from, t.Item)
	if v.rank < 0 {
		span := coding.NewSpan(t.Packets)
		for _, body := range v.cached {
			span.Add(body)
		}
		v.rank = span.Rank()
	}
	if !m.trueRank.Holds(int(own.Rank) <= v.rank) {
		m.trueRank.Fail(from, "advertises rank %d, but its cache has rank %d", own.Rank, v.rank)
	}
	m.checkBound(from, v, int(own.Bound))
	if m.world.Now() < m.settlingFrom {
		v.advertised = own.Stamp
	}
}

// Crashed leaves the bound, which covers the packets that a restart finds.
func (m *monitor) Crashed(node schemes.NodeID) {
	m.costMonitor.Crashed(node)
	for item := range m.byID {
		if v := m.views[viewKey{node, item}]; v != nil {
			clear(v.stamps)
			v.advertised = 0
		}
	}
}

// Settled checks that two nodes that have been in each other's community
// since before the run's last part have each other's records from then, or newer ones.
func (m *monitor) Settled() {
	counts := func(node, member schemes.NodeID) bool {
		since, ok := m.communities[node][member]
		return ok && since < m.settlingFrom && !m.sources[node]
	}
	for _, item := range slices.Sorted(maps.Keys(m.byID)) {
		for i, community := range m.communities {
			node := schemes.NodeID(i)
			for _, member := range slices.Sorted(maps.Keys(community)) {
				want, have := m.view(member, item).advertised, m.view(node, item).stamps[member]
				if want > 0 && counts(node, member) && counts(member, node) && !m.converged.Holds(have >= want) {
					m.converged.Fail(node, "has no record of %s as new as the one from %v", m.world.Name(member), want)
				}
			}
		}
	}
}

func (m *monitor) Metrics() []schemes.Metric {
	members, nodes := 0, 0
	for i, community := range m.communities {
		if node := schemes.NodeID(i); m.world.Running(node) && !m.sources[node] {
			members += len(community) + 1
			nodes++
		}
	}
	return append(m.costMonitor.Metrics(), schemes.Ratio("community_size_mean", members, nodes), m.cachedRank("cached_rank_final"))
}

func (m *monitor) Sample() []schemes.Metric {
	return append(m.costMonitor.Sample(), m.cachedRank("cached_rank"))
}

// cachedRank is the share of an item that all caches together could supply, as the mean over the items.
func (m *monitor) cachedRank(name string) schemes.Metric {
	sum := 0.0
	for _, id := range slices.Sorted(maps.Keys(m.byID)) {
		it := m.byID[id]
		span := coding.NewSpan(it.packets)
		for node := range it.cached { // a rank does not depend on the order
			for _, body := range m.view(node, id).cached {
				span.Add(body)
			}
		}
		sum += float64(span.Rank()) / float64(it.packets)
	}
	return schemes.Ratio(name, sum, len(m.items))
}
