package model

import (
	"encoding/binary"

	"github.com/vmihailenco/msgpack/v5"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/wire"
)

// News is the only message that forage adds to those of fetching.
type News struct {
	// Reach is the number of nodes that the sender expects to meet within a query's patience.
	Reach float64
	// Asked is the sender's estimate of the queries that a node has made since Began.
	Asked float64
	Began schemes.Time
	// Greeting is whether this is the first of a contact, which both ends send.
	Greeting bool
	Queries  []Rumour
}

// A row has 6 bytes for each id, which leaves a node 2^28 items and requests.
const rumourWidth = 22

func putRumour(r *Rumour, row []byte) {
	binary.LittleEndian.PutUint64(row, uint64(r.ID))
	binary.LittleEndian.PutUint64(row[6:], uint64(r.Item))
	binary.LittleEndian.PutUint32(row[12:], uint32(r.Made))
	binary.LittleEndian.PutUint32(row[16:], uint32(r.Deadline))
	row[20], row[21] = byte(r.Need), byte(r.Near)
}

func getRumour(r *Rumour, row []byte) {
	const id = 1<<48 - 1
	*r = Rumour{
		ID: schemes.RequestID(binary.LittleEndian.Uint64(row) & id), Item: schemes.ItemID(binary.LittleEndian.Uint64(row[6:]) & id),
		Made: Second(binary.LittleEndian.Uint32(row[12:])), Deadline: Second(binary.LittleEndian.Uint32(row[16:])),
		Need: Level(row[20]), Near: Level(row[21]),
	}
}

func (m *News) code(c *wire.Coder) {
	c.Record(5)
	c.Float(&m.Reach)
	c.Float(&m.Asked)
	wire.Int(c, &m.Began)
	c.Bool(&m.Greeting)
	wire.Rows(c, &m.Queries, rumourWidth, putRumour, getRumour)
}

// EncodeMsgpack implements [msgpack.CustomEncoder].
func (m *News) EncodeMsgpack(enc *msgpack.Encoder) error { return wire.Encode(enc, m.code) }

// DecodeMsgpack implements [msgpack.CustomDecoder].
func (m *News) DecodeMsgpack(dec *msgpack.Decoder) error { return wire.Decode(dec, m.code) }
