package model

import (
	"cmp"

	"github.com/vmihailenco/msgpack/v5"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/wire"
)

// Messages lists the message types.
func Messages() []schemes.Message { return []schemes.Message{&Enquiry{}, &Acquaintance{}} }

// Enquiry asks for the peer's familiar set. One that follows the peer's admission
// lists the community, and asks for the peer's members outside it instead.
type Enquiry struct {
	Community wire.Ints[schemes.NodeID]
}

// Acquaintance answers an enquiry.
type Acquaintance struct {
	Sets []FamiliarSet
}

// FamiliarSet is the peers that a node meets often, in order.
type FamiliarSet struct {
	Of    schemes.NodeID
	Nodes wire.Ints[schemes.NodeID]
}

// EncodeMsgpack implements [msgpack.CustomEncoder].
func (m *Enquiry) EncodeMsgpack(enc *msgpack.Encoder) error { return m.Community.EncodeMsgpack(enc) }

// DecodeMsgpack implements [msgpack.CustomDecoder].
func (m *Enquiry) DecodeMsgpack(dec *msgpack.Decoder) error { return m.Community.DecodeMsgpack(dec) }

// EncodeMsgpack implements [msgpack.CustomEncoder]. It sends a node, then its set, in turn.
func (m *Acquaintance) EncodeMsgpack(enc *msgpack.Encoder) error {
	err := enc.EncodeArrayLen(2 * len(m.Sets))
	for _, set := range m.Sets {
		err = cmp.Or(err, enc.EncodeInt(int64(set.Of)), set.Nodes.EncodeMsgpack(enc))
	}
	return err
}

// DecodeMsgpack implements [msgpack.CustomDecoder].
func (m *Acquaintance) DecodeMsgpack(dec *msgpack.Decoder) error {
	n, err := dec.DecodeArrayLen()
	for ; n > 0 && err == nil; n -= 2 {
		var set FamiliarSet
		of, ofErr := dec.DecodeInt32()
		set.Of = schemes.NodeID(of)
		err = cmp.Or(ofErr, set.Nodes.DecodeMsgpack(dec))
		m.Sets = append(m.Sets, set)
	}
	return err
}
