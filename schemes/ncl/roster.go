package ncl

import (
	"cmp"
	"errors"
	"slices"

	"github.com/vmihailenco/msgpack/v5"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/wire"
)

// location names a central location by its first central node.
type location = schemes.NodeID

// seat says which node is a location's central node.
type seat struct {
	Location location
	Central  schemes.NodeID
	// Epoch counts the location's handovers and takeovers.
	Epoch uint32
	// Metric is what the location was selected by, and ranks it for good.
	Metric float64
}

// term is a seat without its metric.
type term struct {
	location location
	central  schemes.NodeID
	epoch    uint32
}

func (s seat) term() term { return term{s.Location, s.Central, s.Epoch} }

// supersedes orders the seats of one location. Of two claimants of an epoch, the lower id wins.
func (s seat) supersedes(other seat) bool {
	return s.Epoch > other.Epoch || (s.Epoch == other.Epoch && s.Central < other.Central)
}

// roster is the best locations that a node knows of, best first. It is never changed in place.
type roster []seat

// code spares the reflection, since after a takeover a roster crosses every contact. The metric keeps all its digits.
func (r *roster) code(c *wire.Coder, metric func(*float64)) {
	wire.List(c, (*[]seat)(r))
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
func (r roster) EncodeMsgpack(enc *msgpack.Encoder) error {
	var failed error
	metric := func(m *float64) { failed = cmp.Or(failed, enc.EncodeFloat64(*m)) }
	err := wire.Encode(enc, func(c *wire.Coder) { r.code(c, metric) })
	return errors.Join(err, failed)
}

// DecodeMsgpack implements [msgpack.CustomDecoder].
func (r *roster) DecodeMsgpack(dec *msgpack.Decoder) error {
	var failed error
	metric := func(m *float64) {
		if failed == nil {
			*m, failed = dec.DecodeFloat64()
		}
	}
	err := wire.Decode(dec, func(c *wire.Coder) { r.code(c, metric) })
	return errors.Join(err, failed)
}

func byRank(a, b seat) int {
	return cmp.Or(cmp.Compare(b.Metric, a.Metric), cmp.Compare(a.Location, b.Location))
}

func (r roster) index(l location) int {
	return slices.IndexFunc(r, func(s seat) bool { return s.Location == l })
}

func (r roster) has(s seat) bool {
	i := r.index(s.Location)
	return i >= 0 && r[i].term() == s.term()
}

// central returns a location's central node. For a location that only others know, that is its first one.
func (r roster) central(l location) schemes.NodeID {
	if i := r.index(l); i >= 0 {
		return r[i].Central
	}
	return l
}

func (r roster) isCentral(id schemes.NodeID) bool {
	return slices.ContainsFunc(r, func(s seat) bool { return s.Central == id })
}

func (r roster) centrals() []schemes.NodeID {
	ids := make([]schemes.NodeID, len(r))
	for i, s := range r {
		ids[i] = s.Central
	}
	return ids
}

// merge returns the best locations of both rosters, each with its latest seat.
// Neither order nor repeats matter, so nodes that keep merging come to agree.
func (r roster) merge(other roster, size int) roster {
	merged := slices.Clone(r)
	for _, s := range other {
		i := merged.index(s.Location)
		if i < 0 {
			merged = append(merged, s)
			continue
		}
		if s.supersedes(merged[i]) {
			merged[i].Central, merged[i].Epoch = s.Central, s.Epoch
		}
		merged[i].Metric = max(merged[i].Metric, s.Metric)
	}
	slices.SortFunc(merged, byRank)
	return merged[:min(size, len(merged))]
}
