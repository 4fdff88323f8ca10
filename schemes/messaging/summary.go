package messaging

import (
	"bytes"
	"errors"
	"slices"

	"github.com/vmihailenco/msgpack/v5"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/internal/packed"
	"github.com/dtnemu/dtnemu/schemes/wire"
)

// summary lists, in order, the messages that its sender holds or has had delivered.
//
// One crosses each contact each way, and most equal the receiver's own. So nodes keep it as it lies in the frame.
type summary struct {
	Messages wire.Ints[schemes.ItemID]

	// steps is nil until the node has had a message.
	steps []byte
}

// EncodeMsgpack implements [msgpack.CustomEncoder].
func (m *summary) EncodeMsgpack(enc *msgpack.Encoder) error {
	return errors.Join(enc.EncodeArrayLen(1), enc.EncodeBytes(m.steps))
}

// DecodeMsgpack implements [msgpack.CustomDecoder].
func (m *summary) DecodeMsgpack(dec *msgpack.Decoder) error {
	fields, err := dec.DecodeArrayLen()
	if err == nil {
		m.steps, err = packed.BorrowInts(dec)
	}
	if err == nil && fields != 1 {
		return packed.ErrMalformed
	}
	return err
}

// UnpackWireLists fills in the list of a message that has been received, for a log or a witness.
func (m *summary) UnpackWireLists() { m.Messages = m.appendTo(nil) }

func (m *summary) appendTo(list []schemes.ItemID) []schemes.ItemID {
	list, _ = packed.ReadInts(list, m.steps) // they were checked on arrival
	return list
}

// reminder asks for a summary that has not come.
type reminder struct{}

// neighbour is a peer whose summary has come.
type neighbour struct {
	id schemes.NodeID
	// listed is its summary, and offered what either side has offered since, so that a message crosses a contact only once.
	// Both are in order.
	listed, offered []schemes.ItemID
}

// has reports whether the neighbour has or was offered a message.
func (n *neighbour) has(id schemes.ItemID) bool {
	_, listed := slices.BinarySearch(n.listed, id)
	return listed || n.wasOffered(id)
}

func (n *neighbour) wasOffered(id schemes.ItemID) bool {
	_, found := slices.BinarySearch(n.offered, id)
	return found
}

// learn notes that either side has offered a message.
func (n *neighbour) learn(id schemes.ItemID) {
	if i, known := slices.BinarySearch(n.offered, id); !known {
		n.offered = slices.Insert(n.offered, i, id)
	}
}

// offer notes that the node is offering the neighbour a message.
func (n *neighbour) offer(m *message) {
	n.learn(m.data.Item)
	m.offers++
}

// ownSummary is good until the known messages change.
func (r *router) ownSummary() *summary {
	if r.changed {
		r.summary.steps, r.changed = packed.AppendInts(slices.Grow(r.summary.steps[:0], 1), r.known), false
	}
	return &r.summary
}

// addNeighbour also reports whether the summary is the same as the node's own.
func (r *router) addNeighbour(id schemes.NodeID, m *summary) (n *neighbour, same bool) {
	r.neighbours = append(r.neighbours, neighbour{id: id})
	n = &r.neighbours[len(r.neighbours)-1]
	if last := len(r.former) - 1; last >= 0 {
		n.listed, n.offered, r.former = r.former[last].listed[:0], r.former[last].offered[:0], r.former[:last]
	}
	same = bytes.Equal(m.steps, r.ownSummary().steps)
	if same {
		n.listed = append(n.listed, r.known...)
	} else {
		n.listed = m.appendTo(n.listed)
	}
	return n, same
}
