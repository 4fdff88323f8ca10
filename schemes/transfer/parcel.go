// Package transfer moves data between two nodes in contact, by a protocol that
// can be cut off at any byte and survives lost, repeated and late frames:
//
//	giver  offer    →
//	       ← want        taker: from the bytes that it lacks; or decline
//	       payload  →    or withdraw
//	       ← confirm
//
// A taker that has the data already, or is offered a parcel without any, confirms at once.
package transfer

import (
	"fmt"

	"github.com/vmihailenco/msgpack/v5"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/wire"
)

// Purpose says why a parcel travels. A taker fetches the lower purposes first.
type Purpose uint8

// The purposes. A scheme numbers its own from Custom.
const (
	Query Purpose = iota + 1
	Reply
	Message
	Update
	Push
	Replace
	Custom
)

// String returns the purpose's name.
func (p Purpose) String() string {
	if names := [...]string{"none", "query", "reply", "message", "update", "push", "replace"}; int(p) < len(names) {
		return names[p]
	}
	return fmt.Sprintf("custom-%d", p-Custom)
}

// Parcel is data with a label. With a Data.Size of 0 it is only the label, as a query is.
type Parcel struct {
	Purpose Purpose
	Data    schemes.Data
	// Target is where the parcel is bound, or [schemes.Nobody].
	Target  schemes.NodeID
	Request schemes.RequestID
	// Until, unless 0, is when the parcel is of no more use.
	Until schemes.Time
	// Group tells apart parcels that are otherwise alike, such as those for different locations.
	Group int32
	// Count is the scheme's: hops made, copies allowed.
	Count int32
	// Weight is the giver's own chance of reaching the target.
	Weight float64
}

// Expired reports whether the parcel or its data is past its time.
func (p *Parcel) Expired(now schemes.Time) bool {
	return (p.Until != 0 && p.Until <= now) || (p.Data.Size > 0 && p.Data.Expires <= now)
}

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
