package wire

import (
	"encoding/binary"
	"math"

	"github.com/vmihailenco/msgpack/v5/msgpcode"
)

// Integers are most of a message. Those that are not negative go straight to and from
// the buffer, in the library's own bytes, which spares two interface calls for each.

func (c *Coder) writeInt(v int64) {
	if c.buffer == nil || v < 0 {
		c.err = c.enc.EncodeInt(v)
		return
	}
	b := c.buffer.AvailableBuffer()
	switch {
	case v <= math.MaxInt8:
		c.buffer.WriteByte(byte(v))
		return
	case v <= math.MaxUint8:
		b = append(b, msgpcode.Uint8, byte(v))
	case v <= math.MaxUint16:
		b = binary.BigEndian.AppendUint16(append(b, msgpcode.Uint16), uint16(v))
	case v <= math.MaxUint32:
		b = binary.BigEndian.AppendUint32(append(b, msgpcode.Uint32), uint32(v))
	default:
		b = binary.BigEndian.AppendUint64(append(b, msgpcode.Uint64), uint64(v))
	}
	c.buffer.Write(b)
}

func (c *Coder) readInt() (v int64) {
	if c.buffer != nil && c.buffer.Len() > 0 {
		switch b := c.buffer.Bytes(); {
		case b[0] <= math.MaxInt8:
			return int64(c.buffer.Next(1)[0])
		case b[0] == msgpcode.Uint16 && len(b) > 2:
			return int64(binary.BigEndian.Uint16(c.buffer.Next(3)[1:]))
		case b[0] == msgpcode.Uint32 && len(b) > 4:
			return int64(binary.BigEndian.Uint32(c.buffer.Next(5)[1:]))
		case b[0] == msgpcode.Uint64 && len(b) > 8:
			return int64(binary.BigEndian.Uint64(c.buffer.Next(9)[1:]))
		}
	}
	v, c.err = c.dec.DecodeInt64()
	return v
}
