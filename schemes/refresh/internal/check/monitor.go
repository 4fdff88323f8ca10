package check

import (
	"slices"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/history"
	"github.com/dtnemu/dtnemu/schemes/refresh/internal/model"
)

// monitor has the trees checked, and sums up the nodes that updates take.
type monitor struct {
	schemes.BaseMonitor
	trees
	// From the warm-up's end on: the updates applied, the nodes that those took, and the nodes engaged in all.
	applied, used, engaged int
	// made counts the updates that parents have made for their children, from then on.
	made int
}

func (m *monitor) count(counter *int, n int) {
	if m.world.Now() >= m.world.Setup().Warmup {
		*counter += n
	}
}

func (m *monitor) Fact(node schemes.NodeID, fact schemes.Fact) {
	switch f := fact.(type) {
	case Seeking:
		m.subscribe(node, f)
	case Left:
		m.vacate(seatKey{f.Item, node})
	case Joined:
		m.join(node, f)
	case Refreshed:
		m.count(&m.applied, 1)
	}
}

func (m *monitor) Crashed(node schemes.NodeID) { m.crashed(node) }

func (m *monitor) Settled() { m.settled() }

func (m *monitor) Sample() []schemes.Metric { return []schemes.Metric{m.connectedShare()} }

func (m *monitor) Metrics() []schemes.Metric {
	return []schemes.Metric{
		schemes.Ratio("refresh_overhead", m.used, m.applied),
		schemes.Ratio("refresh_cost", m.engaged, m.applied),
		schemes.Ratio("applied_ratio", m.applied, m.made),
	}
}

// treeMonitor counts parents and their relays.
type treeMonitor struct {
	monitor
	fromParent schemes.Check
}

// NewTreeMonitor returns the monitor of itm, otm and passive.
func NewTreeMonitor(w schemes.World, p model.TreeParams) schemes.Monitor {
	return &treeMonitor{monitor{trees: newTrees(w, p.Reattach)}, w.Check("refresh/from-parent")}
}

func (m *treeMonitor) Fact(node schemes.NodeID, fact schemes.Fact) {
	m.monitor.Fact(node, fact)
	switch f := fact.(type) {
	case Due:
		m.engage(node, node, f.Child, f.Update)
	case Selected:
		m.engage(node, f.Relay, f.Child, f.Update)
	case Refreshed:
		m.refreshed(node, f.Update)
	}
}

// engage counts a node that a parent uses for a child. Work for a child that has left is a cost too.
func (m *treeMonitor) engage(parent, node, child schemes.NodeID, update schemes.Key) {
	if s := m.seats[seatKey{update.Item, child}]; s != nil && s.stay != nil && s.stay.parent.node == parent {
		if slices.Contains(s.deliveries[update.Part], node) {
			return // the parent had forgotten the child
		}
		s.deliveries[update.Part] = append(s.deliveries[update.Part], node)
	}
	m.count(&m.engaged, 1)
	if node == parent {
		m.count(&m.made, 1)
	}
}

func (m *treeMonitor) refreshed(node schemes.NodeID, update schemes.Key) {
	s := m.seats[seatKey{update.Item, node}]
	nodes := s.deliveries[update.Part]
	if !m.fromParent.Holds(len(nodes) > 0) {
		from, to := update.Part.Versions()
		m.fromParent.Fail(node, "applied an update from version %d to %d that its parent had not made for it", from, to)
	}
	m.count(&m.used, len(nodes))
	clear(s.deliveries)
}

// floodMonitor counts the nodes that have had each update.
type floodMonitor struct {
	monitor
	carriers history.Recent[schemes.Key, map[schemes.NodeID]bool]
}

// NewFloodMonitor returns the monitor of active.
func NewFloodMonitor(w schemes.World, _ model.FloodParams) schemes.Monitor {
	return &floodMonitor{monitor: monitor{trees: newTrees(w, false)}}
}

func (m *floodMonitor) Fact(node schemes.NodeID, fact schemes.Fact) {
	m.monitor.Fact(node, fact)
	f, ok := fact.(Refreshed)
	if !ok {
		return
	}
	others := 1 // the source counts even if it had no room to store the update
	carriers, _ := m.carriers.Get(f.Update, m.world.Now())
	for carrier := range carriers {
		if carrier != node && carrier != f.Update.Item.Source() {
			others++
		}
	}
	m.count(&m.used, others)
}

func (m *floodMonitor) Stored(node schemes.NodeID, d schemes.Data, before, after schemes.Area) {
	if before != 0 || after&schemes.Transit == 0 {
		return
	}
	carriers, known := m.carriers.Get(d.Key, m.world.Now())
	if !known {
		carriers = map[schemes.NodeID]bool{}
		m.carriers.Put(d.Key, carriers, m.world.Now(), d.Expires)
	}
	if !carriers[node] {
		carriers[node] = true
		m.count(&m.engaged, 1)
	}
}
