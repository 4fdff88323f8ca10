package route

import (
	"cmp"

	"github.com/vmihailenco/msgpack/v5"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/internal/packed"
	"github.com/dtnemu/dtnemu/schemes/wire"
)

// paths gives the sender's weights, and once an epoch the paths behind them. An empty path has been left out.
type paths struct {
	Targets wire.Ints[schemes.NodeID]
	Weights wire.Floats
	Hops    []byte

	// received is what a node gets in place of the first two lists, as most are never looked into.
	received peerWeights
}

const pathsFields = 3

// EncodeMsgpack implements [msgpack.CustomEncoder].
func (m *paths) EncodeMsgpack(enc *msgpack.Encoder) error {
	hops := m.Hops
	if hops == nil {
		hops = []byte{} // the frame must not show whether a workbench has been used before
	}
	if m.Targets == nil {
		return cmp.Or(enc.EncodeArrayLen(pathsFields), enc.EncodeNil(), enc.EncodeNil(), enc.EncodeBytes(hops))
	}
	return cmp.Or(enc.EncodeArrayLen(pathsFields), m.Targets.EncodeMsgpack(enc), m.Weights.EncodeMsgpack(enc), enc.EncodeBytes(hops))
}

// DecodeMsgpack implements [msgpack.CustomDecoder].
func (m *paths) DecodeMsgpack(dec *msgpack.Decoder) error {
	fields, err := dec.DecodeArrayLen()
	if err == nil {
		err = m.received.targets.DecodeMsgpack(dec)
	}
	if err == nil {
		m.received.weights, err = packed.Borrow(dec)
	}
	if err == nil {
		m.Hops, err = packed.Borrow(dec)
	}
	weightEach := len(m.received.weights) == m.received.targets.Len()*packed.FloatSize
	if err == nil && (fields != pathsFields || !weightEach) {
		return packed.ErrMalformed
	}
	return err
}

// UnpackWireLists serves logs: see [packed.List].
func (m *paths) UnpackWireLists() {
	m.Targets = m.received.targets.Values()
	for i := range m.Targets {
		m.Weights = append(m.Weights, m.received.weights.At(i))
	}
}

// peerWeights is a peer's [table] as it was sent.
type peerWeights struct {
	targets packed.List[schemes.NodeID]
	weights packed.Floats
}

func (w *peerWeights) weight(target schemes.NodeID) float64 {
	if i, known := find(w.targets.Values(), target); known {
		return w.weights.At(i)
	}
	return 0
}
