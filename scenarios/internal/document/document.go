package document

import (
	"bytes"
	"errors"
	"path/filepath"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/spf13/viper"
)

// Document is a file's keys under a layer of overrides.
//
// viper holds the two layers. It is given whole sections, as nodes, because its
// own decoders lose lines and spellings (007 becomes 7), and because it would
// merge an override with the section that it is meant to replace.
type Document struct {
	layers *viper.Viper
	file   *Node
}

// Read parses a file in the format that its name gives, by default YAML. The text is UTF-8.
func Read(source *Source, text []byte) (*Document, error) {
	format := strings.ToLower(strings.TrimPrefix(filepath.Ext(source.Name), "."))
	if format != "toml" && format != "json" {
		format = "yaml"
	}
	c := &codec{source: source}
	// No key holds the delimiter, so a dotted key stays whole and can be refused.
	layers := viper.NewWithOptions(viper.WithDecoderRegistry(c), viper.KeyDelimiter("\xff"))
	layers.SetConfigType(format)
	if err := layers.ReadConfig(bytes.NewReader(text)); err != nil {
		var wrapped viper.ConfigParseError
		if errors.As(err, &wrapped) {
			err = wrapped.Unwrap()
		}
		return nil, err
	}
	return &Document{layers, c.root}, nil
}

// codec is viper's registry of decoders, and the decoder itself.
type codec struct {
	source *Source
	format string
	root   *Node
}

func (c *codec) Decoder(format string) (viper.Decoder, error) {
	c.format = format
	return c, nil
}

func (c *codec) Decode(text []byte, sections map[string]any) (err error) {
	const maxSections = 1000
	switch b := newBuilder(c.source); c.format {
	case "toml":
		c.root, err = readTOML(b, text)
	case "json":
		c.root, err = readJSON(b, text)
	default:
		c.root, err = yamlReader{b, true}.read(text)
	}
	switch {
	case err != nil:
		return err
	case c.root.Kind == Null:
		return c.root.Errorf("", "the scenario is empty; it needs at least trace and schemes")
	case c.root.Kind != Map || len(c.root.Fields) > maxSections:
		return c.root.Errorf("", "not a scenario: expected keys such as trace and schemes, found %s; for a trace, 'dtnemu init FILE' writes one", c.root.Shape())
	}
	for _, f := range c.root.Fields {
		sections[f.Key] = f
	}
	return nil
}

// Override replaces a section, or removes it if the value is nil.
func (d *Document) Override(key string, value *Node) {
	f := Field{Key: key, Value: value}
	if value != nil {
		f.Position = value.Position
	}
	d.layers.Set(key, f)
}

// Root returns the sections in force, in the order of their lines.
func (d *Document) Root() *Node {
	root := &Node{Position: Position{Source: d.file.Source}, Kind: Map}
	for _, key := range slices.Sorted(slices.Values(d.layers.AllKeys())) {
		if f, ok := d.layers.Get(key).(Field); ok && f.Value != nil {
			root.Fields = append(root.Fields, f)
		}
	}
	slices.SortStableFunc(root.Fields, func(a, b Field) int { return a.Line - b.Line })
	return root
}

// ReadValue parses a value from the command line: YAML if it is null or starts
// with a bracket or a quote, and otherwise the text as it is.
func ReadValue(source *Source, text string) (*Node, error) {
	at := Position{Source: source}
	switch text = strings.TrimSpace(text); {
	case text == "":
		return nil, at.Errorf("", "the value is missing; write null to return to the default")
	case !utf8.ValidString(text):
		return nil, at.Errorf("", "the value is not valid UTF-8")
	case text == "null" || strings.Contains(`[{"'`, text[:1]):
		return yamlReader{newBuilder(source), false}.read([]byte(text))
	}
	return &Node{Position: at, Kind: Scalar, Text: text}, nil
}
