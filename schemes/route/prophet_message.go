package route

import (
	"cmp"
	"errors"

	"github.com/vmihailenco/msgpack/v5"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/wire"
)

// predictabilities is the sender's table when a contact starts.
type predictabilities struct {
	Nodes  wire.Ints[schemes.NodeID]
	Values wire.Floats
}

// EncodeMsgpack implements [msgpack.CustomEncoder]. The reflective encoding would give the same bytes, more slowly.
func (m *predictabilities) EncodeMsgpack(enc *msgpack.Encoder) error {
	return cmp.Or(enc.EncodeArrayLen(2), m.Nodes.EncodeMsgpack(enc), m.Values.EncodeMsgpack(enc))
}

// DecodeMsgpack implements [msgpack.CustomDecoder].
func (m *predictabilities) DecodeMsgpack(dec *msgpack.Decoder) error {
	fields, err := dec.DecodeArrayLen()
	err = cmp.Or(err, m.Nodes.DecodeMsgpack(dec), m.Values.DecodeMsgpack(dec))
	if err == nil && (fields != 2 || len(m.Nodes) != len(m.Values)) {
		return errors.New("not a predictability for each node")
	}
	return err
}

// Table lets a witness in another package read the message.
func (m *predictabilities) Table() ([]schemes.NodeID, []float64) { return m.Nodes, m.Values }
