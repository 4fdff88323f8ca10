package automata

import (
	"github.com/vmihailenco/msgpack/v5"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/wire"
)

// report is what a node says of itself (3.1.3).
type report struct {
	Score weight
	// Best is the neighbour with the highest score, or nobody.
	Best         schemes.NodeID
	BestScore    weight
	BestContacts int
}

// ballot is sent once, at the start of a contact.
type ballot struct {
	report
	Caching bool
	// Direct is for the receiver, which is to carry Indirect to For.
	Direct, Indirect weight
	For              schemes.NodeID
	News             []rumour
}

// carriedVotes delivers indirect votes. Total is all that the sender has
// delivered in this contact, so a repeated or overtaken message adds nothing.
type carriedVotes struct{ Total weight }

// beacon is the baseline's message at the start of a contact.
type beacon struct {
	Caching bool
	Ratio   float64
	News    []rumour
}

// neighbourList tells the sender's links, in order, during the baseline's warm-up.
type neighbourList struct{ Nodes wire.Ints[schemes.NodeID] }

func (m *ballot) code(c *wire.Coder) {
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

func (m *beacon) code(c *wire.Coder) {
	c.Record(3)
	c.Bool(&m.Caching)
	c.Float(&m.Ratio)
	codeRumours(c, &m.News)
}

func (m *ballot) EncodeMsgpack(enc *msgpack.Encoder) error { return wire.Encode(enc, m.code) }
func (m *ballot) DecodeMsgpack(dec *msgpack.Decoder) error { return wire.Decode(dec, m.code) }
func (m *beacon) EncodeMsgpack(enc *msgpack.Encoder) error { return wire.Encode(enc, m.code) }
func (m *beacon) DecodeMsgpack(dec *msgpack.Decoder) error { return wire.Decode(dec, m.code) }

// The facts.
type (
	// ownVote is a vote that a node gives itself, which no message shows.
	ownVote struct{ Weight weight }
	// updated is the outcome of an update.
	updated struct {
		Score       weight
		Ratio       float64
		Rewarded    bool
		Probability float64
		Neighbours  int
		// TablePeak is the most neighbours that the node has held at once.
		TablePeak int
	}
)
