package model

import (
	"cmp"
	"errors"

	"github.com/vmihailenco/msgpack/v5"

	"github.com/dtnemu/dtnemu/schemes/wire"
)

// code spares the reflection, since after a takeover a roster crosses every contact. The metric keeps all its digits.
func (r *Roster) code(c *wire.Coder, metric func(*float64)) {
	wire.List(c, (*[]Seat)(r))
	for i := range *r {
		s := &(*r)[i]
		c.Record(4)
		wire.Int(c, &s.Location)
		wire.Int(c, &s.Central)
		wire.Int(c, &s.Epoch)
		metric(&s.Metric)
	}
}

// EncodeMsgpack implements [msgpack.CustomEncoder].
func (r Roster) EncodeMsgpack(enc *msgpack.Encoder) error {
	var failed error
	metric := func(m *float64) { failed = cmp.Or(failed, enc.EncodeFloat64(*m)) }
	err := wire.Encode(enc, func(c *wire.Coder) { r.code(c, metric) })
	return errors.Join(err, failed)
}

// DecodeMsgpack implements [msgpack.CustomDecoder].
func (r *Roster) DecodeMsgpack(dec *msgpack.Decoder) error {
	var failed error
	metric := func(m *float64) {
		if failed == nil {
			*m, failed = dec.DecodeFloat64()
		}
	}
	err := wire.Decode(dec, func(c *wire.Coder) { r.code(c, metric) })
	return errors.Join(err, failed)
}
