package actors

import (
	"bytes"
	"encoding/binary"
	"errors"
	"hash/crc32"
	"reflect"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/vmihailenco/msgpack/v5"
	"pgregory.net/rapid"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/builtin"
	"github.com/dtnemu/dtnemu/schemes/proptest"
	"github.com/dtnemu/dtnemu/schemes/transfer"
	"github.com/dtnemu/dtnemu/schemes/wire"
)

type sample struct {
	Node    schemes.NodeID
	Text    string
	Items   wire.Ints[schemes.ItemID]
	Times   wire.Ints[schemes.Time]
	Weights wire.Floats
	Keys    []schemes.Key
	Share   float64
	Flag    bool
}

func newCodec(tb testing.TB, messages ...schemes.Message) *Codec {
	tb.Helper()
	p, err := NewProtocol(messages)
	if err != nil {
		tb.Fatal(err)
	}
	return NewCodec(p)
}

func listOf[T any](t *rapid.T, g *rapid.Generator[T]) []T {
	return append([]T(nil), rapid.SliceOfN(g, 0, 300).Draw(t, "list")...)
}

func TestFramesRoundTripAndShowDamage(t *testing.T) {
	c := newCodec(t, &sample{})
	proptest.Check(t, func(t *rapid.T) {
		sent := &sample{
			Node: rapid.Make[schemes.NodeID]().Draw(t, "node"), Text: rapid.String().Draw(t, "text"),
			Items: listOf(t, rapid.Make[schemes.ItemID]()), Times: listOf(t, rapid.Make[schemes.Time]()),
			Weights: listOf(t, rapid.Map(rapid.Float64(), wire.Round)), Keys: listOf(t, rapid.Make[schemes.Key]()),
			Share: rapid.Float64().Draw(t, "share"), Flag: rapid.Bool().Draw(t, "flag"),
		}
		load := rapid.Make[Load]().Draw(t, "load")
		load.Data.Body = listOf(t, rapid.Byte())
		frame, err := c.Encode(sent, &load)
		if err != nil {
			t.Fatal(err)
		}
		got, gotLoad, err := c.Decode(frame)
		if err != nil || !reflect.DeepEqual(got, sent) || !reflect.DeepEqual(gotLoad, load) {
			t.Fatalf("got %+v with %+v (%v), want %+v with %+v", got, gotLoad, err, sent, load)
		}
		bit := rapid.IntRange(0, 8*len(frame)-1).Draw(t, "bit")
		frame[bit/8] ^= 1 << (bit % 8)
		if _, _, err := c.Decode(frame); !errors.Is(err, errChecksum) {
			t.Fatalf("a flipped bit gives %v", err)
		}
	})
}

func TestAFrameIsPlainMsgpack(t *testing.T) {
	frame, err := newCodec(t, &struct{}{}, &sample{}).Encode(&sample{Node: -2, Items: wire.Ints[schemes.ItemID]{3, 4, 70}, Weights: wire.Floats{1}}, nil)
	if err != nil {
		t.Fatal(err)
	}
	dec := msgpack.NewDecoder(bytes.NewReader(frame[:len(frame)-checksumSize]))
	var tag int
	var fields []any
	if err := dec.DecodeMulti(&tag, &fields); err != nil {
		t.Fatal(err)
	}
	// The differences 3, 1 and 66 as zigzag varints, and the upper half of 1.0.
	want := []any{int8(-2), "", []byte{6, 2, 0x84, 1}, nil, []byte{0, 0, 0xf0, 0x3f}, nil, 0.0, false}
	if tag != 2 || !reflect.DeepEqual(fields, want) {
		t.Errorf("got %d %#v, want 2 %#v", tag, fields, want)
	}
}

// The first is written as a map, the second as two values, and the third as an extension.
type (
	tally      struct{ Count int }
	span       struct{ From, To int }
	marshalled struct{ Value byte }
)

func (c tally) EncodeMsgpack(enc *msgpack.Encoder) error {
	return errors.Join(enc.EncodeMapLen(1), enc.EncodeMulti("count", c.Count))
}

func (c *tally) DecodeMsgpack(dec *msgpack.Decoder) error {
	var counts map[string]int
	err := dec.Decode(&counts)
	c.Count = counts["count"]
	return err
}

func (s span) EncodeMsgpack(enc *msgpack.Encoder) error  { return enc.EncodeMulti(s.From, s.To) }
func (s *span) DecodeMsgpack(dec *msgpack.Decoder) error { return dec.DecodeMulti(&s.From, &s.To) }

func (m marshalled) MarshalMsgpack() ([]byte, error) { return []byte{0xd4, 1, m.Value}, nil }

func (m *marshalled) UnmarshalMsgpack(b []byte) error {
	m.Value = b[2]
	return nil
}

type labelled[T any] struct {
	Label string
	Value T
}

func TestAFieldMayHaveACodecOfItsOwn(t *testing.T) {
	for _, sent := range []schemes.Message{
		&labelled[tally]{"a", tally{3}}, &labelled[[]tally]{"a", []tally{{3}}}, &labelled[span]{"a", span{1, 2}}, &labelled[marshalled]{"a", marshalled{7}},
	} {
		c := newCodec(t, sent)
		frame, err := c.Encode(sent, nil)
		if err != nil {
			t.Fatal(err)
		}
		if got, _, err := c.Decode(frame); err != nil || !reflect.DeepEqual(got, sent) {
			t.Errorf("got %+v (%v), want %+v", got, err, sent)
		}
	}
}

func TestMessagesThatCannotGoOnTheWire(t *testing.T) {
	type nested struct{ Counts map[int]int }
	for want, m := range map[string]schemes.Message{
		"is not a pointer":       sample{},
		"holds a map":            &struct{ Inner []nested }{},
		"unexported field count": &struct{ count int }{count: 1},
		"cannot be sent":         &struct{ Value any }{},
	} {
		if _, err := NewProtocol([]schemes.Message{m}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%T: got %v, want %q", m, err, want)
		}
	}
}

func TestTwoMessagesWithOneName(t *testing.T) {
	type offer struct{ Price int }
	p, err := NewProtocol(slices.Concat(transfer.Messages(), transfer.Messages(), []schemes.Message{&offer{}}))
	if err != nil {
		t.Fatal(err)
	}
	names := p.Names()
	if names[0] != "transfer.offer" || names[1] != "want" || names[len(transfer.Messages())] != "actors.offer" {
		t.Errorf("got %q", names)
	}
}

// FuzzDecode gives its bytes a good checksum, so that they reach the decoders of every shipped message.
func FuzzDecode(f *testing.F) {
	registry, err := builtin.Registry()
	if err != nil {
		f.Fatal(err)
	}
	codecs := []*Codec{newCodec(f, &sample{})}
	f.Add(uint8(0), []byte{0, 0x98, 0, 0xa0, 0xc0, 0xc0, 0xc0, 0xdd, 0x7f, 0xff, 0xff, 0xff}) // a list of two thousand million
	for _, scheme := range registry.All() {
		c := newCodec(f, scheme.Messages...)
		for _, m := range scheme.Messages {
			for _, load := range []*Load{nil, {Data: schemes.Data{Size: 9, Body: []byte{1}}}} {
				frame, err := c.Encode(m, load)
				if err != nil {
					f.Fatal(err)
				}
				f.Add(uint8(len(codecs)), frame[:len(frame)-checksumSize])
			}
		}
		codecs = append(codecs, c)
	}
	f.Fuzz(func(t *testing.T, scheme uint8, body []byte) {
		frame := binary.LittleEndian.AppendUint32(bytes.Clone(body), crc32.Checksum(body, castagnoli))
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		_, _, _ = codecs[int(scheme)%len(codecs)].Decode(frame) // an error is a fine answer
		runtime.ReadMemStats(&after)
		if grown := after.TotalAlloc - before.TotalAlloc; grown > 4<<20+1024*uint64(len(frame)) {
			t.Fatalf("decoding %d bytes allocated %d", len(frame), grown)
		}
	})
}
