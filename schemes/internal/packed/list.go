package packed

import (
	"bytes"
	"encoding/binary"
	"slices"

	"github.com/vmihailenco/msgpack/v5"
)

// List has the bytes of a wire.Ints, but stays as it lies in the frame until its values are asked for.
// It suits a list that crosses every contact and is seldom looked into.
//
// Logs and witnesses read only exported fields. So a message keeps its List in an unexported one, beside a wire.Ints
// that it fills in from its method UnpackWireLists. The engine calls that for them, and never for a node.
type List[T Integer] struct {
	steps []byte
	// values is nil until they have been asked for.
	values []T
}

// Set packs values into a list that was not received. Like a nil slice, a list that was never set is sent as nil.
func (l *List[T]) Set(values []T) {
	l.steps = AppendInts(slices.Grow(l.steps[:0], 1), values)
	l.values = nil
}

// Len returns the number of values.
func (l *List[T]) Len() int { return CountInts(l.steps) }

// Equal compares two lists without unpacking them.
func (l *List[T]) Equal(other *List[T]) bool { return bytes.Equal(l.steps, other.steps) }

// Values unpacks the list, the first time that it is called.
func (l *List[T]) Values() []T {
	if l.values == nil && len(l.steps) > 0 {
		l.values = l.AppendTo(make([]T, 0, l.Len()))
	}
	return l.values
}

// AppendTo unpacks the list into the caller's memory.
func (l *List[T]) AppendTo(values []T) []T {
	values, _ = ReadInts(values, l.steps) // they were checked on arrival
	return values
}

// EncodeMsgpack implements [msgpack.CustomEncoder].
func (l *List[T]) EncodeMsgpack(enc *msgpack.Encoder) error { return enc.EncodeBytes(l.steps) }

// DecodeMsgpack implements [msgpack.CustomDecoder]. It refuses a varint that is cut short or too long.
func (l *List[T]) DecodeMsgpack(dec *msgpack.Decoder) error {
	steps, err := Borrow(dec)
	*l = List[T]{steps: steps}
	if err == nil && mayBeMalformed(steps) {
		_, err = ReadInts[int64](nil, steps)
	}
	return err
}

// mayBeMalformed clears nearly every list without reading its varints.
func mayBeMalformed(steps []byte) bool {
	// One that is too long has nine unfinished bytes in a row, and so six from a multiple of four on.
	const sixUnfinished = 0x8080_8080_8080
	for rest := steps; len(rest) >= 7; rest = rest[4:] {
		six := uint64(binary.LittleEndian.Uint32(rest)) | uint64(binary.LittleEndian.Uint16(rest[4:]))<<32
		if six&sixUnfinished == sixUnfinished {
			return true
		}
	}
	return len(steps) > 0 && steps[len(steps)-1] >= 0x80
}
