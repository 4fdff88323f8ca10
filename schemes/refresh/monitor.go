package refresh

import (
	"slices"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/history"
)

// The facts that nodes report.
type (
	// seeking tells that the node wants a place in an item's tree. It can count on one only if its cache is roomy.
	seeking struct {
		Item  schemes.ItemID
		roomy bool
	}
	joined struct {
		Item             schemes.ItemID
		Parent           schemes.NodeID
		term, parentTerm term
	}
	left struct{ Item schemes.ItemID }
	// due tells that a parent has made an update for a child. Utility is the parent's own, if it uses relays.
	due struct {
		Child   schemes.NodeID
		Update  schemes.Key
		Utility float64
	}
	selected struct {
		Relay, Child schemes.NodeID
		Update       schemes.Key
		Utility      float64
	}
	refreshed struct{ Update schemes.Key }
)

// monitor counts the nodes that each update takes, and has the trees checked.
type monitor struct {
	schemes.BaseMonitor
	trees
	fromParent schemes.Check

	// carriers holds, when flooding, the nodes that have had each update.
	carriers history.Recent[schemes.Key, map[schemes.NodeID]bool]
	// From the warm-up's end on: the updates applied, the nodes that those took, and the nodes engaged in all.
	applied, used, engaged int
	// made counts the updates that parents have made for their children, from then on.
	made int
}

func newTreeMonitor(w schemes.World, p treeParams) schemes.Monitor {
	return &monitor{trees: newTrees(w, p.Reattach), fromParent: w.Check("refresh/from-parent")}
}

func newFloodMonitor(w schemes.World, _ floodParams) schemes.Monitor {
	return &monitor{trees: newTrees(w, false)}
}

func (m *monitor) flooding() bool { return m.fromParent == nil }

func (m *monitor) count(counter *int, n int) {
	if m.world.Now() >= m.world.Setup().Warmup {
		*counter += n
	}
}

func (m *monitor) Fact(node schemes.NodeID, fact schemes.Fact) {
	switch f := fact.(type) {
	case seeking:
		m.subscribe(node, f)
	case left:
		m.vacate(seatKey{f.Item, node})
	case joined:
		m.join(node, f)
	case due:
		m.engage(node, node, f.Child, f.Update)
	case selected:
		m.engage(node, f.Relay, f.Child, f.Update)
	case refreshed:
		m.refreshed(node, f.Update)
	}
}

// engage counts a node that a parent uses for a child. Work for a child that has left is a cost too.
func (m *monitor) engage(parent, node, child schemes.NodeID, update schemes.Key) {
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

func (m *monitor) refreshed(node schemes.NodeID, update schemes.Key) {
	m.count(&m.applied, 1)
	if m.flooding() {
		// The source counts even if it had no room to store the update.
		others := 1
		carriers, _ := m.carriers.Get(update, m.world.Now())
		for carrier := range carriers {
			if carrier != node && carrier != update.Item.Source() {
				others++
			}
		}
		m.count(&m.used, others)
		return
	}
	s := m.seats[seatKey{update.Item, node}]
	nodes := s.deliveries[update.Part]
	if !m.fromParent.Holds(len(nodes) > 0) {
		from, to := update.Part.Versions()
		m.fromParent.Fail(node, "applied an update from version %d to %d that its parent had not made for it", from, to)
	}
	m.count(&m.used, len(nodes))
	clear(s.deliveries)
}

func (m *monitor) Stored(node schemes.NodeID, d schemes.Data, before, after schemes.Area) {
	if !m.flooding() || before != 0 || after&schemes.Transit == 0 {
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

func (m *monitor) Crashed(node schemes.NodeID) { m.crashed(node) }

func (m *monitor) Settled() { m.settled() }

func (m *monitor) Sample() []schemes.Metric { return []schemes.Metric{m.connectedShare()} }

func (m *monitor) Metrics() []schemes.Metric {
	return []schemes.Metric{
		schemes.Ratio("refresh_overhead", m.used, m.applied), schemes.Ratio("refresh_cost", m.engaged, m.applied),
		schemes.Ratio("applied_ratio", m.applied, m.made),
	}
}
