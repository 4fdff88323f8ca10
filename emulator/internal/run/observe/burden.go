package observe

import (
	"slices"

	"github.com/dtnemu/dtnemu/emulator/result"
	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/units"
)

// survival gives the nodes that are down now, and when the first of them went down. One that has restarted is not dead.
func (o *Observer) survival() []schemes.Metric {
	dead, first := 0, units.Never
	for i := range o.config.Trace.Names {
		if n := &o.nodes[i]; !n.running {
			dead, first = dead+1, min(first, n.wentDown)
		}
	}
	death := schemes.Metric{Name: "first_death_s"}
	if dead > 0 {
		death = schemes.Measured(death.Name, first.Seconds())
	}
	return []schemes.Metric{schemes.Measured("dead_nodes", float64(dead)), death}
}

// burden gives the timeline's values of battery and load.
func burden(loads []result.Load) []schemes.Metric {
	sum, least := 0.0, 1.0
	for _, l := range loads {
		sum, least = sum+l.Battery, min(least, l.Battery)
	}
	return []schemes.Metric{
		schemes.Ratio("battery_mean", sum, len(loads)), schemes.Measured("battery_min", least), loadMax(loads), loadGini(loads),
	}
}

func loadMax(loads []result.Load) schemes.Metric {
	var most schemes.Size
	for _, l := range loads {
		most = max(most, l.Sent+l.Received)
	}
	return schemes.Measured("load_max_bytes", float64(most))
}

// loadGini is the Gini coefficient of the nodes' traffic: the mean difference between two nodes, over twice the mean.
func loadGini(loads []result.Load) schemes.Metric {
	traffic := make([]schemes.Size, len(loads))
	for i, l := range loads {
		traffic[i] = l.Sent + l.Received
	}
	slices.Sort(traffic)
	var differences, total float64
	for i, t := range traffic {
		// It exceeds i nodes, and falls short of the rest.
		differences += float64(float64(2*i+1-len(traffic)) * float64(t))
		total += float64(t)
	}
	return schemes.Ratio("load_gini", differences, float64(len(traffic))*total)
}
