package document

import (
	"bytes"
	"errors"
	"io"
	"regexp"
	"strconv"
	"strings"
	"unicode"

	"go.yaml.in/yaml/v3"
)

const backslashHint = " (write a Windows path in single quotes, or with forward slashes)"

var yamlErrorPattern = regexp.MustCompile(`(?s)^(?:yaml: )?(?:line (\d+): )?(.*)$`)

type yamlReader struct {
	*builder
	hasLines bool
}

func (r yamlReader) line(n int) int {
	if !r.hasLines {
		return 0
	}
	return max(n, 1)
}

func (r yamlReader) read(text []byte) (*Node, error) {
	// The parser takes some 250 bytes a value before any limit of ours could stop it.
	if bytes.Count(text, []byte(","))+bytes.Count(text, []byte("\n")) > maxValues {
		return nil, r.at(0).Errorf("", "more than %d values or lines", maxValues)
	}
	decoder := yaml.NewDecoder(bytes.NewReader(text))
	root := &Node{Position: r.at(0)}
	for {
		var doc yaml.Node
		if err := decoder.Decode(&doc); errors.Is(err, io.EOF) {
			return root, nil
		} else if err != nil {
			return nil, r.syntaxError(err, text)
		}
		next, err := r.convert(doc.Content[0], 0)
		switch {
		case err != nil:
			return nil, err
		case root.Kind == Null:
			root = next
		case next.Kind != Null:
			return nil, next.Errorf("", "a second YAML document starts here; a file holds only one")
		}
	}
}

func (r yamlReader) syntaxError(err error, text []byte) error {
	match := yamlErrorPattern.FindStringSubmatch(err.Error())
	line, _ := strconv.Atoi(match[1]) // the parser leaves line 1 out
	message := match[2]
	switch {
	case strings.Contains(message, "escape") || strings.Contains(message, "hexdecimal"):
		message += backslashHint
	case bytes.Contains(text, []byte("\n\t")):
		line = findLines(text).line(bytes.Index(text, []byte("\n\t")) + 1)
		message += " (indent with spaces, not tabs)"
	}
	return r.at(r.line(line)).Errorf("", "not valid YAML: %s", message)
}

func (r yamlReader) convert(y *yaml.Node, depth int) (*Node, error) {
	line := r.line(y.Line)
	if y.Kind == yaml.AliasNode {
		y = y.Alias
	}
	kind := Scalar
	switch {
	case y.Kind == yaml.SequenceNode:
		kind = List
	case y.Kind == yaml.MappingNode:
		kind = Map
	case y.ShortTag() == "!!null":
		kind = Null
	case y.ShortTag() == "!!str":
		kind = String
	}
	n, err := r.node(kind, y.Value, line, depth)
	if err != nil {
		return nil, err
	}
	if kind == Map {
		return n, r.convertFields(n, y.Content, depth)
	}
	for _, child := range y.Content {
		item, err := r.convert(child, depth+1)
		if err != nil {
			return nil, err
		}
		n.Items = append(n.Items, item)
	}
	return n, nil
}

func (r yamlReader) convertFields(n *Node, pairs []*yaml.Node, depth int) error {
	var merged []*Node
	for i := 0; i+1 < len(pairs); i += 2 {
		key := pairs[i]
		value, err := r.convert(pairs[i+1], depth+1)
		switch {
		case err != nil:
		case key.Kind != yaml.ScalarNode:
			err = r.at(r.line(key.Line)).Errorf("", "a key must be a word")
		case key.ShortTag() != "!!merge":
			err = r.add(n, key.Value, r.line(key.Line), value)
		case value.Kind == List:
			merged = append(merged, value.Items...)
		default:
			merged = append(merged, value)
		}
		if err != nil {
			return err
		}
	}
	for _, other := range merged {
		if other.Kind != Map {
			return other.Errorf("<<", "expected a set of keys to merge, found %s", other.Shape())
		}
		for _, f := range other.Fields {
			_ = r.add(n, f.Key, f.Line, f.Value) // a repeat here is an override, and the first stays
		}
	}
	return nil
}

// YAML writes the tree, with each innermost list or map on one line unless it is long.
func (n *Node) YAML() []byte { return marshal(n.toYAML(0)) }

// Flow writes the tree on one line, or a single value as it is.
func (n *Node) Flow() string {
	if n.IsText() {
		return n.Text
	}
	y := n.toYAML(1)
	y.Style = yaml.FlowStyle
	return strings.TrimSpace(string(marshal(y)))
}

func marshal(y *yaml.Node) []byte {
	var out bytes.Buffer
	encoder := yaml.NewEncoder(&out)
	encoder.SetIndent(2)
	if err := errors.Join(encoder.Encode(y), encoder.Close()); err != nil {
		panic(err) // toYAML makes only nodes that can be written
	}
	return out.Bytes()
}

func (n *Node) toYAML(depth int) *yaml.Node {
	const lineWidth = 100
	y := &yaml.Node{Kind: yaml.ScalarNode, Value: strings.ToValidUTF8(n.Text, "\uFFFD")}
	switch n.Kind {
	case Null:
		y.Value = "null"
		return y
	case Scalar, String:
		if n.Kind == String || y.ShortTag() == "!!null" {
			y.Tag = "!!str"
		}
		if strings.ContainsFunc(n.Text, func(r rune) bool { return !unicode.IsPrint(r) }) {
			y.Style = yaml.DoubleQuotedStyle
		}
		return y
	case List:
		y.Kind = yaml.SequenceNode
		for _, item := range n.Items {
			y.Content = append(y.Content, item.toYAML(depth+1))
		}
	case Map:
		y.Kind = yaml.MappingNode
		for _, f := range n.Fields {
			y.Content = append(y.Content, &yaml.Node{Kind: yaml.ScalarNode, Value: f.Key}, f.Value.toYAML(depth+1))
		}
	}
	width := 0
	for _, child := range y.Content {
		width += len(child.Value) + len(", ")
		if len(child.Content) > 0 {
			return y
		}
	}
	if depth > 0 && width <= lineWidth {
		y.Style = yaml.FlowStyle
	}
	return y
}
