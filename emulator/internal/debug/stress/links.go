package stress

import (
	"slices"
	"strings"
	"time"

	"github.com/dtnemu/dtnemu/scenarios"
	"github.com/dtnemu/dtnemu/schemes/units"
)

// unevenLinks shares the radios, delays the links, and makes some nodes and contacts differ from the rest.
func (m *maker) unevenLinks(d dice) {
	s := &m.settings
	s.Link.Sharing = pick(d, scenarios.NoSharing, scenarios.NoSharing, scenarios.SenderSharing, scenarios.HalfDuplex)
	s.Link.Setup = pick(d, 0, 0, 0, 300*time.Millisecond, 5*time.Second)
	rate := min(s.Link.Rate, fastestRate)
	if d.chance(0.3) {
		few := d.some(m.names, d.between(1, len(m.names)/2))
		slices.Sort(few)
		buffer := m.size * pick[units.Size](d, 1, 3, 20)
		s.Groups = []scenarios.Group{{
			Nodes: strings.Join(few, ","), Rate: pick(d, 0, rate/2, 4*rate),
			Buffer:  pick(d, nil, &scenarios.SizeRange{Min: buffer, Max: buffer}),
			Battery: pick(d, nil, &scenarios.SizeRange{Min: units.Unlimited, Max: units.Unlimited}),
		}}
	}
	s.Link.ContactRates = d.chance(0.2)
	if s.Link.ContactRates {
		for i := range m.contacts {
			if k := &m.contacts[i]; k.start < m.calm {
				k.rate = pick(d, 0, rate/10, rate/2, 3*rate)
			}
		}
	}
}
