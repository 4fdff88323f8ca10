package model

import (
	"cmp"

	"github.com/vmihailenco/msgpack/v5"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/internal/packed"
	"github.com/dtnemu/dtnemu/schemes/wire"
)

// Summary lists, in order, the messages that its sender holds or has had delivered.
//
// It is not the summary of package holdings, which has a limit and is sent anew when the store changes. A peer offers
// all that this one leaves out, so it must be whole. And it is sent once a contact, as the offers tell what has come since.
type Summary struct {
	Messages wire.Ints[schemes.ItemID]

	list packed.List[schemes.ItemID]
}

// List is what nodes use in place of Messages, since most summaries equal the receiver's own and need not be read.
func (m *Summary) List() *packed.List[schemes.ItemID] { return &m.list }

// UnpackWireLists serves logs and witnesses: see [packed.List].
func (m *Summary) UnpackWireLists() { m.Messages = m.list.Values() }

// EncodeMsgpack implements [msgpack.CustomEncoder].
func (m *Summary) EncodeMsgpack(enc *msgpack.Encoder) error {
	return cmp.Or(enc.EncodeArrayLen(1), m.list.EncodeMsgpack(enc))
}

// DecodeMsgpack implements [msgpack.CustomDecoder].
func (m *Summary) DecodeMsgpack(dec *msgpack.Decoder) error {
	fields, err := dec.DecodeArrayLen()
	if err == nil && fields != 1 {
		return packed.ErrMalformed
	}
	return cmp.Or(err, m.list.DecodeMsgpack(dec))
}

// Reminder asks for a summary that has not come.
type Reminder struct{}

// Standing is a node's ranks in the whole network and in its community, and the other members of that.
type Standing struct {
	Global, Local float32
	Community     wire.Ints[schemes.NodeID]
}
