package observe

import (
	"maps"
	"slices"

	"github.com/dtnemu/dtnemu/schemes"
)

// tightTransit is the share of refusals from which the transit area's size gets a notice.
const tightTransit = 0.1

// storage measures what the nodes hold in cache, transit area and send queues, from the warm-up's end on.
type storage struct {
	byteSeconds float64
	// carried and refused count the data that transit areas took and had no room for.
	carried, refused int
}

// creditStorage counts a holding from its last change until now. Data in both areas counts once.
func (o *Observer) creditStorage(h holding) {
	if h.areas&(schemes.Cache|schemes.Transit) != 0 {
		o.storage.byteSeconds += float64(float64(h.data.Size) * o.measured(h.since, min(o.now, h.data.Expires)))
	}
}

// creditAll counts holdings in a fixed order, which a sum of floats needs.
func (o *Observer) creditAll(holdings map[schemes.Key]holding) {
	for _, k := range slices.SortedFunc(maps.Keys(holdings), compareKeys) {
		o.creditStorage(holdings[k])
	}
}

// refusal counts once what a node asks about several times in a row.
func (o *Observer) refusal(node schemes.NodeID, k schemes.Key) {
	if n := o.node(node); n.lastRefused != k {
		n.lastRefused = k
		o.storage.refused++
	}
}

func (o *Observer) storedMean() schemes.Metric {
	nodes := len(o.config.Trace.Names)
	for i := range nodes {
		o.creditAll(o.nodes[i].holdings)
		o.creditAll(o.nodes[i].fragments)
		o.endBacklogs(&o.nodes[i])
	}
	return schemes.Ratio("stored_mean_bytes", o.storage.byteSeconds, float64(nodes)*o.measured(0, o.now))
}

func (o *Observer) transitRefused() schemes.Metric {
	return schemes.Ratio("transit_refused_ratio", o.storage.refused, o.storage.refused+o.storage.carried)
}

// Notices lists what the user should know of the finished run.
func (o *Observer) Notices() []string {
	if m := o.transitRefused(); m.Exists && m.Value >= tightTransit {
		return []string{"transit: in runs of " + o.config.Scheme.Name + ", nodes had no room for a tenth or more of the data " +
			"that they were to carry (transit_refused_ratio), so the transit area's size may decide the result"}
	}
	return nil
}
