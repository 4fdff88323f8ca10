// Package refresh is the workload of the refreshing paper's section 5.1.
package refresh

import (
	"errors"
	"fmt"
	"time"

	"github.com/dtnemu/dtnemu/emulator/internal/run/workload"
	"github.com/dtnemu/dtnemu/scenarios"
	"github.com/dtnemu/dtnemu/schemes/portable"
	"github.com/dtnemu/dtnemu/schemes/units"
)

// maxVersions bounds the updates times the nodes, since the judge and the requests grow with both.
const maxVersions = 20_000_000

// longestPeriod is the bound of the workload's own keys. Schemes add a few of these without overflow.
const longestPeriod = 10 * 365 * units.Day

type kind scenarios.Refresh

// New returns the workload with these parameters.
func New(params scenarios.Refresh) workload.Kind { return kind(params) }

// Everything goes on during the warm-up, so that the copies' ages have mixed when requests begin.
func (kind) Verbs() []workload.Verb {
	return []workload.Verb{
		{Name: "publish", Makes: true, Early: true, Needs: []string{"interval"}},
		{Name: "subscribe", Early: true},
		{Name: "update", Early: true},
	}
}

func (r kind) Generate(p *workload.Plan) ([]scenarios.Step, error) {
	if len(r.UpdateIntervals) == 0 {
		return nil, errors.New("workload.update_intervals: give one interval for each item, and at least one")
	}
	expected := 0.0
	for _, interval := range r.UpdateIntervals {
		expected += float64(float64(p.Trace.Length) / float64(interval) * float64(len(p.Trace.Names)))
	}
	if expected > maxVersions {
		return nil, fmt.Errorf("workload.update_intervals: so short for this trace that updates times nodes would be over %d", maxVersions)
	}
	contacts := make([]int, len(p.Trace.Names))
	for _, c := range p.Trace.Contacts {
		contacts[c.A]++
		contacts[c.B]++
	}
	// With room for the expected updates and their spread, a long list is not copied as it grows.
	steps := make([]scenarios.Step, 0, int(expected/float64(len(p.Trace.Names))*1.01)+len(p.Trace.Names))
	measured := false
	for i, nodes := range r.interests(p) {
		if len(nodes) == 0 {
			continue
		}
		source := nodes[0]
		for _, node := range nodes {
			if contacts[node] > contacts[source] {
				source = node
			}
		}
		item, name, interval := fmt.Sprintf("i%d", i+1), p.Trace.Names[source], r.UpdateIntervals[i]
		steps = append(steps, scenarios.Step{Do: "publish", Node: name, Item: item, Interval: interval})
		for _, node := range nodes {
			if node != source {
				steps = append(steps, scenarios.Step{Do: "subscribe", Node: p.Trace.Names[node], Item: item})
			}
		}
		random := p.Settings.Seed.Stream("updates", item)
		gap := func() float64 { return float64(portable.Exponential(random) * float64(interval)) }
		for at := gap(); at < float64(p.Trace.Length); at += gap() {
			if err := p.Interrupted(); err != nil {
				return nil, err
			}
			steps = append(steps, scenarios.Step{At: time.Duration(at), Do: "update", Node: name, Item: item})
			measured = measured || (len(nodes) > 1 && time.Duration(at) >= p.Warmup)
		}
	}
	if !measured {
		p.Notices = append(p.Notices, "workload: no item with a subscriber is updated after the warm-up; shorten workload.update_intervals")
	}
	return steps, nil
}

// interests lists the nodes of each item. Every node draws one item by popularity.
func (r kind) interests(p *workload.Plan) [][]int {
	items, weights := make([][]int, len(r.UpdateIntervals)), workload.Zipf{Exponent: r.Zipf}
	for node, name := range p.Trace.Names {
		i, draw := 0, p.Settings.Seed.Stream("interest", name).Float64()
		for ; i < len(items)-1; i++ {
			draw -= weights.Probability(i, len(items))
			if draw < 0 {
				break
			}
		}
		items[i] = append(items[i], node)
	}
	return items
}

// Check implements [workload.Checker].
func (r kind) Check(p *workload.Plan) error {
	switch rate := p.Settings.Link.Rate; {
	case rate == units.UnlimitedRate:
		return errors.New("link.rate: an update's size is workload.transfer_time times the rate, so the refresh workload needs a limited one; " +
			"for updates that take no time, set transfer_time to 1ms")
	case rate.Carries(r.TransferTime) < units.Byte:
		return fmt.Errorf("workload.transfer_time: link.rate carries less than a byte in %s", units.FormatDuration(r.TransferTime))
	case rate.Carries(r.TransferTime) > 1000*1000*units.Gigabyte:
		return fmt.Errorf("workload.transfer_time: %s at this link.rate makes an update of over 1000TB", units.FormatDuration(r.TransferTime))
	}
	sources, subscribed := map[string]string{}, map[[2]string]bool{}
	for i, s := range p.Settings.Workload.Script {
		problem, pair := "", [2]string{s.Node, s.Item}
		switch {
		case s.To != "":
			problem = s.Do + " takes no to"
		case max(s.Lifetime, s.Interval) > longestPeriod:
			problem = "lifetime and interval must be at most 10y"
		case s.Do == "publish":
			sources[s.Item], subscribed[pair] = s.Node, true
		case s.Size != 0 || s.Lifetime != 0 || s.Interval != 0:
			problem = "size, lifetime and interval belong to the item's publish step"
		case s.Do == "update" && sources[s.Item] != s.Node:
			problem = fmt.Sprintf("only its source, %q, can update item %q", sources[s.Item], s.Item)
		case s.Do == "subscribe" && subscribed[pair]:
			problem = fmt.Sprintf("node %q has published or subscribed to item %q already", s.Node, s.Item)
		default:
			subscribed[pair] = true
		}
		if problem != "" {
			return fmt.Errorf("workload.script.%d: %s", i, problem)
		}
	}
	return nil
}
