// Package configfile reads the command's configuration file by the rules of a scenario's:
// in YAML, TOML or JSON, with each value as it was written, and no key twice.
//
// It is the engine's, and is public only so that the command can reach the scenarios' reader.
package configfile

import (
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/dtnemu/dtnemu/scenarios/internal/document"
	"github.com/dtnemu/dtnemu/traces/nearest"
	"github.com/dtnemu/dtnemu/traces/textfile"
)

// Value is what the file has for a key. Its shape is not judged before it is used, since a flag may replace it.
type Value struct {
	// Items is nil unless the value is a list.
	Items []Value

	key  string
	node *document.Node
}

// Use calls use with the text of a single value, and refuses any other. An error starts with the file, line and key.
func (v Value) Use(use func(text string) error) error {
	if !v.node.IsText() {
		return v.node.Errorf(v.key, "expected one value, found %s", v.node.Shape())
	}
	if err := use(v.node.Spelling()); err != nil {
		return v.node.Errorf(v.key, "%w", err)
	}
	return nil
}

// Read returns a file's values by their dotted keys, in lower case. A key that is not among the known is an error.
func Read(path string, known []string, notify func(notice string)) (map[string]Value, error) {
	text, err := readText(path, notify)
	if err != nil {
		return nil, err
	}
	r := reader{known: known, values: map[string]Value{}, lines: map[string]int{}}
	root, err := document.Parse(&document.Source{Name: path}, text)
	if err == nil {
		err = r.section("", root)
	}
	if err != nil {
		for _, cause := range document.PastingDamage(text) {
			err = fmt.Errorf("%w\n%s", err, cause)
		}
		return nil, err
	}
	return r.values, nil
}

func readText(path string, notify func(string)) ([]byte, error) {
	file, err := textfile.Open(path)
	if err != nil {
		return nil, fmt.Errorf("the configuration file: %w", err)
	}
	defer file.Close()
	text, err := io.ReadAll(io.LimitReader(file, document.MaxBytes+1))
	switch {
	case err != nil:
		return nil, fmt.Errorf("%s: %w", path, err)
	case len(text) > document.MaxBytes:
		return nil, fmt.Errorf("%s: a configuration file is at most %d MiB", path, document.MaxBytes>>20)
	case file.Legacy():
		notify(document.LegacyNotice(path))
	}
	return text, nil
}

type reader struct {
	known  []string
	values map[string]Value
	lines  map[string]int // where each key was given
}

func (r reader) section(key string, n *document.Node) error {
	if n.Kind != document.Map && n.Kind != document.Null {
		return n.Errorf(key, "expected a set of keys, found %s", n.Shape())
	}
	for _, f := range n.Fields {
		if err := r.field(document.Join(key, f.Key), f); err != nil {
			return err
		}
	}
	return nil
}

func (r reader) field(key string, f document.Field) error {
	isSection := slices.ContainsFunc(r.known, func(k string) bool { return strings.HasPrefix(k, key+".") })
	first, repeated := r.lines[key]
	switch isKnown := slices.Contains(r.known, key); {
	case !isKnown && (isSection || f.Value.Kind == document.Map):
		return r.section(key, f.Value)
	case !isKnown:
		return f.Errorf(key, "unknown setting; %s", nearest.Hint(key, r.known))
	case repeated: // once with a dot, and once nested
		return f.Errorf(key, "repeated key, first given on line %d", first)
	case f.Value.Kind == document.Null:
		return f.Errorf(key, "the value is missing")
	}
	v := Value{key: key, node: f.Value}
	if f.Value.Kind == document.List {
		v.Items = make([]Value, len(f.Value.Items))
		for i, item := range f.Value.Items {
			v.Items[i] = Value{key: document.Index(key, i), node: item}
		}
	}
	r.values[key], r.lines[key] = v, f.Line
	return nil
}
