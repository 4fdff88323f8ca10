package stress

import (
	"cmp"
	"slices"
	"time"

	"github.com/dtnemu/dtnemu/scenarios"
	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/units"
	"github.com/dtnemu/dtnemu/traces"
)

// fastestRate stands in for an unlimited link where a size must follow from the rate.
const fastestRate units.Rate = 8_000_000

// variantStep sets apart the seeds that vary another: seed + k·variantStep has the network of seed, with other
// requests, links or faults. So a seed near one that reached a rare state still replays alone.
const variantStep = 1_000_000_000_000

// Subject is a scheme to test.
type Subject struct {
	// Name is unique among the subjects.
	Name   string
	Scheme scenarios.Scheme
	// Trace, unless nil, gives the contacts of the rough phase. It has at least one.
	Trace *traces.Trace
	// Pinned lists the keys that keep their values in Given: the scheme's, and those of [Pinnable].
	Pinned []string
	Given  scenarios.Settings
}

// maker builds one case.
type maker struct {
	Case
	// grid is the step of the times that it draws.
	grid         time.Duration
	warmup, calm time.Duration
	// size is that of the largest item.
	size units.Size
	// mayStayDown is how many more nodes may be down in the calm phase.
	mayStayDown int
}

// Case returns what a seed makes. The schemes of one workload get the same network, link and users.
func (s Subject) Case(whole units.Seed) Case {
	seed, variant := whole%variantStep, whole/variantStep
	redrawn := ""
	if variant > 0 {
		redrawn = pick(dice{whole.Stream("stress", "variant")}, "", "", "workload", "faults", "links")
	}
	stream := func(purpose string) dice {
		if purpose == redrawn {
			return dice{whole.Stream("stress", purpose)}
		}
		return dice{seed.Stream("stress", purpose)}
	}
	d := stream("network")
	m := &maker{grid: pick(d, time.Second, 10*time.Second, time.Minute)}
	if s.Trace != nil {
		m.network = sliceNetwork(d, s.Trace)
	} else {
		m.network = inventNetwork(d, m.grid)
	}
	m.calm = m.length
	m.warmup = m.calm / 8 * time.Duration(d.between(0, 3))
	m.addCalm(d, m.grid)
	m.settings = scenarios.Settings{Scheme: s.Scheme, Seed: seed, Warmup: units.Span{Duration: m.warmup}, Calm: units.Span{Duration: m.calm}, Checks: scenarios.AllChecks}
	m.resources(stream("resources"))
	m.pinResources(s)
	m.workload(stream("workload"), s.Scheme.Definition.Workload)
	if s.Scheme.Definition.Workload == schemes.Download && !s.pins("transit") {
		m.crowdDownloads(stream("crowding"))
	}
	slices.SortStableFunc(m.settings.Workload.Script, func(a, b scenarios.Step) int { return cmp.Compare(a.At, b.At) })
	m.unevenLinks(stream("links"))
	m.pinLinks(s)
	m.mayStayDown = (len(m.names) - 1) / 2
	m.faults(stream("faults"), s.Scheme.Definition)
	m.emptyBattery(stream("battery"))
	m.aimedFaults(stream("aimed"), s.Scheme.Definition, pick(stream("aims"), 0, 0, 0, 2, 6))
	if variant > 0 && redrawn == "" {
		m.aimedFaults(dice{whole.Stream("stress", "more")}, s.Scheme.Definition, 6)
	}
	if vary := s.Scheme.Definition.Stress; vary != nil {
		link := m.settings.Link
		setup := schemes.Setup{Nodes: len(m.names), Rate: link.Rate, Latency: link.Latency, Warmup: units.Time(m.warmup), Length: m.length}
		m.settings.Scheme.Params = vary(s.Scheme.Params, &setup, stream("parameters").Rand)
		m.settings.Scheme.Params = withKeys(m.settings.Scheme.Params, s.Scheme.Params, s.Pinned)
	}
	return m.Case
}

// resources picks the link, the items' size, and stores that hold only a few items.
func (m *maker) resources(d dice) {
	s := &m.settings
	s.Link.Rate = pick[units.Rate](d, 16_000, 200_000, 2_100_000, 2_100_000, units.UnlimitedRate)
	s.Link.Latency = pick(d, time.Millisecond, time.Millisecond, 20*time.Millisecond, 250*time.Millisecond)
	m.size = min(s.Link.Rate, fastestRate).Carries(pick(d, time.Second, 4*time.Second, 16*time.Second))

	half := m.size / 2
	s.Buffer.Min = half * pick[units.Size](d, 1, 2, 2, 4, 8)
	s.Buffer.Max = s.Buffer.Min + half*pick[units.Size](d, 0, 2, 6)
	if d.chance(0.15) {
		s.Buffer = scenarios.SizeRange{Min: units.Unlimited, Max: units.Unlimited}
	}
	s.Transit = pick(d, m.size, 2*m.size, 4*m.size, scenarios.DefaultTransit, scenarios.AutoTransit, scenarios.SharedTransit)
	// These batteries last, since a node that died in the calm phase would void its checks.
	s.Battery = scenarios.SizeRange{Min: 5000 * units.Gigabyte, Max: 10000 * units.Gigabyte}
	if d.chance(0.75) {
		s.Shuffle = uint64(d.between(1, 999))
	}
}

// round returns when a round of the calm phase begins, counted from 0.
func (m *maker) round(i int) time.Duration {
	return m.calm + (m.length-m.calm)/calmRounds*time.Duration(i)
}

// busyInstant draws a time in [from, to), often one at which a contact starts or ends, or has just begun.
func (m *maker) busyInstant(d dice, from, to time.Duration) time.Duration {
	c := pick(d, m.contacts...)
	if at := pick(d, c.start, c.end, c.start+d.span(time.Millisecond, 10*time.Second, time.Millisecond)); at >= from && at < to && d.chance(0.5) {
		return at
	}
	return d.instant(from, to, m.grid)
}
