package traces

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"

	"github.com/dtnemu/dtnemu/traces/internal/table"
)

const maxJSON = 256 << 20

// object is an entry of a plan in JSON.
type object map[string]json.RawMessage

// get returns the value of the first of the keys that the object has, without its quotes.
func (o object) get(keys ...string) []byte {
	for _, key := range keys {
		var text string
		switch raw := o[key]; {
		case len(raw) == 0 || string(raw) == "null":
		case raw[0] == '"' && json.Unmarshal(raw, &text) == nil:
			return bytes.TrimSpace([]byte(text))
		default:
			return raw
		}
	}
	return nil
}

// need is like get for each list of keys, but a missing value is an error.
func (o object) need(keys ...[]string) (values [][]byte, err error) {
	for _, spellings := range keys {
		value := o.get(spellings...)
		if len(value) == 0 || value[0] == '{' || value[0] == '[' {
			return nil, fmt.Errorf("the contact has no single value for %q", spellings[0])
		}
		values = append(values, value)
	}
	return values, nil
}

// eachObject calls read for each object of a list, which is under the key or, with no key, the whole document.
func (r *reader) eachObject(s *source, key string, read func(object) error) error {
	text, err := io.ReadAll(io.LimitReader(s.text, maxJSON+1))
	if err != nil {
		return err
	} else if len(text) > maxJSON {
		return limitf("more than %d MiB of JSON", maxJSON>>20)
	}
	line, counted := 1, 0
	lineAt := func(offset int) int {
		line, counted = line+bytes.Count(text[counted:offset], []byte("\n")), offset
		return line
	}
	if !json.Valid(text) {
		syntax := new(json.SyntaxError)
		errors.As(json.Unmarshal(text, new(struct{})), &syntax)
		return &table.LineError{Line: lineAt(min(int(syntax.Offset), len(text))), Err: fmt.Errorf("this is not valid JSON: %w", syntax)}
	}
	d := json.NewDecoder(bytes.NewReader(text))
	if !enterList(d, key) {
		return errors.New("the JSON has no list of contacts where the format keeps it")
	}
	for d.More() {
		rest := text[d.InputOffset():]
		number := lineAt(len(text) - len(bytes.TrimLeft(rest, ", \t\n")))
		var o object
		decodeErr := d.Decode(&o)
		if err := r.row(number, func() error {
			if decodeErr != nil {
				return errors.New("a contact must be a JSON object")
			}
			return read(o)
		}); err != nil {
			return err
		}
	}
	return nil
}

func enterList(d *json.Decoder, key string) bool {
	next := func(want json.Token) bool { token, err := d.Token(); return err == nil && token == want }
	if key != "" {
		if !next(json.Delim('{')) {
			return false
		}
		for !next(key) {
			if d.Decode(new(json.RawMessage)) != nil {
				return false
			}
		}
	}
	return next(json.Delim('['))
}
