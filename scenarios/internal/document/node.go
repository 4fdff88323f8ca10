// Package document reads YAML, TOML and JSON into one kind of tree, whose
// values keep their spelling and know where they were written.
package document

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"
)

// Limits on a document, after YAML's aliases are expanded.
const (
	MaxBytes  = 4 << 20
	maxDepth  = 32
	maxValues = 1_000_000
	// maxTOMLKeys is low because the time that TOML's decoder takes grows with the square of the keys.
	maxTOMLKeys = 20_000
)

// Source is a file or a command-line option.
type Source struct {
	Name string
	// Dir is the folder that its paths are relative to.
	Dir string
}

// Position is a place in a source. Line is 0 where there are no lines.
type Position struct {
	Source *Source
	Line   int
}

func (p Position) String() string {
	if p.Line == 0 {
		return p.Source.Name
	}
	return fmt.Sprintf("%s:%d", p.Source.Name, p.Line)
}

// Errorf returns an error that starts with the position and the key, if there is one.
func (p Position) Errorf(key, format string, args ...any) error {
	if key == "" {
		return fmt.Errorf("%s: %w", p, fmt.Errorf(format, args...))
	}
	return fmt.Errorf("%s: %s: %w", p, key, fmt.Errorf(format, args...))
}

// Kind is the shape of a node.
type Kind int

// The shapes. A scalar is a String if it must not be taken for a number when written.
const (
	Null Kind = iota
	Scalar
	String
	List
	Map
)

// Node is a value. Trees share nodes, so a node is not changed once it is built.
type Node struct {
	Position
	Kind   Kind
	Text   string
	Items  []*Node
	Fields []Field
	// grouped is a TOML number with its underscores, which Text lacks.
	grouped string
}

// Field is an entry of a map. Its key is in lower case.
type Field struct {
	Position
	Key   string
	Value *Node
}

// IsText reports whether the node is a single value.
func (n *Node) IsText() bool { return n.Kind == Scalar || n.Kind == String }

// Spelling returns a single value as it was written.
func (n *Node) Spelling() string { return cmp.Or(n.grouped, n.Text) }

// Shape describes the node for an error message.
func (n *Node) Shape() string {
	switch n.Kind {
	case Null:
		return "no value"
	case List:
		return "a list"
	case Map:
		return "a set of keys"
	}
	return fmt.Sprintf("%.60q", n.Text)
}

// Get returns a key's value, or nil if n is nil or has no such key.
func (n *Node) Get(key string) *Node {
	if i := n.index(key); i >= 0 {
		return n.Fields[i].Value
	}
	return nil
}

func (n *Node) index(key string) int {
	if n == nil {
		return -1
	}
	return slices.IndexFunc(n.Fields, func(f Field) bool { return f.Key == key })
}

// With returns a copy of a map in which the key has the value, or is absent if that is nil.
func (n *Node) With(key string, value *Node) *Node {
	changed := *n
	changed.Fields = slices.Clone(n.Fields)
	switch i := n.index(key); {
	case value == nil && i >= 0:
		changed.Fields = slices.Delete(changed.Fields, i, i+1)
	case value != nil && i >= 0:
		changed.Fields[i] = Field{value.Position, key, value}
	case value != nil:
		changed.Fields = append(changed.Fields, Field{value.Position, key, value})
	}
	return &changed
}

// Size counts the values in the tree.
func (n *Node) Size() int {
	size := 1
	for _, item := range n.Items {
		size += item.Size()
	}
	for _, f := range n.Fields {
		size += f.Value.Size()
	}
	return size
}

// Join adds a part to a dotted key.
func Join(key, part string) string {
	if key == "" {
		return part
	}
	return key + "." + part
}

// Index adds a list's index to a dotted key.
func Index(key string, i int) string { return Join(key, strconv.Itoa(i)) }

// builder makes the nodes of one source, within the limits.
type builder struct {
	source *Source
	values int
	fields map[fieldOf]Field
}

type fieldOf struct {
	parent *Node
	key    string
}

func newBuilder(source *Source) *builder {
	return &builder{source: source, fields: map[fieldOf]Field{}}
}

func (b *builder) at(line int) Position { return Position{b.source, line} }

func (b *builder) node(kind Kind, text string, line, depth int) (*Node, error) {
	const bytesPerValue = 32 // an alias to a long text costs its length
	b.values += 1 + len(text)/bytesPerValue
	switch {
	case depth > maxDepth:
		return nil, b.at(line).Errorf("", "nested more than %d levels deep", maxDepth)
	case b.values > maxValues:
		return nil, b.at(line).Errorf("", "more than %d values, counting each use of an alias", maxValues)
	}
	return &Node{Position: b.at(line), Kind: kind, Text: text}, nil
}

// FoldKey gives a key the spelling that it has in a tree.
func FoldKey(key string) string { return strings.ToLower(strings.TrimSpace(key)) }

func (b *builder) add(parent *Node, key string, line int, value *Node) error {
	field := Field{b.at(line), FoldKey(key), value}
	if first, repeated := b.fields[fieldOf{parent, field.Key}]; repeated {
		if first.Line == 0 {
			return field.Errorf(key, "repeated key")
		}
		return field.Errorf(key, "repeated key, first given on line %d", first.Line)
	}
	b.fields[fieldOf{parent, field.Key}] = field
	parent.Fields = append(parent.Fields, field)
	return nil
}

// lineStarts turns byte offsets into line numbers.
type lineStarts []int

func findLines(text []byte) lineStarts {
	starts := lineStarts{0}
	for i, c := range text {
		if c == '\n' {
			starts = append(starts, i+1)
		}
	}
	return starts
}

func (s lineStarts) line(offset int) int {
	line, _ := slices.BinarySearch(s, offset+1)
	return max(line, 1)
}
