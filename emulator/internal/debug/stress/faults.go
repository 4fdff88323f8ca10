package stress

import (
	"slices"
	"strings"
	"time"

	"github.com/dtnemu/dtnemu/actors"
	"github.com/dtnemu/dtnemu/scenarios"
	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/units"
)

// faults picks some kinds of fault and leaves the others out, since one kind can hide what another would show.
// All are over when the calm phase begins, except that a few nodes may stay down.
func (m *maker) faults(d dice, scheme schemes.Definition) {
	messages := messageNames(scheme)
	share := pick(d, 0, 0.2, 0.2, 0.35, 0.35, 0.35, 0.6, 0.6)
	for _, kind := range scenarios.FaultKinds() {
		if !d.chance(share) {
			continue
		}
		for range d.between(1, 3) {
			f := scenarios.Fault{Kind: kind.Defaults.Kind}
			switch f.Kind {
			case scenarios.Crash, scenarios.Drain:
				m.nodeFault(d, &f, scheme.Roles)
			default:
				m.window(d, &f)
				m.linkFault(d, &f)
			}
			if f.Probability > 0 && f.Kind != scenarios.Cut && len(messages) > 0 && d.chance(0.3) {
				f.Message, f.Probability = pick(d, messages...), pick(d, 0.3, 0.6, 1)
			}
			m.settings.Faults = append(m.settings.Faults, f)
		}
	}
}

func (m *maker) nodeFault(d dice, f *scenarios.Fault, roles []schemes.Role) {
	at := m.busyInstant(d, 0, m.calm-time.Minute)
	f.At, f.Nodes = units.Span{Duration: at}, pick(d, m.names...)
	if len(roles) > 0 && d.chance(0.6) {
		f.Nodes, f.Count = "role:"+string(pick(d, roles...)), 1
	}
	switch {
	case f.Kind == scenarios.Drain:
		f.Level = pick(d, 0.01, 0.05, 0.3)
	case m.mayStayDown > 0 && d.chance(0.3):
		m.mayStayDown--
	default:
		f.RestartAfter = min(d.span(time.Millisecond, m.calm, time.Millisecond), m.calm-time.Second-at)
		if d.chance(0.6) {
			f.RestartAfter = min(d.span(time.Minute, m.calm, m.grid), m.calm-time.Second-at)
		}
		f.KeepCache = d.chance(0.5)
	}
}

func (m *maker) window(d dice, f *scenarios.Fault) {
	f.Until.Duration = m.calm
	if f.Kind == scenarios.Partition || f.Kind == scenarios.ClockSkew || d.chance(0.4) {
		f.At.Duration = m.busyInstant(d, 0, m.calm)
		f.Until.Duration = min(m.calm, f.At.Duration+d.span(m.calm/20, m.calm, m.grid))
	}
}

func (m *maker) linkFault(d dice, f *scenarios.Fault) {
	few := d.some(m.names, d.between(1, len(m.names)/2))
	slices.Sort(few)
	switch f.Kind {
	case scenarios.Partition, scenarios.Selfish:
		f.Nodes = strings.Join(few, ",")
	case scenarios.ClockSkew:
		f.Nodes, f.Offset = strings.Join(few, ","), d.span(time.Second, m.calm/8, time.Second)*pick[time.Duration](d, -1, 1)
	default:
		f.Probability = pick(d, 0.03, 0.1, 0.3, 0.5)
		if d.chance(0.25) {
			f.Nodes = strings.Join(few, ",")
		}
	}
	if f.Kind == scenarios.Delay {
		f.Delay = d.span(5*time.Millisecond, 90*time.Second, time.Millisecond)
	}
}

func messageNames(scheme schemes.Definition) []string {
	protocol, err := actors.NewProtocol(scheme.Messages)
	if err != nil {
		return nil // the run says what is wrong
	}
	return protocol.Names()
}

// aimedFaults adds up to so many faults that each strike at one frame, in the middle of some exchange.
func (m *maker) aimedFaults(d dice, scheme schemes.Definition, most int) {
	const longestDown = 10 * time.Minute
	messages, crashes := messageNames(scheme), false
	for i := 0; i < most && len(messages) > 0; i++ {
		f := scenarios.Fault{
			Kind:    pick(d, scenarios.Loss, scenarios.Delay, scenarios.Delay, scenarios.Cut, scenarios.Cut, scenarios.Crash),
			Message: pick(d, messages...), Nth: d.between(1, 4), Until: units.Span{Duration: m.calm - longestDown - time.Second},
		}
		f.At.Duration = m.busyInstant(d, 0, f.Until.Duration)
		switch {
		case f.Kind == scenarios.Delay:
			f.Delay = d.span(time.Second, 90*time.Second, time.Second)
		case f.Kind == scenarios.Crash && crashes:
			f.Kind = scenarios.Cut
		case f.Kind == scenarios.Crash:
			crashes = true
			f.Nodes, f.RestartAfter, f.KeepCache = pick(d, m.names...), d.span(time.Second, longestDown, time.Second), d.chance(0.5)
		}
		m.settings.Faults = append(m.settings.Faults, f)
	}
}

// emptyBattery gives some seeds a node whose battery runs out. If traffic has not emptied it before the calm phase, a fault does.
func (m *maker) emptyBattery(d dice) {
	s, node := &m.settings, pick(d, m.names...)
	if !d.chance(0.15) || m.mayStayDown == 0 || slices.ContainsFunc(s.Groups, func(g scenarios.Group) bool { return slices.Contains(strings.Split(g.Nodes, ","), node) }) {
		return
	}
	m.mayStayDown--
	charge := m.size * pick[units.Size](d, 1, 3, 8)
	s.Groups = append(s.Groups, scenarios.Group{Nodes: node, Battery: &scenarios.SizeRange{Min: charge, Max: charge}})
	s.Faults = append(s.Faults, scenarios.Fault{Kind: scenarios.Drain, At: units.Span{Duration: m.calm - time.Second/2}, Nodes: node})
}
