package check

import (
	"math"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/automata/internal/model"
)

// setMonitor measures the caching node set (5.3), and checks the automata and the tables. Both schemes have it.
type setMonitor struct {
	schemes.BaseMonitor
	world  schemes.World
	params model.Common
	nodes  []observed
	// from is when measuring begins: after the warm-up, and after every node has had an update.
	from              schemes.Time
	caching, isolated gauge
	// run counts from then on, and window since the last sample.
	run, window        churn
	probability, bound schemes.Check
}

type observed struct {
	caching, isolated bool
	// served is whether the node has met a caching node since its last update.
	served bool
}

type churn struct{ updates, changes int }

// gauge is a count of nodes, with its integral over time.
type gauge struct {
	count   int
	seconds float64
	at      schemes.Time
}

func (g *gauge) advance(now schemes.Time) {
	if now > g.at {
		g.seconds += float64(float64(g.count) * now.Sub(g.at).Seconds())
		g.at = now
	}
}

// set changes a flag that the gauge counts.
func (g *gauge) set(now schemes.Time, flag *bool, to bool) {
	g.advance(now)
	if to && !*flag {
		g.count++
	} else if *flag && !to {
		g.count--
	}
	*flag = to
}

// NewAdaptiveMonitor returns the monitor of adaptive-cache.
func NewAdaptiveMonitor(w schemes.World, p model.Adaptive) schemes.Monitor {
	return newSetMonitor(w, "adaptive-cache", p.Common)
}

func newSetMonitor(w schemes.World, name string, p model.Common) *setMonitor {
	from := p.WarmupEnd(w.Setup())
	return &setMonitor{
		world: w, params: p, nodes: make([]observed, w.Setup().Nodes), from: from, caching: gauge{at: from}, isolated: gauge{at: from},
		probability: w.Check(name + "/probability"), bound: w.Check(name + "/table-size"),
	}
}

func (m *setMonitor) Fact(node schemes.NodeID, f schemes.Fact) {
	n, now := &m.nodes[node], m.world.Now()
	switch f := f.(type) {
	case schemes.RoleChange:
		m.caching.set(now, &n.caching, f.Held)
		m.isolated.set(now, &n.isolated, n.isolated && !f.Held)
		m.count(churn{changes: 1})
	case Updated:
		if !m.probability.Holds(f.Probability >= 0 && f.Probability <= 1) {
			m.probability.Fail(node, "has an action probability of %v", f.Probability)
		}
		if held := max(f.Neighbours, f.TablePeak); !m.bound.Holds(held <= m.params.TableSize) {
			m.bound.Fail(node, "held %d neighbours in a table for %d", held, m.params.TableSize)
		}
		m.isolated.set(now, &n.isolated, !n.caching && !n.served)
		n.served = false
		m.count(churn{updates: 1})
	}
}

// count leaves the first choice of the set, up to and at m.from, out of the run's figure.
func (m *setMonitor) count(c churn) {
	m.window = churn{m.window.updates + c.updates, m.window.changes + c.changes}
	if m.world.Now() > m.from {
		m.run = churn{m.run.updates + c.updates, m.run.changes + c.changes}
	}
}

// Delivered takes any watched message as proof of a contact.
func (m *setMonitor) Delivered(from, to schemes.NodeID, _ schemes.Message, _ *schemes.Data) {
	if m.nodes[from].caching {
		m.nodes[to].served = true
	}
}

func (m *setMonitor) Crashed(node schemes.NodeID) {
	n := &m.nodes[node]
	m.caching.set(m.world.Now(), &n.caching, false)
	m.isolated.set(m.world.Now(), &n.isolated, false)
	n.served = false
}

func (m *setMonitor) Sample() []schemes.Metric {
	window := m.window
	m.window = churn{}
	return []schemes.Metric{
		schemes.Measured("isolated_nodes", float64(m.isolated.count)),
		schemes.Ratio("set_changes_per_update", window.changes, window.updates),
	}
}

func (m *setMonitor) Metrics() []schemes.Metric {
	caching := m.meanOf(&m.caching)
	return []schemes.Metric{
		schemes.Measured("caching_nodes_mean", caching),
		schemes.Ratio("caching_share_mean", caching, len(m.nodes)),
		schemes.Measured("isolated_nodes_mean", m.meanOf(&m.isolated)),
		schemes.Ratio("role_changes_per_update", m.run.changes, m.run.updates),
	}
}

func (m *setMonitor) meanOf(g *gauge) float64 {
	end := schemes.Time(m.world.Setup().Length)
	if end <= m.from {
		return math.NaN()
	}
	g.advance(end)
	return g.seconds / end.Sub(m.from).Seconds()
}
