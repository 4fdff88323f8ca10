package actors

import (
	"bytes"
	"reflect"
	"testing"

	"pgregory.net/rapid"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/proptest"
	"github.com/dtnemu/dtnemu/schemes/wire"
)

type flatSample struct {
	Node  schemes.NodeID
	At    schemes.Time
	Small uint8
	Large uint64
	Share float64
	Flag  bool
	Raw   []byte
	Items wire.Ints[schemes.ItemID]
}

func TestFlatMessagesHaveTheLibrarysBytes(t *testing.T) {
	flat, library := newCodec(t, &flatSample{}), newCodec(t, &flatSample{})
	library.protocol.types[0].flat = nil
	if flat.protocol.types[0].flat == nil {
		t.Fatal("the message does not count as flat")
	}
	proptest.Check(t, func(t *rapid.T) {
		sent := rapid.Make[flatSample]().Draw(t, "message")
		if rapid.Bool().Draw(t, "without lists") {
			sent.Raw, sent.Items = nil, nil
		}
		got, err := flat.Encode(&sent, nil)
		want, wantErr := library.Encode(&sent, nil)
		if err != nil || wantErr != nil || !bytes.Equal(got, want) {
			t.Fatalf("got %x (%v), want %x (%v)", got, err, want, wantErr)
		}
		ours, _, err := flat.Decode(want)
		theirs, _, wantErr := library.Decode(want)
		if err != nil || wantErr != nil || !reflect.DeepEqual(ours, theirs) {
			t.Fatalf("got %#v (%v), want %#v (%v)", ours, err, theirs, wantErr)
		}
	})
}
