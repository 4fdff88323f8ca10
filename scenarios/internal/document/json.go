package document

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"strings"
)

type jsonReader struct {
	*builder
	tokens *json.Decoder
	lines  lineStarts
}

func readJSON(b *builder, text []byte) (*Node, error) {
	r := jsonReader{b, json.NewDecoder(bytes.NewReader(text)), findLines(text)}
	// Only a check of the whole text gives a syntax error its true offset.
	var syntax *json.SyntaxError
	if err := json.Unmarshal(text, new(json.RawMessage)); errors.As(err, &syntax) {
		message := syntax.Error()
		if strings.Contains(message, "escape") {
			message += " (write a Windows path with forward slashes)"
		}
		return nil, b.at(r.lines.line(int(syntax.Offset)-1)).Errorf("", "not valid JSON: %s", message)
	}
	r.tokens.UseNumber()
	return r.value(0)
}

func (r jsonReader) next() (json.Token, int, error) {
	token, err := r.tokens.Token()
	line := r.lines.line(int(r.tokens.InputOffset()) - 1)
	if err != nil {
		err = r.at(line).Errorf("", "not valid JSON: %w", err)
	}
	return token, line, err
}

func (r jsonReader) value(depth int) (*Node, error) {
	token, line, err := r.next()
	if err != nil {
		return nil, err
	}
	switch token := token.(type) {
	case nil:
		return r.node(Null, "null", line, depth)
	case string:
		return r.node(String, token, line, depth)
	case json.Delim:
		if token == '[' {
			return r.collection(List, line, depth)
		}
		return r.collection(Map, line, depth)
	}
	return r.node(Scalar, fmt.Sprint(token), line, depth)
}

func (r jsonReader) collection(kind Kind, line, depth int) (*Node, error) {
	n, err := r.node(kind, "", line, depth)
	for err == nil && r.tokens.More() {
		err = r.entry(n, depth+1)
	}
	if err == nil {
		_, _, err = r.next()
	}
	return n, err
}

func (r jsonReader) entry(parent *Node, depth int) error {
	if parent.Kind == List {
		item, err := r.value(depth)
		parent.Items = append(parent.Items, item)
		return err
	}
	key, line, err := r.next()
	if err != nil {
		return err
	}
	value, err := r.value(depth)
	if err != nil {
		return err
	}
	return r.add(parent, fmt.Sprint(key), line, value)
}
