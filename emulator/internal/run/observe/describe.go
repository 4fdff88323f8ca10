package observe

import (
	"fmt"
	"reflect"
	"strings"
	"time"

	"github.com/dtnemu/dtnemu/actors"
	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/units"
)

// String tells the entry in one line, without its time.
func (e Entry) String() string {
	node, peer := e.Names.Name(e.Node), e.Names.Name(e.Peer)
	switch e.Kind {
	case Connected:
		return node + " meets " + peer
	case Disconnected:
		return node + " leaves " + peer
	case Sent:
		return node + " sends " + peer + " " + e.frame()
	case Delivered:
		return node + " -> " + peer + " " + e.frame()
	case Lost:
		return node + " -x " + peer + " " + e.frame()
	case Damaged:
		return node + " -x " + peer + " a damaged frame"
	case Stored:
		if e.Areas == 0 {
			return node + " drops " + e.Names.KeyName(e.Data.Key)
		}
		return node + " holds " + e.Names.KeyName(e.Data.Key) + " in " + areaNames(e.Areas)
	case Reported:
		return node + " reports " + e.named()
	case Issued:
		return node + " is given " + e.named()
	case Answered:
		return node + " has the answer to " + e.Name
	case Violated:
		return strings.TrimSpace(fmt.Sprintf("%s VIOLATES %s: %v", node, e.Name, e.Value))
	}
	return strings.TrimSpace(node + " ** " + e.Name)
}

func (e Entry) frame() string {
	text := strings.TrimSpace(e.Name + " " + Describe(e.Value, e.Names))
	if e.Data != nil {
		text += fmt.Sprintf(" + %s bytes %d-%d of %d", e.Names.KeyName(e.Data.Key), e.Offset, e.Offset+e.Payload, e.Data.Size)
	}
	return text
}

func (e Entry) named() string {
	return strings.TrimSpace(TypeName(e.Value) + " " + Describe(e.Value, e.Names))
}

// TypeName returns the name of a fact's or an event's type, in kebab case.
func TypeName(value any) string {
	return actors.KebabCase(reflect.Indirect(reflect.ValueOf(value)).Type().Name())
}

func areaNames(areas schemes.Area) string {
	var names []string
	for i, name := range []string{"own", "cache", "transit"} {
		if areas&(1<<i) != 0 {
			names = append(names, name)
		}
	}
	return strings.Join(names, "+")
}

// Describe writes a message, fact or event as key=value pairs, with names for ids and without empty fields.
func Describe(value any, names Names) string {
	v := reflect.Indirect(reflect.ValueOf(value))
	if v.Kind() == reflect.Struct {
		return strings.Join(describeFields(v, names), " ")
	}
	return describe(v, names)
}

func describeFields(v reflect.Value, names Names) []string {
	var pairs []string
	for f, field := range v.Fields() {
		empty := field.IsZero() || (field.Kind() == reflect.Slice && field.Len() == 0)
		if f.Type == reflect.TypeFor[schemes.NodeID]() {
			empty = field.Int() == int64(schemes.Nobody)
		}
		switch {
		case empty:
		case f.Anonymous && field.Kind() == reflect.Struct && f.Type != reflect.TypeFor[schemes.Data]():
			pairs = append(pairs, describeFields(field, names)...)
		case f.IsExported():
			pairs = append(pairs, actors.KebabCase(f.Name)+"="+describe(field, names))
		}
	}
	return pairs
}

func describe(v reflect.Value, names Names) string {
	switch x := v.Interface().(type) {
	case schemes.NodeID:
		return names.Name(x)
	case schemes.ItemID:
		return names.KeyName(x.Key())
	case schemes.Key:
		return names.KeyName(x)
	case schemes.Data:
		return names.KeyName(x.Key)
	case schemes.RequestID:
		return RequestName(x, names)
	case time.Duration:
		return units.FormatDuration(x)
	case []byte:
		return fmt.Sprintf("%x", x)
	case fmt.Stringer:
		return x.String()
	}
	switch v.Kind() {
	case reflect.Pointer:
		if !v.IsNil() {
			return describe(v.Elem(), names)
		}
	case reflect.Struct:
		return "{" + strings.Join(describeFields(v, names), " ") + "}"
	case reflect.Slice, reflect.Array:
		parts := make([]string, v.Len())
		for i := range parts {
			parts[i] = describe(v.Index(i), names)
		}
		return "[" + strings.Join(parts, " ") + "]"
	case reflect.Float32, reflect.Float64:
		return fmt.Sprintf("%.4g", v.Float())
	}
	return fmt.Sprint(v.Interface())
}

// RequestName returns the name of a request that has an id, such as "q7.2" for node 7's second.
func RequestName(id schemes.RequestID, names Names) string {
	return fmt.Sprintf("q%s.%d", names.Name(id.Node()), id.Seq())
}
