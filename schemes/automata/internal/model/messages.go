package model

import (
	"encoding/binary"
	"math"
	"time"

	"github.com/vmihailenco/msgpack/v5"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/wire"
)

// Report is what a node says of itself (3.1.3).
type Report struct {
	Score Weight
	// Best is the neighbour with the highest score, or nobody.
	Best         schemes.NodeID
	BestScore    Weight
	BestContacts int
}

// Ballot is sent once, at the start of a contact.
type Ballot struct {
	Report
	Caching bool
	// Direct is for the receiver, which is to carry Indirect to For.
	Direct, Indirect Weight
	For              schemes.NodeID
	News             []Rumour
}

// CarriedVotes delivers indirect votes. Total is all that the sender has
// delivered in this contact, so a repeated or overtaken message adds nothing.
type CarriedVotes struct{ Total Weight }

// Beacon is the baseline's message at the start of a contact.
type Beacon struct {
	Caching bool
	Ratio   float64
	News    []Rumour
}

// NeighbourList tells the sender's links, in order, during the baseline's warm-up.
type NeighbourList struct{ Nodes wire.Ints[schemes.NodeID] }

// Rumour is news that a node was in the set, or had left it. It gives an age, which a skewed clock does not spoil.
type Rumour struct {
	Node schemes.NodeID
	Left bool
	// Age is in whole seconds.
	Age time.Duration
}

const rumourBytes = 9

func (r *Rumour) put(b []byte) {
	binary.LittleEndian.PutUint32(b, uint32(r.Node))
	binary.LittleEndian.PutUint32(b[4:], uint32(min(r.Age/time.Second, math.MaxUint32)))
	b[8] = 0
	if r.Left {
		b[8] = 1
	}
}

func (r *Rumour) get(b []byte) {
	r.Node = schemes.NodeID(binary.LittleEndian.Uint32(b))
	r.Age = time.Duration(binary.LittleEndian.Uint32(b[4:])) * time.Second
	r.Left = b[8] != 0
}

func codeRumours(c *wire.Coder, list *[]Rumour) {
	wire.Rows(c, list, rumourBytes, (*Rumour).put, (*Rumour).get)
}

func (m *Ballot) code(c *wire.Coder) {
	c.Record(9)
	wire.Int(c, &m.Score)
	wire.Int(c, &m.Best)
	wire.Int(c, &m.BestScore)
	wire.Int(c, &m.BestContacts)
	c.Bool(&m.Caching)
	wire.Int(c, &m.Direct)
	wire.Int(c, &m.Indirect)
	wire.Int(c, &m.For)
	codeRumours(c, &m.News)
}

func (m *Beacon) code(c *wire.Coder) {
	c.Record(3)
	c.Bool(&m.Caching)
	c.Float(&m.Ratio)
	codeRumours(c, &m.News)
}

// EncodeMsgpack implements [msgpack.CustomEncoder].
func (m *Ballot) EncodeMsgpack(enc *msgpack.Encoder) error { return wire.Encode(enc, m.code) }

// DecodeMsgpack implements [msgpack.CustomDecoder].
func (m *Ballot) DecodeMsgpack(dec *msgpack.Decoder) error { return wire.Decode(dec, m.code) }

// EncodeMsgpack implements [msgpack.CustomEncoder].
func (m *Beacon) EncodeMsgpack(enc *msgpack.Encoder) error { return wire.Encode(enc, m.code) }

// DecodeMsgpack implements [msgpack.CustomDecoder].
func (m *Beacon) DecodeMsgpack(dec *msgpack.Decoder) error { return wire.Decode(dec, m.code) }
