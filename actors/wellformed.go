package actors

import (
	"reflect"

	"github.com/vmihailenco/msgpack/v5/msgpcode"

	"github.com/dtnemu/dtnemu/schemes/wire"
)

// needsGuard reports whether the library would allocate a list for a message, and the form of its frame is known.
// It is not if any part has a codec of the scheme's own, which may write a map, several values or raw bytes.
func needsGuard(message reflect.Type) bool {
	hasList, unknown := false, false
	seen := map[reflect.Type]bool{}
	var visit func(reflect.Type)
	visit = func(t reflect.Type) {
		if seen[t] || t.PkgPath() == reflect.TypeFor[wire.Floats]().PkgPath() {
			return
		}
		seen[t] = true
		switch kind := t.Kind(); {
		case hasOwnCoding(t):
			unknown = true
		case kind == reflect.String:
			hasList = true
		case kind == reflect.Slice:
			hasList = true
			visit(t.Elem())
		case kind == reflect.Pointer, kind == reflect.Array:
			visit(t.Elem())
		case kind == reflect.Struct:
			for f := range t.Fields() {
				visit(f.Type)
			}
		}
	}
	visit(message)
	return hasList && !unknown
}

func hasOwnCoding(t reflect.Type) bool {
	for _, name := range []string{
		"EncodeMsgpack", "DecodeMsgpack", "MarshalMsgpack", "UnmarshalMsgpack", "MarshalBinary", "UnmarshalBinary", "MarshalText", "UnmarshalText",
	} {
		if _, has := reflect.PointerTo(t).MethodByName(name); has {
			return true
		}
	}
	return false
}

// wellFormed reports whether b is exactly one msgpack value of the kinds that
// messages hold. The library allocates a list on the word of its header, so
// the lengths are checked against the bytes first.
func wellFormed(b []byte) bool {
	for values := uint64(1); values > 0; values-- {
		if values > uint64(len(b)) {
			return false
		}
		code := b[0]
		b = b[1:]
		var skip, more uint64
		ok := true
		switch {
		case msgpcode.IsFixedNum(code), code == msgpcode.Nil, code == msgpcode.True, code == msgpcode.False:
		case msgpcode.IsFixedArray(code):
			more = uint64(code & msgpcode.FixedArrayMask)
		case msgpcode.IsFixedString(code):
			skip = uint64(code & msgpcode.FixedStrMask)
		case code == msgpcode.Float, code == msgpcode.Double:
			skip = 4 << (code - msgpcode.Float)
		case code >= msgpcode.Uint8 && code <= msgpcode.Int64:
			skip = 1 << ((code - msgpcode.Uint8) % 4)
		case code >= msgpcode.Bin8 && code <= msgpcode.Bin32:
			skip, b, ok = bigEndian(b, 1<<(code-msgpcode.Bin8))
		case code >= msgpcode.Str8 && code <= msgpcode.Str32:
			skip, b, ok = bigEndian(b, 1<<(code-msgpcode.Str8))
		case code == msgpcode.Array16, code == msgpcode.Array32:
			more, b, ok = bigEndian(b, 2<<(code-msgpcode.Array16))
		default:
			return false
		}
		if !ok || skip > uint64(len(b)) {
			return false
		}
		b, values = b[skip:], values+more
	}
	return len(b) == 0
}

func bigEndian(b []byte, width int) (n uint64, rest []byte, ok bool) {
	if len(b) < width {
		return 0, nil, false
	}
	for _, x := range b[:width] {
		n = n<<8 | uint64(x)
	}
	return n, b[width:], true
}
