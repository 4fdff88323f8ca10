// Package packed has the lists of package wire as they lie in a frame. It is for the shipped schemes.
package packed

import (
	"bytes"
	"encoding/binary"
	"errors"
	"io"
	"math"

	"github.com/vmihailenco/msgpack/v5"
)

// ErrMalformed marks bytes that are not the list which they should be.
var ErrMalformed = errors.New("wire: malformed list")

// Borrow reads a bin value, without a copy where it can. The caller may not change it.
func Borrow(dec *msgpack.Decoder) ([]byte, error) {
	buffer, ok := dec.Buffered().(*bytes.Buffer)
	if !ok {
		return dec.DecodeBytes()
	}
	n, err := dec.DecodeBytesLen()
	if err != nil || n <= 0 {
		return nil, err
	}
	if n > buffer.Len() {
		return nil, io.ErrUnexpectedEOF
	}
	return buffer.Next(n), nil
}

// Next reads a varint, which must be whole.
func Next(b []byte) (value uint64, rest []byte) {
	value, last := uint64(b[0]&0x7f), 0
	for b[last] >= 0x80 {
		last++
		value |= uint64(b[last]&0x7f) << (7 * last & 63)
	}
	return value, b[last+1:]
}

// Integer is any integer type.
type Integer interface {
	~int | ~int8 | ~int16 | ~int32 | ~int64 | ~uint | ~uint8 | ~uint16 | ~uint32 | ~uint64
}

// AppendInts appends a list as the varint differences between neighbours.
func AppendInts[T Integer](b []byte, list []T) []byte {
	previous := int64(0)
	for _, v := range list {
		b = binary.AppendVarint(b, int64(v)-previous)
		previous = int64(v)
	}
	return b
}

// ReadInts appends what [AppendInts] wrote to a list, as far as it is well formed.
func ReadInts[T Integer](list []T, b []byte) ([]T, error) {
	for value, at := int64(0), 0; at < len(b); {
		zigzag, n := uint64(b[at]), 1
		if zigzag >= 0x80 {
			zigzag, n = binary.Uvarint(b[at:])
			if n <= 0 {
				return list, ErrMalformed
			}
		}
		value += int64(zigzag>>1) ^ -int64(zigzag&1)
		list, at = append(list, T(value)), at+n
	}
	return list, nil
}

// CountInts returns the number of varints that end in b.
func CountInts(b []byte) (count int) {
	const ones, high = 0x0101010101010101, 0x8080808080808080
	for ; len(b) >= 8; b = b[8:] {
		count += int(^binary.LittleEndian.Uint64(b) & high >> 7 * ones >> 56)
	}
	for _, last := range b {
		count += int(^last >> 7)
	}
	return count
}

// Narrow returns what is sent of a number: the upper half of its bits.
func Narrow(v float64) uint32 { return uint32(math.Float64bits(v) >> 32) }

// Widen returns the number that [Narrow] stands for.
func Widen(bits uint32) float64 { return math.Float64frombits(uint64(bits) << 32) }

// FloatSize is the size of a number in [Floats].
const FloatSize = 4

// Floats is a list of numbers as it lies in a frame.
type Floats []byte

// At returns the number with that index.
func (f Floats) At(i int) float64 { return Widen(binary.LittleEndian.Uint32(f[FloatSize*i:])) }
