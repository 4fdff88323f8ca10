package wire

import (
	"bytes"
	"io"

	"github.com/vmihailenco/msgpack/v5"
	"github.com/vmihailenco/msgpack/v5/msgpcode"

	"github.com/dtnemu/dtnemu/schemes/internal/packed"
)

// Coder moves a record's fields to or from msgpack, without reflection. One
// method that names the fields in order serves both directions.
type Coder struct {
	enc *msgpack.Encoder
	dec *msgpack.Decoder
	// buffer is what they write to or read from, if that is a buffer.
	buffer *bytes.Buffer
	err    error
}

// Encode writes what the function names.
func Encode(enc *msgpack.Encoder, fields func(*Coder)) error {
	c := Coder{enc: enc}
	c.buffer, _ = enc.Writer().(*bytes.Buffer)
	fields(&c)
	return c.err
}

// Decode reads what the function names.
func Decode(dec *msgpack.Decoder, fields func(*Coder)) error {
	c := Coder{dec: dec}
	c.buffer, _ = dec.Buffered().(*bytes.Buffer)
	fields(&c)
	return c.err
}

// Record begins an array of exactly n fields.
func (c *Coder) Record(n int) {
	if n <= int(msgpcode.FixedArrayMask) && c.passCode(msgpcode.FixedArrayLow|byte(n)) {
		return
	}
	if c.length(n) != n && c.err == nil {
		c.err = packed.ErrMalformed
	}
}

// passCode writes a value of one byte, or reads it if it comes next, and reports whether it did. That spares the library's calls.
func (c *Coder) passCode(code byte) bool {
	switch {
	case c.buffer == nil || c.err != nil:
		return false
	case c.enc != nil:
		c.buffer.WriteByte(code)
		return true
	case c.buffer.Len() > 0 && c.buffer.Bytes()[0] == code:
		c.buffer.Next(1)
		return true
	}
	return false
}

func (c *Coder) length(n int) int {
	switch {
	case c.err != nil:
		return 0
	case c.enc != nil:
		c.err = c.enc.EncodeArrayLen(n)
		return n
	}
	n, c.err = c.dec.DecodeArrayLen()
	// Each element takes a byte, so a longer list is a lie that must not be allocated.
	if c.buffer != nil && n > c.buffer.Len() {
		c.err = io.ErrUnexpectedEOF
		return 0
	}
	return max(n, 0)
}

// List begins an array. The caller then names the fields of each element of the list.
func List[T any](c *Coder, list *[]T) {
	if n := c.length(len(*list)); c.dec != nil {
		*list = make([]T, n)
	}
}

// Int names an integer field.
func Int[T Integer](c *Coder, field *T) {
	switch {
	case c.err != nil:
	case c.enc != nil:
		c.writeInt(int64(*field))
	default:
		*field = T(c.readInt())
	}
}

// Float names a number field, which is rounded as by [Round].
func (c *Coder) Float(field *float64) {
	bits := packed.Narrow(*field)
	Int(c, &bits)
	if c.dec != nil {
		*field = packed.Widen(bits)
	}
}

// Bool names a boolean field.
func (c *Coder) Bool(field *bool) {
	switch {
	case c.err != nil:
	case c.enc != nil:
		c.err = c.enc.EncodeBool(*field)
	default:
		*field, c.err = c.dec.DecodeBool()
	}
}

// Bytes names a field of bytes.
func (c *Coder) Bytes(field *[]byte) {
	switch {
	case c.err != nil:
	case *field == nil && c.passCode(msgpcode.Nil):
	case c.enc != nil:
		c.err = c.enc.EncodeBytes(*field)
	default:
		var borrowed []byte
		borrowed, c.err = packed.Borrow(c.dec)
		*field = bytes.Clone(borrowed)
	}
}

// Rows names a list whose elements take width bytes each, all in one bin value.
// That is several times as quick as a [List]. put must set every byte.
func Rows[T any](c *Coder, list *[]T, width int, put, get func(*T, []byte)) {
	switch {
	case c.err != nil:
	case c.enc != nil:
		raw := scratch(c.enc, width*len(*list))[:width*len(*list)]
		for i := range *list {
			put(&(*list)[i], raw[width*i:][:width])
		}
		c.err = c.enc.EncodeBytes(raw)
	default:
		var raw []byte
		raw, c.err = packed.Borrow(c.dec)
		if len(raw)%width != 0 {
			c.err = packed.ErrMalformed
		}
		*list = make([]T, len(raw)/width)
		for i := range *list {
			get(&(*list)[i], raw[width*i:][:width])
		}
	}
}
