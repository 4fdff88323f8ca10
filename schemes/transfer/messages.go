package transfer

import (
	"github.com/vmihailenco/msgpack/v5"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/wire"
)

// Messages lists the protocol's message types, for [schemes.Spec.Messages].
func Messages() []schemes.Message {
	return []schemes.Message{&offer{}, &want{}, &payload{}, &confirm{}, &decline{}, &withdraw{}}
}

type (
	offer   struct{ Parcels []offered }
	offered struct {
		Ticket schemes.Ticket
		Parcel
	}
	want   struct{ Parts []wanted }
	wanted struct {
		Ticket schemes.Ticket
		Key    schemes.Key
		Offset schemes.Size
	}
	payload  struct{ Ticket schemes.Ticket }
	confirm  struct{ Tickets wire.Ints[schemes.Ticket] }
	decline  struct{ Tickets wire.Ints[schemes.Ticket] }
	withdraw struct{ Tickets wire.Ints[schemes.Ticket] }
)

// tracked tells the odd tickets of [Courier.Give] from the even ones of [Courier.Advertise].
func tracked(t schemes.Ticket) bool { return t%2 == 1 }

func (m *offer) code(c *wire.Coder) {
	wire.List(c, &m.Parcels)
	for i := range m.Parcels {
		p := &m.Parcels[i]
		c.Record(9)
		wire.Int(c, &p.Ticket)
		wire.Int(c, &p.Purpose)
		p.Data.Code(c)
		wire.Int(c, &p.Target)
		wire.Int(c, &p.Request)
		wire.Int(c, &p.Until)
		wire.Int(c, &p.Group)
		wire.Int(c, &p.Count)
		c.Float(&p.Weight)
	}
}

func (m *want) code(c *wire.Coder) {
	wire.List(c, &m.Parts)
	for i := range m.Parts {
		p := &m.Parts[i]
		c.Record(4)
		wire.Int(c, &p.Ticket)
		wire.Int(c, &p.Key.Item)
		wire.Int(c, &p.Key.Part)
		wire.Int(c, &p.Offset)
	}
}

// With a method value in place of these literals, each call would allocate its coder.

func (m *offer) EncodeMsgpack(enc *msgpack.Encoder) error {
	return wire.Encode(enc, func(c *wire.Coder) { m.code(c) })
}

func (m *offer) DecodeMsgpack(dec *msgpack.Decoder) error {
	return wire.Decode(dec, func(c *wire.Coder) { m.code(c) })
}

func (m *want) EncodeMsgpack(enc *msgpack.Encoder) error {
	return wire.Encode(enc, func(c *wire.Coder) { m.code(c) })
}

func (m *want) DecodeMsgpack(dec *msgpack.Decoder) error {
	return wire.Decode(dec, func(c *wire.Coder) { m.code(c) })
}
