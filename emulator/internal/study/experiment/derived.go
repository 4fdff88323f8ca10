package experiment

import (
	"cmp"
	"slices"
	"strings"

	"go.yaml.in/yaml/v3"

	"github.com/dtnemu/dtnemu/scenarios"
	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/traces"
)

// derive returns the scheme's parameters with the defaults filled in that follow from other settings or the trace.
func derive(s scenarios.Settings, trace *traces.Trace) schemes.Params {
	if s.Scheme.Definition.Derive == nil {
		return s.Scheme.Params
	}
	return s.Scheme.Definition.Derive(s.Scheme.Params, &schemes.Setup{
		Nodes: len(trace.Names), Rate: s.Link.Rate, Latency: s.Link.Latency, Warmup: schemes.Time(s.Warmup.Of(trace.Length)), Length: trace.Length,
	})
}

// ResolvedYAML returns the resolved scenario with the derived defaults that its runs use. One that
// differs between the runs has to stay as it is written, and gets a comment with the values. Any other 0s gets its key's description.
func ResolvedYAML(s *scenarios.Scenario, traceOf func(scenarios.Settings) *traces.Trace) string {
	type place struct{ label, key string }
	used, derived, docs := map[place]*names{}, map[place]bool{}, map[place]string{}
	for _, run := range s.Runs {
		scheme := run.Settings.Scheme
		if run.Settings.Seed != s.Runs[0].Settings.Seed {
			continue
		}
		written := scenarios.Keys(scheme.Params)
		for i, k := range scenarios.Keys(derive(run.Settings, traceOf(run.Settings))) {
			at := place{scheme.Label, k.Name}
			used[at] = cmp.Or(used[at], &names{})
			used[at].add(k.Default)
			derived[at], docs[at] = derived[at] || k.Default != written[i].Default, k.Doc
		}
	}
	text := s.YAML()
	var document yaml.Node
	if len(used) == 0 || yaml.Unmarshal(text, &document) != nil {
		return string(text)
	}
	lines := strings.Split(string(text), "\n")
	for _, entry := range valueOf(document.Content[0], "schemes").Content {
		// From the last key on, so that a change does not move those of its line that are yet to come.
		for i := len(entry.Content) - 2; i >= 0; i -= 2 {
			at, value := place{LabelOf(entry), entry.Content[i].Value}, entry.Content[i+1]
			if !derived[at] {
				if value.Value == "0s" && docs[at] != "" {
					lines[value.Line-1] += " # " + at.key + ": " + strings.Join(strings.Fields(docs[at]), " ")
				}
				continue
			}
			line, values := []rune(lines[value.Line-1]), *used[at]
			if start := value.Column - 1; len(values) == 1 && value.Kind == yaml.ScalarNode && value.Style == 0 {
				lines[value.Line-1] = string(slices.Concat(line[:start], []rune(values[0]), line[start+len([]rune(value.Value)):]))
			} else {
				lines[value.Line-1] += " # the runs use " + at.key + " " + strings.Join(values, ", ")
			}
		}
	}
	return strings.Join(lines, "\n")
}

// LabelOf returns the label of an entry of a scenario's schemes.
func LabelOf(entry *yaml.Node) string {
	return cmp.Or(valueOf(entry, "label").Value, valueOf(entry, "name").Value, entry.Value)
}

// valueOf returns an empty node for a key that a map lacks.
func valueOf(n *yaml.Node, key string) *yaml.Node {
	for i := 0; n.Kind == yaml.MappingNode && i+1 < len(n.Content); i += 2 {
		if n.Content[i].Value == key {
			return n.Content[i+1]
		}
	}
	return &yaml.Node{}
}
