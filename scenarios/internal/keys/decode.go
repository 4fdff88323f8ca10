package keys

import (
	"fmt"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/dtnemu/dtnemu/scenarios/internal/document"
	"github.com/dtnemu/dtnemu/traces"
	"github.com/dtnemu/dtnemu/traces/nearest"
)

// Decoder fills structs from nodes. The zero value is ready to use.
type Decoder struct {
	// Paths holds the absolute path of each node that was read as a file's name.
	Paths map[*document.Node]string
}

// Expand turns a single value into a map that gives it to each of the keys, and nothing into an empty map.
func Expand(n *document.Node, keys ...string) *document.Node {
	if n.Kind != document.Null && (!n.IsText() || len(keys) == 0) {
		return n
	}
	expanded := &document.Node{Position: n.Position, Kind: document.Map}
	if n.IsText() {
		for _, key := range keys {
			expanded = expanded.With(key, n)
		}
	}
	return expanded
}

// Items returns a list's items. Any other value is a list of one.
func Items(n *document.Node) []*document.Node {
	switch {
	case n == nil || n.Kind == document.Null:
		return nil
	case n.Kind == document.List:
		return n.Items
	}
	return []*document.Node{n}
}

// Into decodes n, if it is not nil, over the defaults that target points to.
// A struct may also have the other keys, which the caller reads.
func (d *Decoder) Into(target any, n *document.Node, key string, other ...string) error {
	if n == nil {
		return nil
	}
	v := reflect.ValueOf(target).Elem()
	if len(other) > 0 {
		return d.structure(v, n, key, other)
	}
	return d.value(v, "", n, key)
}

// Over returns a copy of the struct defaults with n decoded over it.
func (d *Decoder) Over(defaults any, n *document.Node, key string, other ...string) (any, error) {
	v := reflect.ValueOf(&defaults).Elem()
	if defaults != nil {
		v = reflect.New(reflect.TypeOf(defaults)).Elem()
		v.Set(reflect.ValueOf(defaults))
	}
	err := d.structure(v, n, key, other)
	return v.Interface(), err
}

// Known refuses a node that is not a map, or that has a key outside names.
func Known(n *document.Node, key string, names []string) error {
	if n.Kind != document.Map {
		return n.Errorf(key, "expected keys (%s), found %s", strings.Join(names, ", "), n.Shape())
	}
	for _, f := range n.Fields {
		if slices.Contains(names, f.Key) {
			continue
		}
		hint := nearest.Hint(f.Key, names)
		if head, rest, dotted := strings.Cut(f.Key, "."); dotted && slices.Contains(names, head) {
			hint = "write " + rest + " inside " + head
		} else if head, _, joined := strings.Cut(f.Key, ":"); joined && slices.Contains(names, head) {
			hint = "put a space after the colon"
		} else if f.Value.Kind == document.Null && numberPattern.MatchString(f.Key[:min(1, len(f.Key))]) {
			hint = "inside braces a comma ends a value, so write a decimal point, or put a list in quotes"
		}
		return f.Errorf(document.Join(key, f.Key), "unknown key; %s", hint)
	}
	return nil
}

func (d *Decoder) structure(v reflect.Value, n *document.Node, key string, other []string) error {
	if n.Kind == document.Null {
		return n.Errorf(key, "has no value; are its keys indented below it?")
	}
	written, fields := n, fieldsOf(v)
	n = Expand(n, shorthand(fields)...)
	names := slices.Concat(other, namesOf(fields))
	for i, name := range names {
		if slices.Contains(names[:i], name) {
			return n.Errorf(key, "the Go type %s uses the key %q, which is taken", v.Type(), name)
		}
	}
	if err := Known(n, key, names); err != nil {
		return err
	}
	for _, f := range fields {
		child, childKey := n.Get(f.key), document.Join(key, f.key)
		if child == nil {
			continue
		}
		if child == written {
			childKey = key
		}
		if err := d.value(f.value, f.tag, child, childKey); err != nil {
			return err
		}
	}
	return nil
}

func isStructure(t reflect.Type) bool {
	_, isQuantity := quantities[t]
	return t.Kind() == reflect.Struct && !isQuantity
}

func (d *Decoder) value(v reflect.Value, tag reflect.StructTag, n *document.Node, key string) error {
	switch {
	case isStructure(v.Type()):
		return d.structure(v, n, key, nil)
	case v.Kind() == reflect.Pointer && isStructure(v.Type().Elem()):
		fresh := reflect.New(v.Type().Elem())
		if !v.IsNil() {
			fresh.Elem().Set(v.Elem())
		}
		v.Set(fresh)
		return d.structure(fresh.Elem(), n, key, nil)
	case v.Kind() == reflect.Slice:
		return d.list(v, tag, n, key)
	}
	text, err := d.text(n, tag, key)
	if err != nil {
		return err
	}
	if setWord(v, tag, text) {
		return nil
	}
	parsed, err := parseScalar(text, v.Type())
	if words := wordsOf(tag); err != nil && len(words) > 0 {
		err = fmt.Errorf("%w; or write %s", err, strings.Join(words, " or "))
	}
	// A default may lie outside the bounds, as 0 does for "automatic", and must load when written out.
	if err == nil && !parsed.Equal(v) {
		err = constrain(parsed, tag)
	}
	if err != nil {
		return n.Errorf(key, "%w", err)
	}
	v.Set(parsed)
	return nil
}

func (d *Decoder) list(v reflect.Value, tag reflect.StructTag, n *document.Node, key string) error {
	items := Items(n)
	if len(items) == 0 {
		if v.Len() > 0 {
			v.SetZero()
		}
		return nil
	}
	list := reflect.MakeSlice(v.Type(), len(items), len(items))
	for i, item := range items {
		element, itemKey := list.Index(i), document.Index(key, i)
		if err := d.value(element, tag, item, itemKey); err != nil {
			return err
		}
		// An element has no default, so its zero is checked too.
		if item.IsText() && element.IsZero() {
			if err := constrain(element, tag); err != nil {
				return item.Errorf(itemKey, "%w", err)
			}
		}
	}
	v.Set(list)
	return nil
}

func (d *Decoder) text(n *document.Node, tag reflect.StructTag, key string) (string, error) {
	switch as := tag.Get("as"); {
	case as == "list" && len(n.Items) > 0:
		var words []string
		if err := d.Into(&words, n, key); err != nil {
			return "", err
		}
		return strings.Join(words, ","), nil
	case !n.IsText():
		return "", n.Errorf(key, "expected a single value, found %s", n.Shape())
	case as == "distance" && strings.ContainsFunc(n.Text, unicode.IsLetter):
		metres, err := traces.ParseRange(n.Text)
		if err != nil {
			return "", n.Errorf(key, "%w", err)
		}
		return strconv.FormatFloat(metres, 'g', -1, 64), nil
	case as == "path" && n.Text != "":
		return d.Path(n, key)
	}
	return n.Text, nil
}
