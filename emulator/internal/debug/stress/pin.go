package stress

import (
	"fmt"
	"reflect"
	"slices"
	"strings"
	"time"

	"github.com/dtnemu/dtnemu/scenarios"
	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/units"
)

// Pinnable lists the keys outside a scheme's that a seed can do without drawing.
func Pinnable() []string {
	return []string{"link.rate", "link.latency", "link.sharing", "link.setup", "buffer", "transit"}
}

func (s Subject) pins(key string) bool { return slices.Contains(s.Pinned, key) }

// PinsAlike reports whether another subject has the same values of the [Pinnable] keys that are pinned.
func (s Subject) PinsAlike(other Subject) bool {
	a, b := &maker{}, &maker{}
	a.pinResources(s)
	a.pinLinks(s)
	b.pinResources(other)
	b.pinLinks(other)
	return reflect.DeepEqual(a.settings, b.settings)
}

// CheckPins refuses a pinned value with which a correct scheme could fail the calm phase.
func (s Subject) CheckPins() error {
	const slowest, smallest, longestLatency, longestSetup = 16_000, 2 * units.Kilobyte, time.Second, 30 * time.Second
	switch g := &s.Given; {
	case s.pins("link.rate") && g.Link.Rate < slowest:
		return fmt.Errorf("link.rate: the calm phase's contacts need at least %v", units.Rate(slowest))
	case s.pins("link.latency") && g.Link.Latency > longestLatency:
		return fmt.Errorf("link.latency: the calm phase's contacts allow at most %v", longestLatency)
	case s.pins("link.setup") && g.Link.Setup > longestSetup:
		return fmt.Errorf("link.setup: the calm phase's contacts allow at most %v", longestSetup)
	case s.pins("buffer") && g.Buffer.Min < smallest:
		return fmt.Errorf("buffer: the calm phase's items need at least %v", smallest)
	case s.pins("transit") && g.Transit >= 0 && g.Transit < smallest:
		return fmt.Errorf("transit: the calm phase's items need at least %v", smallest)
	}
	return nil
}

// pinResources also makes the items small enough for what is pinned.
func (m *maker) pinResources(s Subject) {
	own, given := &m.settings, &s.Given
	if s.pins("link.rate") {
		own.Link.Rate = given.Link.Rate
		m.size = min(m.size, min(given.Link.Rate, fastestRate).Carries(16*time.Second))
	}
	if s.pins("link.latency") {
		own.Link.Latency = given.Link.Latency
	}
	if s.pins("buffer") {
		own.Buffer, m.size = given.Buffer, min(m.size, given.Buffer.Min)
	}
	if s.pins("transit") {
		own.Transit = given.Transit
		if given.Transit > 0 {
			m.size = min(m.size, given.Transit)
		}
	}
}

func (m *maker) pinLinks(s Subject) {
	own, given := &m.settings, &s.Given
	if s.pins("link.sharing") {
		own.Link.Sharing = given.Link.Sharing
	}
	if s.pins("link.setup") {
		own.Link.Setup = given.Link.Setup
	}
	if s.pins("link.rate") || s.pins("buffer") {
		own.Groups, own.Link.ContactRates = nil, false
		for i := range m.contacts {
			m.contacts[i].rate = 0
		}
	}
}

// eachKey calls f with the place of each key of a struct of parameters.
func eachKey(p schemes.Params, f func(key string, index []int)) {
	if t := reflect.TypeOf(p); t != nil && t.Kind() == reflect.Struct {
		for _, field := range reflect.VisibleFields(t) {
			if key := field.Tag.Get("key"); key != "" && key != "-" && field.IsExported() {
				f(strings.ToLower(key), field.Index)
			}
		}
	}
}

// withKeys returns the drawn parameters, but with the given values of some keys.
func withKeys(drawn, given schemes.Params, keys []string) schemes.Params {
	if len(keys) == 0 || drawn == nil {
		return drawn
	}
	mixed := reflect.New(reflect.TypeOf(drawn)).Elem()
	mixed.Set(reflect.ValueOf(drawn))
	eachKey(drawn, func(key string, index []int) {
		if slices.Contains(keys, key) {
			mixed.FieldByIndex(index).Set(reflect.ValueOf(given).FieldByIndex(index))
		}
	})
	return mixed.Interface()
}

// Keys lists the scheme's keys.
func (s Subject) Keys() (keys []string) {
	for _, k := range scenarios.Keys(s.Scheme.Params) {
		keys = append(keys, k.Name)
	}
	return keys
}

// Overridden lists the scheme's keys to which some seed gives another value than the scenario does.
func (s Subject) Overridden() (keys []string) {
	const tries = 64
	vary := s.Scheme.Definition.Stress
	if vary == nil {
		return nil
	}
	setup := schemes.Setup{Nodes: maxNodes, Rate: fastestRate, Latency: time.Millisecond, Length: roughLength * 3 / 2}
	drawn := make([]reflect.Value, tries)
	for i := range drawn {
		drawn[i] = reflect.ValueOf(vary(s.Scheme.Params, &setup, units.Seed(i).Stream("stress", "parameters")))
	}
	eachKey(s.Scheme.Params, func(key string, index []int) {
		given := reflect.ValueOf(s.Scheme.Params).FieldByIndex(index).Interface()
		if !s.pins(key) && slices.ContainsFunc(drawn, func(v reflect.Value) bool { return !reflect.DeepEqual(v.FieldByIndex(index).Interface(), given) }) {
			keys = append(keys, key)
		}
	})
	return keys
}
