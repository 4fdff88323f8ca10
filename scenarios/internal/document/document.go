package document

import (
	"path/filepath"
	"strings"
	"unicode/utf8"
)

// maxSections is far above the keys that a scenario has at any one level.
const maxSections = 1000

// Parse reads a file in the format that its name gives, by default YAML. The text is UTF-8.
// viper's own decoders would lose lines and spellings: 007 would become 7.
func Parse(source *Source, text []byte) (*Node, error) {
	b := newBuilder(source)
	switch strings.ToLower(filepath.Ext(source.Name)) {
	case ".toml":
		return readTOML(b, text)
	case ".json":
		return readJSON(b, text)
	}
	return yamlReader{b, true}.read(text)
}

// Read parses a file that is to be a scenario.
func Read(source *Source, text []byte) (*Node, error) {
	root, err := Parse(source, text)
	switch {
	case err != nil:
		return nil, err
	case root.Kind == Null:
		return nil, root.Errorf("", "the scenario is empty; it needs at least trace and schemes")
	case root.Kind != Map || len(root.Fields) > maxSections:
		return nil, root.Errorf("", "not a scenario: expected keys such as trace and schemes, found %s; for a trace, 'dtnemu init FILE' writes one", root.Shape())
	}
	root.Line = 0 // what the file lacks is on no line
	return root, nil
}

// ReadValue parses a value from the command line: YAML if it is null or starts
// with a bracket or a quote, and otherwise the text as it is.
func ReadValue(source *Source, text string) (*Node, error) {
	at := Position{Source: source}
	text = strings.TrimSpace(text)
	switch {
	case text == "":
		return nil, at.Errorf("", "the value is missing; write null to return to the default")
	case !utf8.ValidString(text):
		return nil, at.Errorf("", "the value is not valid UTF-8")
	case text == "null" || strings.Contains(`[{"'`, text[:1]):
		return yamlReader{newBuilder(source), false}.read([]byte(text))
	}
	return &Node{Position: at, Kind: Scalar, Text: text}, nil
}
