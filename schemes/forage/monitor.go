package forage

import "github.com/dtnemu/dtnemu/schemes"

// monitor counts how the items that nodes take are stored.
type monitor struct {
	schemes.BaseMonitor
	cached, carried int
}

func newMonitor(schemes.World, params) schemes.Monitor { return &monitor{} }

func (m *monitor) Stored(_ schemes.NodeID, _ schemes.Data, before, after schemes.Area) {
	switch {
	case before == 0 && after == schemes.Cache:
		m.cached++
	case before == 0 && after == schemes.Transit:
		m.carried++
	}
}

func (m *monitor) Metrics() []schemes.Metric {
	return []schemes.Metric{schemes.Ratio("errand_ratio", m.carried, m.carried+m.cached)}
}
