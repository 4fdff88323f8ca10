package scenarios

import (
	"cmp"
	"slices"
	"strings"

	"github.com/dtnemu/dtnemu/scenarios/internal/document"
	"github.com/dtnemu/dtnemu/scenarios/internal/keys"
	"github.com/dtnemu/dtnemu/schemes/units"
)

// YAML returns the scenario as it was loaded, with overrides and defaults filled in and paths made absolute.
// It loads again to the same runs.
func (s *Scenario) YAML() []byte { return s.resolved.YAML() }

// YAML returns a complete scenario whose only run has these settings.
func (s Settings) YAML() []byte {
	n := s.encode([]Scheme{s.Scheme}).With("seeds", keys.Encode([]units.Seed{s.Seed}))
	return first("version", formatVersion, n).YAML()
}

// first returns the map n with one more key before its own.
func first[T any](key string, value T, n *document.Node) *document.Node {
	rest := n.With(key, nil)
	rest.Fields = slices.Insert(rest.Fields, 0, document.Field{Key: key, Value: keys.Encode(value)})
	return rest
}

func (s Settings) encode(list []Scheme) *document.Node {
	s.Link.Sharing = cmp.Or(s.Link.Sharing, NoSharing)
	n := keys.Encode(s).With("groups", listOf(s.Groups, Group.encode))
	n = n.With("trace", s.Trace.encode()).With("buffer", s.Buffer.encode()).With("battery", s.Battery.encode())
	if s.Shuffle == 0 {
		n = n.With("shuffle", nil)
	}
	if s.Checks == "" {
		n = n.With("checks", nil)
	}
	if s.Calm.IsZero() {
		n = n.With("calm", nil)
	}
	return n.With("workload", s.Workload.encode()).With("schemes", listOf(list, Scheme.encode)).With("faults", listOf(s.Faults, Fault.encode))
}

// listOf encodes a list, or returns nil if it is empty.
func listOf[T any](values []T, encode func(T) *document.Node) *document.Node {
	if len(values) == 0 {
		return nil
	}
	n := &document.Node{Kind: document.List}
	for _, v := range values {
		n.Items = append(n.Items, encode(v))
	}
	return n
}

func (r SizeRange) encode() *document.Node {
	if r.Min == r.Max {
		return keys.Encode(r.Min)
	}
	return keys.Encode(r)
}

func (w Workload) encode() *document.Node {
	if w.Params == nil {
		return nil
	}
	n := first("kind", w.Params.Kind(), keys.Encode(w.Params))
	if w.Script != nil {
		n = n.With("script", keys.Encode(w.Script))
	}
	return n
}

func (s Scheme) encode() *document.Node {
	n := keys.Encode(s.Params)
	if s.Label != s.Definition.Name && s.Label != "" {
		n = first("label", s.Label, n)
	}
	return first("name", s.Definition.Name, n)
}

// encode writes the keys that the fault's kind takes, apart from those that are empty by default and here.
func (f Fault) encode() *document.Node {
	n := keys.Encode(f)
	if f.Nth > 0 {
		n = n.With("probability", nil)
	}
	for _, info := range FaultKinds() {
		if info.Defaults.Kind != f.Kind {
			continue
		}
		given, defaulted := keys.Changes(f, Fault{}), keys.Changes(info.Defaults, Fault{})
		n.Fields = slices.DeleteFunc(n.Fields, func(field document.Field) bool {
			empty := given.Get(field.Key) == nil && defaulted.Get(field.Key) == nil
			return !slices.Contains(info.Required, field.Key) && (empty || !slices.Contains(info.Keys, field.Key))
		})
	}
	return first("kind", f.Kind, n)
}

// resolve completes s.resolved, which holds the first point of the sweep.
func (l *loader) resolve(s *Scenario, axes []axis, seeds []units.Seed) *document.Node {
	n := s.resolved
	for _, a := range axes {
		for _, key := range a.keys {
			for _, section := range reshapedBy(key, a.values) {
				n = n.With(section, l.absolute(s.written.Get(section)))
			}
		}
	}
	n = n.With("sweep", listOf(axes, l.encodeAxis)).With("seeds", keys.Encode(seeds))
	if slices.IsSorted(seeds) && seeds[0] == 1 && seeds[len(seeds)-1] == units.Seed(len(seeds)) {
		n = n.With("seeds", keys.Encode(len(seeds)))
	}
	if s.Description != "" {
		n = first("description", s.Description, n)
	}
	return first("version", formatVersion, first("name", s.Name, n))
}

// reshapedBy lists the sections whose entries or defaults may change with a
// swept key. They stay as written, since one point cannot stand for the others.
func reshapedBy(key string, values []*document.Node) []string {
	parts := strings.Split(key, ".")
	section, last := parts[0], parts[len(parts)-1]
	plain := !slices.ContainsFunc(values, func(v *document.Node) bool { return !v.IsText() })
	namesScheme := len(parts) < 3 || last == "name" || last == "label"
	switch {
	case section == "schemes" && (namesScheme || !plain), key == "workload", key == "workload.kind":
		return []string{"schemes", "workload", "warmup", "buffer"}
	case section == "faults", section == "groups", !plain:
		return []string{section}
	}
	return nil
}

func (l *loader) encodeAxis(a axis) *document.Node {
	values := listOf(a.values, l.absolute)
	n := (&document.Node{Kind: document.Map}).With("values", values)
	if !slices.Equal(spell(values.Items), a.labels) {
		n = n.With("labels", keys.Encode(a.labels))
	}
	if len(a.keys) == 1 {
		return first("key", a.keys[0], n)
	}
	return first("keys", a.keys, n)
}

// absolute returns a copy of the tree in which all paths are absolute.
func (l *loader) absolute(n *document.Node) *document.Node {
	if n == nil {
		return nil
	}
	if path, ok := l.Paths[n]; ok {
		return keys.Encode(path)
	}
	changed := &document.Node{Kind: n.Kind, Text: n.Text}
	for _, item := range n.Items {
		changed.Items = append(changed.Items, l.absolute(item))
	}
	for _, f := range n.Fields {
		changed.Fields = append(changed.Fields, document.Field{Key: f.Key, Value: l.absolute(f.Value)})
	}
	return changed
}
