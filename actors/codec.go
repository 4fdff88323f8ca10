package actors

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"
	"reflect"
	"slices"

	"github.com/vmihailenco/msgpack/v5"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/wire"
)

// A frame is a row of msgpack values and a checksum:
//
//	control: type×2, message, CRC-32C
//	bulk:    type×2+1, data, offset, message, CRC-32C
const (
	bulkBit      = 1
	checksumSize = 4
	// Small frames are cut from blocks, to spare the allocator.
	blockSize, smallFrame = 2048, 256
)

var (
	castagnoli = crc32.MakeTable(crc32.Castagnoli)
	// errChecksum marks a frame that was damaged in the air.
	errChecksum = errors.New("bad checksum")
)

// Load is the data that a bulk frame carries, from Offset on.
type Load struct {
	Data   schemes.Data
	Offset schemes.Size
}

func (l *Load) code(c *wire.Coder) {
	l.Data.Code(c)
	wire.Int(c, &l.Offset)
}

// Codec turns messages into frames and back. It is for one goroutine.
type Codec struct {
	protocol *Protocol
	enc      *msgpack.Encoder
	dec      *msgpack.Decoder
	out, in  bytes.Buffer
	block    []byte
}

// NewCodec returns a codec for the protocol.
func NewCodec(p *Protocol) *Codec {
	c := &Codec{protocol: p}
	c.enc, c.dec = msgpack.NewEncoder(&c.out), msgpack.NewDecoder(&c.in)
	c.enc.UseArrayEncodedStructs(true)
	c.enc.UseCompactInts(true)
	return c
}

// Encode returns a message's frame, which is a bulk frame's header if there is a load.
func (c *Codec) Encode(m schemes.Message, load *Load) ([]byte, error) {
	t, ok := c.protocol.TypeOf(m)
	if !ok {
		return nil, fmt.Errorf("message type %T is not in the scheme's Messages (send a pointer)", m)
	}
	c.out.Reset()
	if load == nil {
		c.out.WriteByte(byte(t) << 1)
	} else {
		c.out.WriteByte(byte(t)<<1 | bulkBit)
		if err := wire.Encode(c.enc, func(w *wire.Coder) { load.code(w) }); err != nil {
			return nil, err
		}
	}
	var err error
	if custom, ok := m.(msgpack.CustomEncoder); ok {
		err = custom.EncodeMsgpack(c.enc)
	} else {
		err = c.enc.Encode(m)
	}
	if err != nil {
		return nil, fmt.Errorf("encoding %T: %w", m, err)
	}
	return c.seal(c.out.Bytes()), nil
}

func (c *Codec) seal(body []byte) []byte {
	body = binary.LittleEndian.AppendUint32(body, crc32.Checksum(body, castagnoli))
	if len(body) > smallFrame {
		return slices.Clip(bytes.Clone(body))
	}
	if len(body) > len(c.block) {
		c.block = make([]byte, blockSize)
	}
	n := copy(c.block, body)
	frame := c.block[:n:n]
	c.block = c.block[n:]
	return frame
}

// DecodeLoad checks a frame and returns its load, which is empty for a control frame.
func (c *Codec) DecodeLoad(frame []byte) (Load, error) {
	var load Load
	n := len(frame) - checksumSize
	if n < 1 || crc32.Checksum(frame[:n], castagnoli) != binary.LittleEndian.Uint32(frame[n:]) {
		return load, errChecksum
	}
	c.in = *bytes.NewBuffer(frame[1:n])
	if frame[0]&bulkBit == 0 {
		return load, nil
	}
	err := wire.Decode(c.dec, func(w *wire.Coder) { load.code(w) })
	return load, err
}

// Decode returns a new copy of a frame's message, and its load.
func (c *Codec) Decode(frame []byte) (schemes.Message, Load, error) {
	m, load, err := c.decode(frame)
	// A scheme's own message may well have a method of a plainer name.
	if lazy, ok := m.(interface{ UnpackWireLists() }); ok {
		lazy.UnpackWireLists()
	}
	return m, load, err
}

// decode lets a message leave long lists in the frame, for the scheme to read when it needs them.
func (c *Codec) decode(frame []byte) (schemes.Message, Load, error) {
	load, err := c.DecodeLoad(frame)
	if err != nil {
		return nil, load, err
	}
	if int(TypeOfFrame(frame)) >= len(c.protocol.types) {
		return nil, load, fmt.Errorf("unknown message type %d", TypeOfFrame(frame))
	}
	t := &c.protocol.types[TypeOfFrame(frame)]
	if t.guarded && !wellFormed(c.in.Bytes()) {
		return nil, load, fmt.Errorf("decoding %s: malformed msgpack", t.name)
	}
	m := reflect.New(t.pointer.Elem()).Interface()
	if custom, ok := m.(msgpack.CustomDecoder); ok {
		err = custom.DecodeMsgpack(c.dec)
	} else {
		err = c.dec.Decode(m)
	}
	if err != nil {
		return nil, load, fmt.Errorf("decoding %s: %w", t.name, err)
	}
	return m, load, nil
}
