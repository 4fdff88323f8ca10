package dac

import (
	"cmp"
	"errors"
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

// holds answers the offer of a native packet that the node has, with all that it has for that purpose.
type holds struct {
	Purpose transfer.Purpose
	Item    schemes.ItemID
	Request schemes.RequestID
	Parts   wire.Ints[schemes.Part]
}

// enquiry asks for the peer's familiar set. One that follows the peer's admission
// lists the community, and asks for the peer's members outside it instead.
type enquiry struct {
	Community wire.Ints[schemes.NodeID]
}

// acquaintance answers an enquiry.
type acquaintance struct {
	Sets []familiarSet
}

type familiarSet struct {
	Of    schemes.NodeID
	Nodes wire.Ints[schemes.NodeID]
}

// table carries records of a community information table (table I), a list for each column.
type table struct {
	description
	Nodes        wire.Ints[schemes.NodeID]
	Centralities wire.Floats
	Bounds       wire.Ints[int]
	Ranks        wire.Ints[int]
	Stamps       wire.Ints[schemes.Time]
}

func (m *table) add(r *record) {
	m.Nodes, m.Centralities = append(m.Nodes, r.node), append(m.Centralities, r.centrality)
	m.Bounds, m.Ranks, m.Stamps = append(m.Bounds, r.bound), append(m.Ranks, r.rank), append(m.Stamps, r.stamp)
}

func (m *table) reset(d description) {
	*m = table{d, m.Nodes[:0], m.Centralities[:0], m.Bounds[:0], m.Ranks[:0], m.Stamps[:0]}
}

func (d *description) code(c *wire.Coder) {
	wire.Int(c, &d.Item)
	wire.Int(c, &d.Packets)
	wire.Int(c, &d.PacketSize)
	wire.Int(c, &d.Patience)
}

func (m *requests) code(c *wire.Coder) {
	wire.List(c, &m.List)
	for i := range m.List {
		r := &m.List[i]
		c.Record(7)
		wire.Int(c, &r.ID)
		r.code(c)
		wire.Int(c, &r.Deadline)
		c.Bool(&r.Done)
	}
}

func (m *requests) EncodeMsgpack(enc *msgpack.Encoder) error { return wire.Encode(enc, m.code) }
func (m *requests) DecodeMsgpack(dec *msgpack.Decoder) error { return wire.Decode(dec, m.code) }

func (m *table) codeHead(c *wire.Coder) {
	c.Record(9)
	m.code(c)
}

func (m *table) EncodeMsgpack(enc *msgpack.Encoder) error {
	return cmp.Or(wire.Encode(enc, m.codeHead), m.Nodes.EncodeMsgpack(enc), m.Centralities.EncodeMsgpack(enc),
		m.Bounds.EncodeMsgpack(enc), m.Ranks.EncodeMsgpack(enc), m.Stamps.EncodeMsgpack(enc))
}

func (m *table) DecodeMsgpack(dec *msgpack.Decoder) error {
	err := cmp.Or(wire.Decode(dec, m.codeHead), m.Nodes.DecodeMsgpack(dec), m.Centralities.DecodeMsgpack(dec),
		m.Bounds.DecodeMsgpack(dec), m.Ranks.DecodeMsgpack(dec), m.Stamps.DecodeMsgpack(dec))
	if n := len(m.Nodes); err == nil && (len(m.Centralities) != n || len(m.Bounds) != n || len(m.Ranks) != n || len(m.Stamps) != n) {
		return errors.New("the table's columns differ in length")
	}
	return err
}
