package scenarios

import (
	"slices"
	"strconv"
	"strings"

	"github.com/dtnemu/dtnemu/scenarios/internal/document"
	"github.com/dtnemu/dtnemu/scenarios/internal/keys"
	"github.com/dtnemu/dtnemu/traces/nearest"
)

// override gives a dotted key a value, from the command line or a sweep.
type override struct {
	document.Position
	key   string
	value *document.Node
	// swept allows null for a key that is absent: the other values show that it exists.
	swept bool
}

// applyOptions puts --set and then --trace over the scenario, and also returns them as overrides.
func applyOptions(root *document.Node, o Options) (*document.Node, []override, error) {
	var overrides []override
	for _, text := range o.Set {
		at := document.Position{Source: &document.Source{Name: "--set " + text}}
		key, written, ok := strings.Cut(text, "=")
		if !ok {
			return nil, nil, at.Errorf("", "expected KEY=VALUE, such as workload.lifetime=3h")
		}
		value, err := document.ReadValue(at.Source, written)
		if err != nil {
			return nil, nil, err
		}
		overrides = append(overrides, override{at, document.FoldKey(key), value, false})
	}
	if o.TraceFile != "" {
		at := document.Position{Source: &document.Source{Name: "--trace"}}
		overrides = append(overrides, override{at, "trace.file", &document.Node{Position: at, Kind: document.String, Text: o.TraceFile}, false})
	}
	for _, o := range overrides {
		var err error
		if root, err = o.apply(root); err != nil {
			return nil, nil, err
		}
	}
	return root, overrides, nil
}

// apply returns a copy of the scenario with the override in place.
// Whether the key exists is left to decoding, which knows the valid names.
func (o override) apply(root *document.Node) (*document.Node, error) {
	const maxParts = 16
	parts := strings.Split(o.key, ".")
	if slices.Contains(parts, "") || len(parts) > maxParts {
		return nil, o.Errorf("", "%.60q is not a key such as workload.lifetime", o.key)
	}
	return o.within(root, "", parts)
}

// within returns a copy of n, the value at the key done, with the remaining parts of the key set.
func (o override) within(n *document.Node, done string, parts []string) (*document.Node, error) {
	switch {
	case n == nil && o.value.Kind == document.Null && !o.swept:
		return nil, o.Errorf(o.key, "the scenario has no such key to remove")
	case (n == nil || len(parts) == 0) && o.value.Kind == document.Null:
		return nil, nil
	case len(parts) == 0:
		return o.value, nil
	case n == nil:
		n = &document.Node{Position: o.Position}
	}
	alwaysList := done == "schemes" || done == "faults" || done == "sweep"
	if n.Kind == document.List || alwaysList {
		return o.withinList(n, done, parts)
	}
	n = keys.Expand(n, shorthand(done)...)
	if n.Kind != document.Map {
		return nil, o.Errorf(o.key, "%s is a single value, and has no keys", done)
	}
	old := n.Get(parts[0])
	value, err := o.within(old, document.Join(done, parts[0]), parts[1:])
	if err != nil {
		return nil, err
	}
	if value == nil {
		return n.With(parts[0], nil), nil
	}
	isSource := slices.Contains(traceSources, parts[0]) || parts[0] == datasetKey
	if done == "trace" && len(parts) == 1 && isSource {
		n = withoutOtherSources(n, parts[0])
	}
	changed := n.With(parts[0], value)
	if old == nil {
		// If the key is unknown, the fault lies with the override's key and not with its value.
		changed.Fields[len(changed.Fields)-1].Position = o.Position
	}
	return changed, nil
}

func withoutOtherSources(trace *document.Node, kept string) *document.Node {
	others := append(slices.Clone(traceSources), "obtain", datasetKey)
	if kept != "contacts" {
		others = append(others, "names", "length")
	}
	for _, key := range others {
		if key != kept {
			trace = trace.With(key, nil)
		}
	}
	return trace
}

// shorthand lists the keys for which a single value at the key stands.
func shorthand(key string) []string {
	switch section, entry, _ := strings.Cut(key, "."); {
	case key == "workload", section == "faults" && !strings.Contains(entry, "."):
		return []string{"kind"}
	}
	return keys.Shorthand(Settings{}, key)
}

func (o override) withinList(n *document.Node, done string, parts []string) (*document.Node, error) {
	items := slices.Clone(keys.Items(n))
	i, used, err := o.findItem(items, done, parts)
	if err != nil {
		return nil, err
	}
	if done == "schemes" {
		items[i] = keys.Expand(items[i], "name")
	}
	if items[i], err = o.within(items[i], document.Join(done, strings.Join(parts[:used], ".")), parts[used:]); err != nil {
		return nil, err
	}
	if items[i] == nil {
		items = slices.Delete(items, i, i+1)
	}
	return &document.Node{Position: n.Position, Kind: document.List, Items: items}, nil
}

// findItem returns the item that the key's next parts name, and how many parts that took.
func (o override) findItem(items []*document.Node, done string, parts []string) (index, used int, err error) {
	if done != "schemes" {
		i, err := strconv.Atoi(parts[0])
		if err != nil || i < 0 || i >= len(items) || strconv.Itoa(i) != parts[0] {
			return 0, 0, o.Errorf(o.key, "%s has no entry %q: it is a list of %d, numbered from 0", done, parts[0], len(items))
		}
		return i, 1, nil
	}
	labels := make([]string, len(items))
	for i, item := range items {
		labels[i] = document.FoldKey(orElse(item.Get("label"), orElse(item.Get("name"), item)).Text)
	}
	// A label may hold dots, so the longest that fits wins.
	for used = len(parts); used > 0; used-- {
		if i := slices.Index(labels, strings.Join(parts[:used], ".")); i >= 0 {
			return i, used, nil
		}
	}
	return 0, 0, o.Errorf(o.key, "no scheme has the label %q; %s", parts[0], nearest.Hint(parts[0], labels))
}
