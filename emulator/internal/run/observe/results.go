package observe

import (
	"fmt"
	"slices"
	"strings"

	"github.com/dtnemu/dtnemu/emulator/result"
	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/units"
)

// Sample adds the present state to the timeline.
func (o *Observer) Sample(loads []result.Load) {
	l := &o.ledger
	values := []schemes.Metric{
		schemes.Measured("requests_closed", float64(l.window.requests)),
		schemes.Ratio("success_ratio", l.window.answered, l.window.requests),
		schemes.Ratio("success_cumulative", l.closed.answered, l.closed.requests),
		o.copiesNow(),
		o.countNodes("nodes_running", func(n *nodeState) bool { return n.running }),
	}
	l.window = tally{}
	for _, role := range o.config.Scheme.Roles {
		name := "role_" + strings.ReplaceAll(string(role), "-", "_")
		values = append(values, o.countNodes(name, func(n *nodeState) bool { return slices.Contains(n.roles, role) }))
	}
	values = slices.Concat(values, o.judge.Sample(), o.monitor.Sample(), burden(loads))
	o.timeline = append(o.timeline, result.Sample{At: o.now, Values: values})
}

func (o *Observer) countNodes(name string, counts func(*nodeState) bool) schemes.Metric {
	count := 0
	for i := range o.config.Trace.Names {
		if counts(&o.nodes[i]) {
			count++
		}
	}
	return schemes.Measured(name, float64(count))
}

// Metrics returns the run's figures. It is called once, at the trace's end.
func (o *Observer) Metrics(loads []result.Load) []schemes.Metric {
	o.settleBound()
	answered, possible, delay := 0, 0, 0.0
	requests := o.ledger.requests
	for _, r := range requests {
		if r.Possible {
			possible++
		}
		if r.Answered != units.Never {
			answered++
			delay += r.Answered.Sub(r.Created).Seconds()
		}
	}
	var transitPeak schemes.Size
	for _, l := range loads {
		transitPeak = max(transitPeak, l.TransitPeak)
	}
	frames := int64(0)
	for _, n := range o.traffic.frames {
		frames += n
	}
	return slices.Concat([]schemes.Metric{
		schemes.Measured("requests", float64(len(requests))),
		schemes.Measured("answered", float64(answered)),
		schemes.Ratio("success_ratio", answered, len(requests)),
		schemes.Ratio("delay_mean_s", delay, answered),
		schemes.Ratio("bound_ratio", possible, len(requests)),
		o.copiesMean(),
		schemes.Measured("control_bytes", float64(o.traffic.control)),
		schemes.Measured("data_bytes", float64(o.traffic.data)),
		schemes.Measured("administrator_bytes", float64(o.traffic.administrator)),
		schemes.Measured("frames", float64(frames)),
		schemes.Measured("requests_skipped", float64(o.ledger.skipped)),
		schemes.Measured("transit_peak_bytes", float64(transitPeak)),
		loadMax(loads),
		o.storedMean(),
		o.fetchBound(),
		schemes.Ratio("served_ratio", answered, len(requests)+o.ledger.skipped),
	}, o.survival(), []schemes.Metric{loadGini(loads)}, o.outcomeMetrics(), []schemes.Metric{o.transitRefused()},
		o.judge.Metrics(), o.monitor.Metrics())
}

// Load returns what the observer knows of a node's share of the work.
func (o *Observer) Load(node schemes.NodeID) result.Load {
	n := o.node(node)
	return result.Load{Node: o.Name(node), CachePeak: n.cachePeak, TransitPeak: n.transitPeak, Running: n.running, Roles: n.everRoles}
}

// Result returns all that was observed, except the metrics and loads.
func (o *Observer) Result() *result.Run {
	r := &result.Run{
		Digest: fmt.Sprintf("%016x", o.digest.hash.Sum64()), Violations: o.checks.violations,
		Requests: o.ledger.requests, Timeline: o.timeline, Marks: o.marks, Stays: o.finishedStays(),
	}
	for t, name := range o.config.Protocol.Names() {
		r.Coverage.Messages = append(r.Coverage.Messages, result.Count{Name: name, Count: o.traffic.frames[t]})
	}
	for _, c := range o.checks.all {
		r.Coverage.Checks = append(r.Coverage.Checks, result.Count{Name: c.name, Count: c.uses})
	}
	return r
}
