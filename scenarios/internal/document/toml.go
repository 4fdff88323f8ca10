package document

import (
	"errors"
	"strings"

	"github.com/pelletier/go-toml/v2"
	"github.com/pelletier/go-toml/v2/unstable"
)

type tomlReader struct {
	*builder
	lines lineStarts
}

// table is a map with its depth in the document.
type table struct {
	*Node
	depth int
}

func readTOML(b *builder, text []byte) (*Node, error) {
	r := tomlReader{b, findLines(text)}
	root := table{Node: &Node{Position: b.at(1), Kind: Map}}
	current := root
	var parser unstable.Parser
	for parser.Reset(text); parser.NextExpression(); {
		var err error
		if e := parser.Expression(); e.Kind == unstable.KeyValue {
			err = r.keyValue(current, e)
		} else {
			current, err = r.header(root, e)
		}
		if err != nil {
			return nil, err
		}
		if len(r.fields) > maxTOMLKeys {
			return nil, b.at(0).Errorf("", "more than %d keys; write so long a file in YAML or JSON", maxTOMLKeys)
		}
	}
	// The parser knows positions, but only the decoder knows all of TOML's rules.
	err := toml.Unmarshal(text, new(map[string]any))
	if err == nil {
		return root.Node, nil
	}
	line, message := 0, strings.TrimPrefix(err.Error(), "toml: ")
	var located *toml.DecodeError
	if errors.As(err, &located) {
		line, _ = located.Position()
	}
	if strings.Contains(message, "escape") {
		message += backslashHint
	} else {
		message += ` (in TOML, names and values with units need quotes, as in "3h")`
	}
	return nil, b.at(line).Errorf("", "not valid TOML: %s", message)
}

// descend follows all but the last part of a dotted key, and returns that part with its line.
func (r tomlReader) descend(t table, e *unstable.Node) (parent table, key string, line int, err error) {
	for parts := e.Key(); err == nil && parts.Next(); {
		key, line = string(parts.Node().Data), r.lines.line(int(parts.Node().Raw.Offset))
		if !parts.IsLast() {
			t, err = r.child(t, key, line, Map)
		}
		if !parts.IsLast() && err == nil && t.Kind == List {
			t = table{t.Items[len(t.Items)-1], t.depth + 1}
		}
	}
	return t, key, line, err
}

// child returns the table or the array of tables under a key, which it makes if need be.
func (r tomlReader) child(t table, key string, line int, kind Kind) (table, error) {
	if f, ok := r.fields[fieldOf{t.Node, FoldKey(key)}]; ok && (f.Value.Kind == kind || len(f.Value.Items) > 0) {
		return table{f.Value, t.depth + 1}, nil
	}
	n, err := r.node(kind, "", line, t.depth+1)
	if err == nil {
		err = r.add(t.Node, key, line, n)
	}
	return table{n, t.depth + 1}, err
}

func (r tomlReader) header(root table, e *unstable.Node) (table, error) {
	parent, key, line, err := r.descend(root, e)
	if err != nil {
		return table{}, err
	}
	if e.Kind == unstable.Table {
		return r.child(parent, key, line, Map)
	}
	list, err := r.child(parent, key, line, List)
	if err != nil {
		return table{}, err
	}
	entry, err := r.node(Map, "", line, list.depth+1)
	list.Items = append(list.Items, entry)
	return table{entry, list.depth + 1}, err
}

func (r tomlReader) keyValue(t table, e *unstable.Node) error {
	parent, key, line, err := r.descend(t, e)
	if err != nil {
		return err
	}
	value, err := r.value(e.Value(), line, parent.depth+1)
	if err != nil {
		return err
	}
	return r.add(parent.Node, key, line, value)
}

func (r tomlReader) value(v *unstable.Node, line, depth int) (*Node, error) {
	if v.Raw.Length > 0 {
		line = r.lines.line(int(v.Raw.Offset))
	}
	switch v.Kind {
	case unstable.String:
		return r.node(String, string(v.Data), line, depth)
	case unstable.Array:
		n, err := r.node(List, "", line, depth)
		for items := v.Children(); err == nil && items.Next(); {
			var item *Node
			item, err = r.value(items.Node(), line, depth+1)
			n.Items = append(n.Items, item)
		}
		return n, err
	case unstable.InlineTable:
		n, err := r.node(Map, "", line, depth)
		for fields := v.Children(); err == nil && fields.Next(); {
			err = r.keyValue(table{n, depth}, fields.Node())
		}
		return n, err
	}
	n, err := r.node(Scalar, strings.ReplaceAll(string(v.Data), "_", ""), line, depth)
	if err == nil && len(n.Text) < len(v.Data) {
		n.grouped = string(v.Data)
	}
	return n, err
}
