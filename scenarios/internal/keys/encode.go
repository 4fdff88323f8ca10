package keys

import (
	"reflect"
	"slices"

	"github.com/dtnemu/dtnemu/scenarios/internal/document"
)

// Encode writes a value, with every key of a struct.
func Encode(v any) *document.Node {
	if v == nil {
		return &document.Node{Kind: document.Map}
	}
	return encode(reflect.ValueOf(v))
}

// Changes writes the keys in which a struct differs from its defaults.
func Changes[T any](v, defaults T) *document.Node {
	return changes(reflect.ValueOf(v), reflect.ValueOf(defaults))
}

func changes(v, defaults reflect.Value) *document.Node {
	n := &document.Node{Kind: document.Map}
	unchanged := fieldsOf(defaults)
	names := namesOf(unchanged)
	for _, f := range fieldsOf(v) {
		if i := slices.Index(names, f.key); i < 0 || !reflect.DeepEqual(f.value.Interface(), unchanged[i].value.Interface()) {
			n = n.With(f.key, f.encode())
		}
	}
	return n
}

func (f field) encode() *document.Node {
	if word, ok := f.word(); ok {
		return &document.Node{Kind: document.Scalar, Text: word}
	}
	return encode(f.value)
}

func encode(v reflect.Value) *document.Node {
	switch {
	case isStructure(v.Type()):
		n := &document.Node{Kind: document.Map}
		for _, f := range fieldsOf(v) {
			if f.value.Kind() != reflect.Pointer || !f.value.IsNil() {
				n = n.With(f.key, f.encode())
			}
		}
		return n
	case v.Kind() == reflect.Pointer && v.IsNil():
		return &document.Node{}
	case v.Kind() == reflect.Pointer:
		return encode(v.Elem())
	case v.Kind() == reflect.Slice:
		n := &document.Node{Kind: document.List}
		for i := range v.Len() {
			if element := v.Index(i); isStructure(element.Type()) {
				n.Items = append(n.Items, changes(element, reflect.Zero(element.Type())))
			} else {
				n.Items = append(n.Items, encode(element))
			}
		}
		return n
	case v.Kind() == reflect.String:
		return &document.Node{Kind: document.String, Text: v.String()}
	}
	return &document.Node{Kind: document.Scalar, Text: formatScalar(v)}
}
