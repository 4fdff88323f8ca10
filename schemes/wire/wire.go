// Package wire makes messages short and quick to encode. [Ints] and [Floats] are field
// types that send a long list as one msgpack bin value. A [Coder] spares a frequent message the reflection.
package wire

import (
	"bytes"
	"encoding/binary"
	"math"

	"github.com/vmihailenco/msgpack/v5"

	"github.com/dtnemu/dtnemu/schemes/internal/packed"
)

// Integer is any integer type, such as a node id, an item id or a time.
type Integer interface{ packed.Integer }

// Ints is a list of integers, sent as the varint differences between neighbours.
// Sorted lists and small values take about a byte an entry.
type Ints[T Integer] []T

// EncodeMsgpack implements [msgpack.CustomEncoder].
func (list Ints[T]) EncodeMsgpack(enc *msgpack.Encoder) error {
	return enc.EncodeBytes(packed.AppendInts(scratch(enc, len(list)*binary.MaxVarintLen64), list))
}

// DecodeMsgpack implements [msgpack.CustomDecoder].
func (list *Ints[T]) DecodeMsgpack(dec *msgpack.Decoder) error {
	raw, err := packed.Borrow(dec)
	*list = nil
	if err != nil || len(raw) == 0 {
		return err
	}
	values, err := packed.ReadInts(make([]T, 0, packed.CountInts(raw)), raw)
	if err != nil {
		return err
	}
	*list = values
	return nil
}

// Floats is a list of numbers, sent in four bytes each and so rounded as by [Round].
type Floats []float64

// Round returns a number as it arrives: the upper half of its bits. That keeps six
// digits and, unlike a float32, the whole range, which aged predictabilities need.
func Round(v float64) float64 { return widen(narrow(v)) }

func narrow(v float64) uint32 { return uint32(math.Float64bits(v) >> 32) }
func widen(u uint32) float64  { return math.Float64frombits(uint64(u) << 32) }

// EncodeMsgpack implements [msgpack.CustomEncoder].
func (list Floats) EncodeMsgpack(enc *msgpack.Encoder) error {
	raw := scratch(enc, 4*len(list))[:4*len(list)]
	for i, v := range list {
		binary.LittleEndian.PutUint32(raw[4*i:], narrow(v))
	}
	return enc.EncodeBytes(raw)
}

// DecodeMsgpack implements [msgpack.CustomDecoder].
func (list *Floats) DecodeMsgpack(dec *msgpack.Decoder) error {
	raw, err := packed.Borrow(dec)
	*list = nil
	if err != nil || len(raw) == 0 {
		return err
	}
	if len(raw)%4 != 0 {
		return packed.ErrMalformed
	}
	values := make(Floats, len(raw)/4)
	for i := range values {
		values[i] = packed.Float(raw, i)
	}
	*list = values
	return nil
}

// scratch returns an empty slice with room for n bytes. Where it can, that is
// the unused end of the encoder's buffer, past the room for a bin header.
func scratch(enc *msgpack.Encoder, n int) []byte {
	const header = 5
	buffer, ok := enc.Writer().(*bytes.Buffer)
	if !ok {
		return make([]byte, 0, n)
	}
	buffer.Grow(header + n)
	return buffer.AvailableBuffer()[header:header]
}
