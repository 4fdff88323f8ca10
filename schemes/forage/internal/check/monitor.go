package check

import (
	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/forage/internal/model"
)

// monitor counts how the items that nodes take are stored.
type monitor struct {
	schemes.BaseMonitor
	cached, carried int
}

// NewMonitor returns the monitor of errand_ratio.
func NewMonitor(schemes.World, model.Params) schemes.Monitor { return &monitor{} }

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
