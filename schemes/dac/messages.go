package dac

import (
	"encoding/binary"
	"math"
	"time"

	"github.com/vmihailenco/msgpack/v5"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/transfer"
	"github.com/dtnemu/dtnemu/schemes/wire"
)

// description is what a node must know of an item to work out its caching bound.
type description struct {
	Item       schemes.ItemID
	Packets    int
	PacketSize schemes.Size
	// Patience is the paper's time constraint.
	Patience time.Duration
}

// requests floods downloads, and the news that they are complete.
type requests struct{ List []request }

type request struct {
	ID schemes.RequestID
	description
	Deadline schemes.Time
	Done     bool
}

// holds answers the offer of a native packet that the node does not need,
// with all that it has for that purpose and all that other peers are bringing.
type holds struct {
	Purpose  transfer.Purpose
	Item     schemes.ItemID
	Request  schemes.RequestID
	Parts    wire.Ints[schemes.Part]
	Expected wire.Ints[schemes.Part]
}

// resume says that a download has room again, and may lack packets that it has taken before.
type resume struct{ Request schemes.RequestID }

// table carries rows of a community information table (table I). If the sender's own is among them, it is the first.
type table struct {
	description
	Rows []row
}

type row struct {
	Node schemes.NodeID
	// Bound and Rank are in packets.
	Bound, Rank int16
	Centrality  float64
	// Stamp is by the clock of the row's node, and rises with each version.
	Stamp schemes.Time
}

// Rows and requests are most of what these schemes send, so each has a fixed layout of this size.
const (
	rowBytes     = 20
	requestBytes = 43
)

var order = binary.LittleEndian

func (r *row) put(b []byte) {
	order.PutUint32(b, uint32(r.Node))
	order.PutUint16(b[4:], uint16(r.Bound))
	order.PutUint16(b[6:], uint16(r.Rank))
	order.PutUint32(b[8:], uint32(math.Float64bits(r.Centrality)>>32)) // all that [wire.Round] leaves
	order.PutUint64(b[12:], uint64(r.Stamp))
}

func (r *row) get(b []byte) {
	r.Node, r.Bound, r.Rank = schemes.NodeID(order.Uint32(b)), int16(order.Uint16(b[4:])), int16(order.Uint16(b[6:]))
	r.Centrality, r.Stamp = math.Float64frombits(uint64(order.Uint32(b[8:]))<<32), schemes.Time(order.Uint64(b[12:]))
}

func (r *request) put(b []byte) {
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

func (r *request) get(b []byte) {
	r.ID, r.Item = schemes.RequestID(order.Uint64(b)), schemes.ItemID(order.Uint64(b[8:]))
	r.PacketSize, r.Patience = schemes.Size(order.Uint64(b[16:])), time.Duration(order.Uint64(b[24:]))
	r.Deadline, r.Packets, r.Done = schemes.Time(order.Uint64(b[32:])), int(order.Uint16(b[40:])), b[42] != 0
}

func (m *requests) code(c *wire.Coder) {
	wire.Rows(c, &m.List, requestBytes, (*request).put, (*request).get)
}

func (m *table) code(c *wire.Coder) {
	c.Record(5)
	wire.Int(c, &m.Item)
	wire.Int(c, &m.Packets)
	wire.Int(c, &m.PacketSize)
	wire.Int(c, &m.Patience)
	wire.Rows(c, &m.Rows, rowBytes, (*row).put, (*row).get)
}

func (m *requests) EncodeMsgpack(enc *msgpack.Encoder) error { return wire.Encode(enc, m.code) }
func (m *requests) DecodeMsgpack(dec *msgpack.Decoder) error { return wire.Decode(dec, m.code) }
func (m *table) EncodeMsgpack(enc *msgpack.Encoder) error    { return wire.Encode(enc, m.code) }
func (m *table) DecodeMsgpack(dec *msgpack.Decoder) error    { return wire.Decode(dec, m.code) }
