package route

import (
	"errors"

	"github.com/vmihailenco/msgpack/v5"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/internal/packed"
	"github.com/dtnemu/dtnemu/schemes/wire"
)

// paths gives the sender's weights, and once an epoch the paths behind them. An empty path has been left out.
//
// One crosses each contact each way, and most are never looked into. So a node that receives it
// gets the first two lists as they lie in the frame.
type paths struct {
	Targets wire.Ints[schemes.NodeID]
	Weights wire.Floats
	Hops    []byte

	received packedTable
}

const pathsFields = 3

// EncodeMsgpack implements [msgpack.CustomEncoder].
func (m *paths) EncodeMsgpack(enc *msgpack.Encoder) error {
	err, hops := enc.EncodeArrayLen(pathsFields), m.Hops
	if hops == nil {
		hops = []byte{} // the frame must not show whether a workbench has been used before
	}
	if m.Targets == nil {
		return errors.Join(err, enc.EncodeNil(), enc.EncodeNil(), enc.EncodeBytes(hops))
	}
	return errors.Join(err, m.Targets.EncodeMsgpack(enc), m.Weights.EncodeMsgpack(enc), enc.EncodeBytes(hops))
}

// DecodeMsgpack implements [msgpack.CustomDecoder].
func (m *paths) DecodeMsgpack(dec *msgpack.Decoder) error {
	fields, err := dec.DecodeArrayLen()
	if err == nil {
		m.received.steps, err = packed.BorrowInts(dec)
	}
	for _, list := range [...]*[]byte{&m.received.weights, &m.Hops} {
		if err == nil {
			*list, err = packed.Borrow(dec)
		}
	}
	if err == nil && (fields != pathsFields || packed.CountInts(m.received.steps)*packed.FloatSize != len(m.received.weights)) {
		return packed.ErrMalformed
	}
	return err
}

// UnpackWireLists fills in the lists of a message that has been received, for a log.
func (m *paths) UnpackWireLists() {
	m.Targets = m.received.targets()
	for i := range m.Targets {
		m.Weights = append(m.Weights, m.received.weightAt(i))
	}
}

// packedTable is a peer's [table] as it was sent.
type packedTable struct {
	steps, weights []byte
	// nodes is filled in for the first look-up.
	nodes []schemes.NodeID
}

func (t *packedTable) len() int               { return len(t.weights) / packed.FloatSize }
func (t *packedTable) weightAt(i int) float64 { return packed.Float(t.weights, i) }

func (t *packedTable) targets() []schemes.NodeID {
	if len(t.nodes) < t.len() {
		t.nodes, _ = packed.ReadInts(make([]schemes.NodeID, 0, t.len()), t.steps) // they were checked on arrival
	}
	return t.nodes
}

func (t *packedTable) weight(target schemes.NodeID) float64 {
	if i, ok := (&table{nodes: t.targets()}).find(target); ok {
		return t.weightAt(i)
	}
	return 0
}
