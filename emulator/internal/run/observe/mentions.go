package observe

import (
	"reflect"
	"sync"

	"github.com/dtnemu/dtnemu/schemes"
)

// Mention is what one entry of a message's lists speaks of, or the message apart from its lists.
type Mention struct {
	Request schemes.RequestID
	Item    schemes.ItemID
	// Data is whether the item has a size there, and so is more than named.
	Data bool
}

// MentionReader finds what messages speak of. The zero value is ready.
type MentionReader struct {
	found []Mention
}

// readers holds each message type's, which never changes. Making them would be much of a tiny run's time.
var readers sync.Map

func readerOf(m schemes.Message) *reader {
	t := reflect.TypeOf(m)
	r, known := readers.Load(t)
	if !known {
		r, _ = readers.LoadOrStore(t, newReader(t, map[reflect.Type]*reader{}))
	}
	return r.(*reader)
}

// Read returns the mentions of a message and the data that it heads, if any. They last until the next call.
func (mr *MentionReader) Read(m schemes.Message, data *schemes.Data) []Mention {
	rest, found := readerOf(m).read(reflect.ValueOf(m), Mention{}, mr.found[:0])
	if data != nil {
		rest.Item, rest.Data = data.Item, true
	}
	mr.found = append(found, rest)
	return mr.found
}

// reader finds the mentions in values of one type. It goes by the types of the
// fields, so it reads any scheme's messages, and skips the fields that have none.
type reader struct {
	of     reflect.Type
	fields []fieldReader
	elem   *reader
	// These say what a value can hold.
	requests, items, data bool
}

type fieldReader struct {
	index int
	*reader
}

var (
	requestType = reflect.TypeFor[schemes.RequestID]()
	itemType    = reflect.TypeFor[schemes.ItemID]()
	dataType    = reflect.TypeFor[schemes.Data]()
)

// newReader is given the readers that are being made, since a type may contain itself.
func newReader(t reflect.Type, making map[reflect.Type]*reader) *reader {
	if r := making[t]; r != nil {
		return r
	}
	r := &reader{of: t, requests: t == requestType, items: t == itemType || t == dataType, data: t == dataType}
	making[t] = r
	defer delete(making, t)
	include := func(part reflect.Type) *reader {
		unfinished := making[part] != nil
		inner := newReader(part, making)
		r.requests, r.items, r.data = r.requests || inner.requests || unfinished, r.items || inner.items, r.data || inner.data
		if inner.requests || inner.items || unfinished {
			return inner
		}
		return nil
	}
	switch kind := t.Kind(); {
	case t == dataType:
	case kind == reflect.Pointer || kind == reflect.Slice || kind == reflect.Array:
		r.elem = include(t.Elem())
	case kind == reflect.Struct:
		for i := range t.NumField() {
			if inner := include(t.Field(i).Type); inner != nil {
				r.fields = append(r.fields, fieldReader{i, inner})
			}
		}
	}
	return r
}

// read appends the mentions of a value's lists to found, and adds the rest to m.
func (r *reader) read(v reflect.Value, m Mention, found []Mention) (Mention, []Mention) {
	switch kind := v.Kind(); {
	case r.of == requestType:
		m.Request = schemes.RequestID(v.Uint())
	case r.of == itemType:
		m.Item = schemes.ItemID(v.Uint())
	case r.of == dataType:
		const key, item, size = 0, 0, 1
		m.Item, m.Data = schemes.ItemID(v.Field(key).Field(item).Uint()), v.Field(size).Int() > 0
	case kind == reflect.Struct:
		for _, f := range r.fields {
			m, found = f.read(v.Field(f.index), m, found)
		}
	case r.elem == nil:
	case kind != reflect.Pointer:
		for i := range v.Len() {
			var entry Mention
			entry, found = r.elem.read(v.Index(i), Mention{}, found)
			found = append(found, entry)
		}
	case !v.IsNil():
		return r.elem.read(v.Elem(), m, found)
	}
	return m, found
}
