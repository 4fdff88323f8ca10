package compare

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"go.yaml.in/yaml/v3"

	"github.com/dtnemu/dtnemu/emulator/internal/study/experiment"
)

// Setting is a key whose values differ. One that a folder lacks is empty.
type Setting struct{ Key, A, B string }

// settings holds a folder's values by their dotted keys, which keys has in order.
type settings struct {
	keys   []string
	values map[string]string
}

func (s *settings) set(key, value string) {
	if _, known := s.values[key]; !known {
		s.keys = append(s.keys, key)
	}
	s.values[key] = value
}

// settingsOf reads the stored scenario as plain YAML, so that it needs neither the folder's schemes nor its version.
func settingsOf(r *experiment.Results) (*settings, error) {
	s := &settings{values: map[string]string{}}
	s.set("dtnemu version", r.Manifest.Version)
	s.set("build", r.Manifest.Build)
	var hashes []string
	for _, t := range r.Manifest.Traces {
		hashes = append(hashes, fmt.Sprintf("%.16s", t.Hash))
	}
	s.set("trace hash", strings.Join(hashes, ", "))
	if !s.read(r.Manifest.Scenario) {
		return nil, fmt.Errorf("%s: its scenario cannot be read", r.Path(experiment.ManifestFile))
	}
	return s, nil
}

// Scenarios lists the keys in which two resolved scenarios differ.
func Scenarios(a, b string) ([]Setting, error) {
	first, second := &settings{values: map[string]string{}}, &settings{values: map[string]string{}}
	if !first.read(a) || !second.read(b) {
		return nil, errors.New("its scenario cannot be read")
	}
	return differences(first, second), nil
}

func (s *settings) read(scenario string) (ok bool) {
	var document yaml.Node
	ok = yaml.Unmarshal([]byte(scenario), &document) == nil && len(document.Content) > 0
	if ok {
		s.add("", document.Content[0])
	}
	return ok
}

func (s *settings) add(key string, n *yaml.Node) {
	below := func(name string) string { return strings.TrimPrefix(key+"."+name, ".") }
	switch {
	case n.Kind == yaml.MappingNode:
		for pair := range slices.Chunk(n.Content, 2) {
			s.add(below(pair[0].Value), pair[1])
		}
	case n.Kind == yaml.SequenceNode && slices.ContainsFunc(n.Content, func(item *yaml.Node) bool { return item.Kind != yaml.ScalarNode }):
		for i, item := range n.Content {
			name := strconv.Itoa(i)
			if key == "schemes" {
				name = experiment.LabelOf(item)
			}
			s.add(below(name), item)
		}
	case n.Kind == yaml.SequenceNode:
		var items []string
		for _, item := range n.Content {
			items = append(items, item.Value)
		}
		s.set(key, "["+strings.Join(items, ", ")+"]")
	default:
		s.set(key, n.Value)
	}
}

// differences leaves out the keys of a scheme that only one folder has, which is named with the results.
func differences(a, b *settings) []Setting {
	var all []Setting
	seen := map[string]bool{"name": true, "description": true}
	for _, key := range slices.Concat(a.keys, b.keys) {
		if parts := strings.Split(key, "."); parts[0] == "schemes" && len(parts) > 2 && parts[2] != "name" {
			name := "schemes." + parts[1] + ".name"
			seen[key] = seen[key] || (a.values[name] == "") != (b.values[name] == "")
		}
		if !seen[key] && a.values[key] != b.values[key] {
			all = append(all, Setting{key, a.values[key], b.values[key]})
		}
		seen[key] = true
	}
	return all
}

// at returns the values at one point of the sweep.
func (s *settings) at(swept, point []string) map[string]string {
	values := maps.Clone(s.values)
	for i, key := range swept {
		values[key] = point[i]
	}
	return values
}
