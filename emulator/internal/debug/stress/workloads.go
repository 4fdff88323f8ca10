package stress

import (
	"fmt"
	"time"

	"github.com/dtnemu/dtnemu/scenarios"
	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/units"
)

// The calm phase's first rounds let the scheme recover and the rough phase's
// data expire. Then come new, small items, and a round later their requests.
const (
	freshRound = 3
	// freshItems have different sources, since some may be down.
	freshItems = 3
)

// workload writes the script.
func (m *maker) workload(d dice, kind schemes.Workload) {
	for _, k := range scenarios.WorkloadKinds() {
		if k.Defaults.Kind() == kind {
			m.settings.Workload = scenarios.Workload{Params: k.Defaults, Script: []scenarios.Step{}}
		}
	}
	switch kind {
	case schemes.Messages:
		m.messages(d)
	case schemes.Queries:
		m.requests(d, "query", d.between(2, pick(d, 8, 16, 48))) // many items keep the caches full
	case schemes.Download:
		m.downloads(d)
	case schemes.Refresh:
		m.refreshes(d)
	}
}

func (m *maker) step(s scenarios.Step) {
	m.settings.Workload.Script = append(m.settings.Workload.Script, s)
}

// roughItem draws a step that makes an item under faults.
func (m *maker) roughItem(d dice, verb, name string) scenarios.Step {
	at := m.busyInstant(d, m.warmup, m.calm)
	return scenarios.Step{
		At: at, Do: verb, Node: pick(d, m.names...), Item: name,
		Size:     m.size / 8 * units.Size(d.between(1, 8)),
		Lifetime: min(d.span(m.calm/32, 2*m.calm, m.grid), m.round(freshRound)-at),
	}
}

// freshItem returns a step that makes an item of the calm phase, which fits every buffer beside the others.
func (m *maker) freshItem(verb, source string, i int) scenarios.Step {
	at := m.round(freshRound)
	return scenarios.Step{At: at, Do: verb, Node: source, Item: fmt.Sprintf("calm%d", i+1), Size: m.size / 8, Lifetime: m.length - at}
}

// others returns up to n nodes other than the given one.
func (m *maker) others(d dice, node string, n int) []string {
	var others []string
	for _, name := range d.some(m.names, n+1) {
		if name != node && len(others) < n {
			others = append(others, name)
		}
	}
	return others
}

func (m *maker) messages(d dice) {
	for i := range d.between(2, 30) {
		s := m.roughItem(d, "send", fmt.Sprintf("m%d", i+1))
		s.To = m.others(d, s.Node, 1)[0]
		m.step(s)
	}
	for i, source := range d.some(m.names, freshItems) {
		for j, to := range m.others(d, source, 2) {
			s := m.freshItem("send", source, 2*i+j)
			s.To = to
			m.step(s)
		}
	}
}

// requests publishes items, and asks for them with the verb.
func (m *maker) requests(d dice, verb string, items int) {
	ask := func(item scenarios.Step, node string, at, lifetime time.Duration) {
		m.step(scenarios.Step{At: at, Do: verb, Node: node, Item: item.Item, Lifetime: lifetime})
	}
	for i := range items {
		item := m.roughItem(d, "publish", fmt.Sprintf("x%d", i+1))
		m.step(item)
		for range pick(d, 0, 1, 3, 6) {
			at := m.busyInstant(d, item.At, min(item.At+item.Lifetime, m.calm))
			ask(item, m.others(d, item.Node, 1)[0], at, d.span(time.Minute, m.calm/2, m.grid))
		}
	}
	for i, source := range d.some(m.names, freshItems) {
		item := m.freshItem("publish", source, i)
		m.step(item)
		for j, node := range m.others(d, source, 2) {
			at := m.round(freshRound + 1 + j)
			ask(item, node, at, m.length-at)
		}
	}
}

func (m *maker) downloads(d dice) {
	w := &m.settings.Workload
	params := w.Params.(scenarios.Download)
	params.PacketSize = m.size / 16
	w.Params = params
	m.requests(d, "download", d.between(1, 5))
	for i, s := range w.Script {
		switch {
		case s.Do == "publish":
			w.Script[i].Lifetime = 0 // these items do not expire
		case s.At < m.calm:
			w.Script[i].Lifetime = min(s.Lifetime, m.round(freshRound)-s.At)
		}
	}
}

// crowdDownloads has some seeds make downloads compete for room: a few nodes ask for several items at about one time,
// often with one deadline, and the transit area holds few packets.
func (m *maker) crowdDownloads(d dice) {
	if !d.chance(0.4) {
		return
	}
	packet := m.settings.Workload.Params.(scenarios.Download).PacketSize
	m.settings.Transit = pick(d, 4*packet, 6*packet, 8*packet, scenarios.SharedTransit)
	begin, end := m.busyInstant(d, m.warmup, m.calm), m.round(freshRound)
	for i := range d.between(2, 4) {
		item := scenarios.Step{At: begin, Do: "publish", Node: pick(d, m.names...), Item: fmt.Sprintf("crowd%d", i+1), Size: packet * units.Size(d.between(3, 9))}
		m.step(item)
		for _, node := range m.names[:min(3, len(m.names))] {
			at := pick(d, begin, m.busyInstant(d, begin, m.calm))
			if node != item.Node {
				lifetime := pick(d, end-at, min(end-at, d.span(m.calm/16, m.calm, m.grid)))
				m.step(scenarios.Step{At: at, Do: "download", Node: node, Item: item.Item, Lifetime: lifetime})
			}
		}
	}
}

func (m *maker) refreshes(d dice) {
	s := &m.settings
	s.Link.Rate = min(s.Link.Rate, fastestRate) // an update's size follows from the rate
	params := s.Workload.Params.(scenarios.Refresh)
	params.TransferTime = s.Link.Rate.Airtime(m.size)
	s.Workload.Params = params
	follow := func(item scenarios.Step, verb, node string, at time.Duration) {
		m.step(scenarios.Step{At: at, Do: verb, Node: node, Item: item.Item})
	}
	for i := range d.between(1, 3) {
		updates := d.between(2, 16)
		item := scenarios.Step{
			At: d.instant(0, m.calm/8, m.grid), Do: "publish", Node: pick(d, m.names...), Item: fmt.Sprintf("x%d", i+1), Size: m.size / pick[units.Size](d, 8, 4, 2),
			Lifetime: d.span(m.calm/16, m.calm, m.grid), Interval: (m.calm / time.Duration(updates)).Truncate(time.Second),
		}
		if d.chance(0.3) { // a copy that outlasts the run, so that no expiry can mend what a fault has broken
			item.Lifetime = m.length
		}
		m.step(item)
		for _, node := range m.others(d, item.Node, d.between(2, len(m.names))) {
			follow(item, "subscribe", node, pick(d, item.At, m.busyInstant(d, item.At, m.calm/2)))
		}
		for range updates {
			follow(item, "update", item.Node, m.busyInstant(d, item.At, m.calm))
		}
	}
	for i, source := range d.some(m.names, freshItems) {
		item := m.freshItem("publish", source, i)
		item.Size, item.Lifetime, item.Interval = m.size/32, m.round(4)-m.round(0), m.round(2)-m.round(0)
		m.step(item)
		for _, node := range m.others(d, source, 2) {
			follow(item, "subscribe", node, item.At)
		}
		follow(item, "update", source, m.round(freshRound+2))
	}
}
