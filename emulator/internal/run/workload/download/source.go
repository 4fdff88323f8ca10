package download

import (
	"fmt"
	"slices"
	"time"

	"github.com/dtnemu/dtnemu/emulator/internal/run/workload"
	"github.com/dtnemu/dtnemu/schemes/portable"
	"github.com/dtnemu/dtnemu/schemes/units"
	"github.com/dtnemu/dtnemu/traces"
)

// maxSourceContacts bounds the contacts of an added access point.
const maxSourceContacts = 20_000_000

// accessPoint returns the name of the items' source. Unless that is a node of the
// trace, it is added to the plan's, with contacts that last about as long as the given ones.
func (d kind) accessPoint(p *workload.Plan, durations []time.Duration) (string, error) {
	ap, trace := d.AccessPoint, p.Trace
	switch _, known := trace.Lookup(ap.Node); {
	case ap.Node != "" && !known:
		return "", fmt.Errorf("workload.access_point: the trace has no node %q", ap.Node)
	case ap.Node != "":
		return ap.Node, nil
	case ap.MinRate > ap.MaxRate:
		return "", fmt.Errorf("workload.access_point: min_rate (%g) is above max_rate (%g)", ap.MinRate, ap.MaxRate)
	case ap.MaxRate*trace.Length.Seconds()*float64(len(trace.Names)) > maxSourceContacts:
		return "", fmt.Errorf("workload.access_point.max_rate: %g contacts a second could make over %d contacts", ap.MaxRate, maxSourceContacts)
	}
	name := "ap"
	for i := 2; slices.Contains(trace.Names, name); i++ {
		name = fmt.Sprintf("ap%d", i)
	}

	var added []traces.Contact
	law := fitPareto(durations)
	for id, node := range trace.Names {
		r := p.Settings.Seed.Stream("access-point", node)
		// The cube puts half of the nodes in the lowest eighth of the range.
		u := r.Float64()
		rate := ap.MinRate + float64((ap.MaxRate-ap.MinRate)*u*u*u)
		for at := portable.Exponential(r) / rate; at < trace.Length.Seconds(); at += portable.Exponential(r) / rate {
			if err := p.Interrupted(); err != nil {
				return "", err
			}
			start := min(time.Duration(at*1000)*time.Millisecond, trace.Length)
			end := min(start+law.quantile(r.Float64()), trace.Length)
			added = append(added, traces.Contact{A: traces.NodeID(id), B: traces.NodeID(len(trace.Names)), Start: start, End: end})
		}
	}
	rates := make([]units.Rate, len(trace.Contacts)+len(added)) // the added contacts have none of their own
	for i := range trace.Contacts {
		rates[i] = trace.Rate(i)
	}
	joined, err := traces.NewWithRates(slices.Concat(trace.Names, []string{name}), slices.Concat(trace.Contacts, added), rates, trace.Length)
	if err != nil {
		return "", fmt.Errorf("workload.access_point: %w", err)
	}
	if len(added) == 0 {
		p.Notices = append(p.Notices, "workload.access_point: its rates are so low that it meets nobody")
	}
	joined.Origin, p.Trace = trace.Origin, joined
	return name, nil
}

// pareto is a distribution of durations. It is cut off at the longest that was
// seen, because real traces give shapes near 1, where the mean has no limit.
type pareto struct {
	scale, longest time.Duration
	// inverseShape is 0 for durations that are all alike.
	inverseShape float64
}

// fitPareto fits by maximum likelihood.
func fitPareto(durations []time.Duration) pareto {
	law := pareto{scale: slices.Min(durations), longest: slices.Max(durations)}
	for _, d := range durations {
		law.inverseShape += portable.Log(float64(d)/float64(law.scale)) / float64(len(durations))
	}
	return law
}

func (law pareto) quantile(share float64) time.Duration {
	d := min(float64(law.scale)*portable.Pow(1-share, -law.inverseShape), float64(law.longest))
	return max(law.scale, time.Duration(d).Truncate(time.Millisecond))
}
