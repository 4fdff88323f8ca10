package model

import (
	"encoding/binary"
	"math"
	"time"

	"github.com/vmihailenco/msgpack/v5"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/wire"
)

// Rows and requests are most of what these schemes send, so they go as [wire.Rows], of these widths. That leaves the layout
// of each to this file. The integers of [wire.Int] vary in length, so they would change the frames' airtime, and every result.
const (
	rowBytes     = 20
	requestBytes = 43
)

var order = binary.LittleEndian

func (r *Row) put(b []byte) {
	order.PutUint32(b, uint32(r.Node))
	order.PutUint16(b[4:], uint16(r.Bound))
	order.PutUint16(b[6:], uint16(r.Rank))
	order.PutUint32(b[8:], uint32(math.Float64bits(r.Centrality)>>32)) // all that [wire.Round] leaves
	order.PutUint64(b[12:], uint64(r.Stamp))
}

func (r *Row) get(b []byte) {
	r.Node = schemes.NodeID(order.Uint32(b))
	r.Bound = int16(order.Uint16(b[4:]))
	r.Rank = int16(order.Uint16(b[6:]))
	r.Centrality = math.Float64frombits(uint64(order.Uint32(b[8:])) << 32)
	r.Stamp = schemes.Time(order.Uint64(b[12:]))
}

func (r *Request) put(b []byte) {
	order.PutUint64(b, uint64(r.ID))
	order.PutUint64(b[8:], uint64(r.Item))
	order.PutUint64(b[16:], uint64(r.PacketSize))
	order.PutUint64(b[24:], uint64(r.Patience))
	order.PutUint64(b[32:], uint64(r.Deadline))
	order.PutUint16(b[40:], uint16(r.Packets))
	b[42] = 0
	if r.Done {
		b[42] = 1
	}
}

func (r *Request) get(b []byte) {
	r.ID = schemes.RequestID(order.Uint64(b))
	r.Item = schemes.ItemID(order.Uint64(b[8:]))
	r.PacketSize = schemes.Size(order.Uint64(b[16:]))
	r.Patience = time.Duration(order.Uint64(b[24:]))
	r.Deadline = schemes.Time(order.Uint64(b[32:]))
	r.Packets = int(order.Uint16(b[40:]))
	r.Done = b[42] != 0
}

func (m *Requests) code(c *wire.Coder) {
	wire.Rows(c, &m.List, requestBytes, (*Request).put, (*Request).get)
}

func (m *Table) code(c *wire.Coder) {
	c.Record(5)
	wire.Int(c, &m.Item)
	wire.Int(c, &m.Packets)
	wire.Int(c, &m.PacketSize)
	wire.Int(c, &m.Patience)
	wire.Rows(c, &m.Rows, rowBytes, (*Row).put, (*Row).get)
}

// EncodeMsgpack implements [msgpack.CustomEncoder].
func (m *Requests) EncodeMsgpack(enc *msgpack.Encoder) error { return wire.Encode(enc, m.code) }

// DecodeMsgpack implements [msgpack.CustomDecoder].
func (m *Requests) DecodeMsgpack(dec *msgpack.Decoder) error { return wire.Decode(dec, m.code) }

// EncodeMsgpack implements [msgpack.CustomEncoder].
func (m *Table) EncodeMsgpack(enc *msgpack.Encoder) error { return wire.Encode(enc, m.code) }

// DecodeMsgpack implements [msgpack.CustomDecoder].
func (m *Table) DecodeMsgpack(dec *msgpack.Decoder) error { return wire.Decode(dec, m.code) }
