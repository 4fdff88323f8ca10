package check

import (
	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/internal/community"
)

// costMonitor measures the caching cost where the paper does: in the largest community.
type costMonitor struct {
	schemes.BaseMonitor
	world schemes.World
	// communities holds the other members of each node's community, with the time of their admission.
	communities []map[schemes.NodeID]schemes.Time
	// widest is the node with the largest community.
	widest schemes.NodeID

	items []*costedItem
	byID  map[schemes.ItemID]*costedItem
	// Both are integrals over the time from the warm-up's end until settled, in seconds.
	costSeconds, itemSeconds float64
	settled                  schemes.Time
	peak                     float64
}

type costedItem struct {
	packets int
	cached  map[schemes.NodeID]int
	// inWidest is the number of packets cached in the largest community.
	inWidest int
}

// NewCostMonitor returns the monitor of the schemes without a cache.
func NewCostMonitor(w schemes.World) schemes.Monitor { return newCostMonitor(w) }

func newCostMonitor(w schemes.World) *costMonitor {
	return &costMonitor{
		world: w, communities: make([]map[schemes.NodeID]schemes.Time, w.Setup().Nodes),
		byID: map[schemes.ItemID]*costedItem{}, settled: w.Setup().Warmup,
	}
}

// advance counts the costs as they have stood until now. It precedes every change to them.
func (m *costMonitor) advance() {
	seconds := m.world.Now().Sub(m.settled).Seconds()
	if seconds <= 0 {
		return
	}
	for _, it := range m.items {
		m.costSeconds += float64(it.cost() * seconds)
		m.itemSeconds += seconds
		m.peak = max(m.peak, it.cost())
	}
	m.settled = m.world.Now()
}

func (it *costedItem) cost() float64 { return float64(it.inWidest) / float64(it.packets) }

func (m *costMonitor) widen(node schemes.NodeID) {
	m.advance()
	m.widest = node
	for _, it := range m.items {
		it.inWidest = it.cached[node]
		for member := range m.communities[node] {
			it.inWidest += it.cached[member]
		}
	}
}

func (m *costMonitor) Fact(node schemes.NodeID, f schemes.Fact) {
	if f, ok := f.(community.Admitted); ok {
		if m.communities[node] == nil {
			m.communities[node] = map[schemes.NodeID]schemes.Time{}
		}
		m.communities[node][f.Member] = m.world.Now()
		if node == m.widest || len(m.communities[node]) > len(m.communities[m.widest]) {
			m.widen(node)
		}
	}
}

func (m *costMonitor) Crashed(node schemes.NodeID) {
	m.communities[node] = nil
	if node != m.widest {
		return
	}
	for other, members := range m.communities {
		if len(members) > len(m.communities[node]) {
			node = schemes.NodeID(other)
		}
	}
	m.widen(node)
}

func (m *costMonitor) Stored(node schemes.NodeID, d schemes.Data, before, after schemes.Area) {
	it := m.byID[d.Item]
	if it == nil {
		m.advance()
		it = &costedItem{packets: schemes.PacketCount(d), cached: map[schemes.NodeID]int{}}
		m.items = append(m.items, it)
		m.byID[d.Item] = it
	}
	if (before^after)&schemes.Cache == 0 {
		return
	}
	step := 1
	if after&schemes.Cache == 0 {
		step = -1
	}
	it.cached[node] += step
	if _, member := m.communities[m.widest][node]; member || node == m.widest {
		m.advance()
		it.inWidest += step
	}
}

func (m *costMonitor) Sample() []schemes.Metric {
	sum := 0.0
	for _, it := range m.items {
		sum += it.cost()
	}
	return []schemes.Metric{schemes.Ratio("caching_cost", sum, len(m.items))}
}

func (m *costMonitor) Metrics() []schemes.Metric {
	m.advance()
	return []schemes.Metric{schemes.Ratio("caching_cost_mean", m.costSeconds, m.itemSeconds), schemes.Measured("caching_cost_peak", m.peak)}
}
