// Package messagelog writes a run's frames as JSON Lines, with their messages decoded.
package messagelog

import (
	"encoding/hex"
	"encoding/json"
	"fmt"
	"io"
	"math"
	"reflect"
	"strconv"
	"strings"
	"time"

	"github.com/dtnemu/dtnemu/actors"
	"github.com/dtnemu/dtnemu/emulator/internal/run/observe"
	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/units"
)

// Writer writes a line for each frame that was delivered, lost or damaged.
type Writer struct {
	Filter Filter
	// Lines counts those written.
	Lines int

	out    io.Writer
	origin time.Duration
	names  observe.Names
	line   []byte
	// keys holds the key of each field's Go name.
	keys     map[string]string
	mentions observe.MentionReader
}

// New returns a writer for a trace that starts at origin. Write errors must stick to out, as they do to a [bufio.Writer].
func New(out io.Writer, origin time.Duration) *Writer {
	return &Writer{out: out, origin: origin, keys: map[string]string{}}
}

// Record takes the run's next entry.
func (w *Writer) Record(e observe.Entry) {
	endsFrame := e.Kind == observe.Delivered || e.Kind == observe.Lost || e.Kind == observe.Damaged
	if !endsFrame || !w.passes(e) {
		return
	}
	w.Lines++
	w.names = e.Names
	w.line = append(w.line[:0], '{')
	w.key("time_s").seconds(w.origin + time.Duration(e.At))
	w.key("offset_s").seconds(time.Duration(e.At))
	w.key("fate").text(string(e.Kind))
	w.key("from").text(e.Names.Name(e.Node))
	w.key("to").text(e.Names.Name(e.Peer))
	w.key("bytes").value(reflect.ValueOf(e.Bytes))
	if e.Kind != observe.Damaged {
		w.key("type").text(e.Name)
		w.key("message").value(reflect.ValueOf(e.Value))
	}
	if e.Data != nil {
		w.key("data").value(reflect.ValueOf(e.Data))
		w.key("first_byte").value(reflect.ValueOf(e.Offset))
		w.key("payload_bytes").value(reflect.ValueOf(e.Payload))
	}
	w.raw("}\n")
	_, _ = w.out.Write(w.line) // see New
}

func (w *Writer) raw(text string) { w.line = append(w.line, text...) }

func (w *Writer) separate() {
	if last := w.line[len(w.line)-1]; last != '{' && last != '[' {
		w.raw(",")
	}
}

func (w *Writer) key(name string) *Writer {
	w.separate()
	w.text(name)
	w.raw(":")
	return w
}

func (w *Writer) text(s string) {
	if !strings.ContainsFunc(s, func(r rune) bool { return r < ' ' || r > '~' || r == '"' || r == '\\' }) {
		w.line = append(append(append(w.line, '"'), s...), '"')
		return
	}
	quoted, _ := json.Marshal(s) // a string always can be
	w.line = append(w.line, quoted...)
}

// optional writes null for what stands for nothing.
func (w *Writer) optional(exists bool, write func()) {
	if exists {
		write()
	} else {
		w.raw("null")
	}
}

func (w *Writer) seconds(d time.Duration) { w.raw(units.FormatSeconds(d)) }

func (w *Writer) value(v reflect.Value) {
	switch x := v.Interface().(type) {
	case schemes.NodeID:
		w.optional(x != schemes.Nobody, func() { w.text(w.names.Name(x)) })
	case schemes.ItemID:
		w.optional(x != 0, func() { w.text(w.names.KeyName(x.Key())) })
	case schemes.RequestID:
		w.optional(x != 0, func() { w.text(observe.RequestName(x, w.names)) })
	case schemes.Part: // too long for the numbers of many JSON readers
		w.optional(x != 0, func() { w.text(strconv.FormatUint(uint64(x), 16)) })
	case schemes.Time:
		w.optional(x != units.Never, func() { w.seconds(time.Duration(x)) })
	case time.Duration:
		w.seconds(x)
	case schemes.Size:
		w.line = strconv.AppendInt(w.line, int64(x), 10)
	case []byte:
		w.text(hex.EncodeToString(x))
	default:
		w.byKind(v)
	}
}

func (w *Writer) byKind(v reflect.Value) {
	stringer, named := v.Interface().(fmt.Stringer)
	switch kind := v.Kind(); {
	case kind == reflect.Pointer:
		w.optional(!v.IsNil(), func() { w.value(v.Elem()) })
	case kind == reflect.Struct:
		w.raw("{")
		w.fields(v)
		w.raw("}")
	case kind == reflect.Slice || kind == reflect.Array:
		w.raw("[")
		for i := range v.Len() {
			w.separate()
			w.value(v.Index(i))
		}
		w.raw("]")
	case named:
		w.text(stringer.String())
	case v.CanFloat() && !math.IsNaN(v.Float()) && !math.IsInf(v.Float(), 0):
		w.line = strconv.AppendFloat(w.line, v.Float(), 'g', -1, v.Type().Bits())
	case v.CanInt() || v.CanUint() || kind == reflect.Bool:
		w.line = fmt.Append(w.line, v.Interface())
	default:
		w.text(fmt.Sprint(v.Interface()))
	}
}

func (w *Writer) fields(v reflect.Value) {
	for f, field := range v.Fields() {
		switch {
		case f.Anonymous && field.Kind() == reflect.Struct:
			w.fields(field)
		case f.IsExported():
			if w.keys[f.Name] == "" {
				w.keys[f.Name] = strings.ReplaceAll(actors.KebabCase(f.Name), "-", "_")
			}
			w.key(w.keys[f.Name]).value(field)
		}
	}
}
