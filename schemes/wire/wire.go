// Package wire makes messages short and quick to encode. It is for users, though no scheme needs it.
// [Ints] and [Floats] are field types that send a long list as one msgpack bin value.
// A [Coder] spares a frequent message the reflection.
package wire

import (
	"bytes"
	"encoding/binary"

	"github.com/vmihailenco/msgpack/v5"

	"github.com/dtnemu/dtnemu/schemes/internal/packed"
)

// Integer is any integer type, such as a node id, an item id or a time.
type Integer interface{ packed.Integer } // as an alias it would be another type than the released one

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
func Round(v float64) float64 { return packed.Widen(packed.Narrow(v)) }

// EncodeMsgpack implements [msgpack.CustomEncoder].
func (list Floats) EncodeMsgpack(enc *msgpack.Encoder) error {
	size := packed.FloatSize * len(list)
	raw := scratch(enc, size)[:size]
	for i, v := range list {
		binary.LittleEndian.PutUint32(raw[packed.FloatSize*i:], packed.Narrow(v))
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
	if len(raw)%packed.FloatSize != 0 {
		return packed.ErrMalformed
	}
	values := make(Floats, len(raw)/packed.FloatSize)
	for i := range values {
		values[i] = packed.Floats(raw).At(i)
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
