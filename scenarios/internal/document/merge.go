package document

import (
	"maps"
	"slices"

	"github.com/spf13/viper"
)

// The entries of a key as viper sees it. Every key is such a map, because viper will not put a single value over a map.
const (
	ownEntry  = "field"
	keysEntry = "keys"
)

// Merge lays one scenario over another. Sets of keys are merged key by key, and any other value replaces
// the one below it. A null removes the key below it. Each value keeps the file and line where it was written.
func Merge(base, over *Node) (*Node, error) {
	layers := viper.New()
	for _, root := range []*Node{base, over} {
		if err := layers.MergeConfigMap(layer(Field{Value: root})); err != nil {
			return nil, err
		}
	}
	return merged(over, base, layers.GetStringMap(keysEntry)), nil
}

// opens reports whether a value is merged key by key. A set of keys too large to be right would take viper minutes.
func opens(n *Node) bool { return n != nil && n.Kind == Map && len(n.Fields) <= maxSections }

func layer(f Field) map[string]any {
	keys := map[string]any{}
	if opens(f.Value) {
		for _, inner := range f.Value.Fields {
			keys[inner.Key] = layer(inner)
		}
	}
	return map[string]any{ownEntry: f, keysEntry: keys}
}

// merged turns viper's keys for the set of keys top, which lies over below, into a node again.
func merged(top, below *Node, keys map[string]any) *Node {
	n := &Node{Position: top.Position, Kind: Map}
	for _, key := range slices.Sorted(maps.Keys(keys)) {
		entry := keys[key].(map[string]any)
		f, old := entry[ownEntry].(Field), below.Get(key)
		switch {
		case f.Value == old || old == nil:
		case f.Value.Kind == Null && f.Value.Text != "": // a forgotten value stays, to be refused
			continue
		case opens(f.Value) && opens(old):
			f.Value = merged(f.Value, old, entry[keysEntry].(map[string]any))
		}
		n.Fields = append(n.Fields, f)
	}
	slices.SortStableFunc(n.Fields, func(a, b Field) int { return a.Line - b.Line })
	return n
}
