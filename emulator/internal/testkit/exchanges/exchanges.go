// Package exchanges has a small scenario for each workload, which takes any of its schemes through its main exchanges.
package exchanges

import (
	"embed"
	"fmt"

	"github.com/dtnemu/dtnemu/scenarios"
	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/traces"
)

//go:embed *.yaml
var files embed.FS

// keys fits the periods of some schemes to the few minutes that the scenarios last.
var keys = map[string]string{
	"ncl":            "centrals: 1, horizon: 5m, select_at: 90s, suspect_after: 1m, response: always",
	"automata":       "interval: 90s, aligned: true, threshold: 0.5",
	"adaptive-cache": "interval: 90s, min_contacts: 1",
	"dac":            "familiar_rate: 1e-6, caching_cost: 1",
	"naive-cache-nc": "familiar_rate: 1e-6, caching_cost: 1",
	"cache-frag":     "familiar_rate: 1e-6, caching_cost: 1",
	"itm":            "target_utility: 1, first_hop: together",
	"otm":            "target_utility: 1, first_hop: together",
}

// Of returns the run for a scheme.
func Of(registry *schemes.Registry, scheme string) (*traces.Trace, scenarios.Settings, error) {
	d, _ := registry.Lookup(scheme)
	name := string(d.Workload) + ".yaml"
	text, err := files.ReadFile(name)
	if err != nil {
		return nil, scenarios.Settings{}, fmt.Errorf("no scenario for the scheme %q: %w", scheme, err)
	}
	s, err := scenarios.Parse(name, fmt.Appendf(text, "schemes: [{name: %s, %s}]\n", scheme, keys[scheme]), scenarios.Options{Registry: registry})
	if err != nil {
		return nil, scenarios.Settings{}, err
	}
	trace, _, err := s.Runs[0].Settings.Trace.Load()
	return trace, s.Runs[0].Settings, err
}
