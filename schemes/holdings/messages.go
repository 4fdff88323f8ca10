package holdings

import (
	"encoding/binary"

	"github.com/vmihailenco/msgpack/v5"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/wire"
)

type (
	holdings struct {
		// Version tells an overtaken summary from a newer one.
		Version uint32
		Entries []Entry
	}
	holdingsReminder struct{}
)

// Messages lists the message types, for [schemes.Spec.Messages].
func Messages() []schemes.Message { return []schemes.Message{&holdings{}, &holdingsReminder{}} }

// Entry describes data that a node holds. It has no Body.
type Entry struct {
	schemes.Data
	// Tag is the scheme's: see [Hooks.Shows].
	Tag uint32
}

const entryWidth = 44

func (e *Entry) put(row []byte) {
	for i, field := range [...]uint64{uint64(e.Item), uint64(e.Part), uint64(e.Size), uint64(e.Created), uint64(e.Expires)} {
		binary.LittleEndian.PutUint64(row[8*i:], field)
	}
	binary.LittleEndian.PutUint32(row[40:], e.Tag)
}

func (e *Entry) get(row []byte) {
	field := func(i int) uint64 { return binary.LittleEndian.Uint64(row[8*i:]) }
	e.Key = schemes.Key{Item: schemes.ItemID(field(0)), Part: schemes.Part(field(1))}
	e.Size = schemes.Size(field(2))
	e.Created, e.Expires = schemes.Time(field(3)), schemes.Time(field(4))
	e.Tag = binary.LittleEndian.Uint32(row[40:])
}

func (m *holdings) code(c *wire.Coder) {
	c.Record(2)
	wire.Int(c, &m.Version)
	wire.Rows(c, &m.Entries, entryWidth, (*Entry).put, (*Entry).get)
}

func (m *holdings) EncodeMsgpack(enc *msgpack.Encoder) error { return wire.Encode(enc, m.code) }
func (m *holdings) DecodeMsgpack(dec *msgpack.Decoder) error { return wire.Decode(dec, m.code) }
