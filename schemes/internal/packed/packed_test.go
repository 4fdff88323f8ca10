package packed

import (
	"bytes"
	"encoding/binary"
	"errors"
	"slices"
	"testing"

	"github.com/vmihailenco/msgpack/v5"
)

// A varint has ten bytes at most, and its tenth holds one bit.
func TestAListRefusesAMalformedVarintAtAnyPlace(t *testing.T) {
	for before := range 9 {
		for unfinished := range 12 {
			for _, rest := range [][]byte{nil, {1}, {2}, {1, 0, 0}, {2, 0, 0}} {
				steps := append(append(make([]byte, before), bytes.Repeat([]byte{0x80}, unfinished)...), rest...)
				var frame bytes.Buffer
				if err := msgpack.NewEncoder(&frame).EncodeBytes(steps); err != nil {
					t.Fatal(err)
				}
				whole := unfinished == 0 || (len(rest) > 0 && (unfinished < 9 || (unfinished == 9 && rest[0] == 1)))
				var got List[int64]
				err := got.DecodeMsgpack(msgpack.NewDecoder(&frame))
				if (err == nil) != whole || (whole && !bytes.Equal(got.steps, steps)) {
					t.Errorf("%x is read as %x (%v)", steps, got.steps, err)
				}
			}
		}
	}
}

func TestAppendIntsWritesTheLibrarysVarints(t *testing.T) {
	for bit := range 62 {
		for _, v := range []int64{1 << bit, 1<<bit - 1, -1 << bit, -1<<bit - 1} {
			want := binary.AppendVarint(binary.AppendVarint([]byte{7}, v), -v)
			if got := AppendInts([]byte{7}, []int64{v, 0}); !bytes.Equal(got, want) {
				t.Errorf("%d and 0 are written as %x, want %x", v, got, want)
			}
		}
	}
}

func TestAListGivesTheValuesLastSet(t *testing.T) {
	var sent, received List[int32]
	for _, values := range [][]int32{{3, 200, -1}, {}, {7}} {
		sent.Set(values)
		var frame bytes.Buffer
		if err := errors.Join(sent.EncodeMsgpack(msgpack.NewEncoder(&frame)), received.DecodeMsgpack(msgpack.NewDecoder(&frame))); err != nil {
			t.Fatal(err)
		}
		if !slices.Equal(sent.Values(), values) || !slices.Equal(received.Values(), values) || !received.Equal(&sent) {
			t.Errorf("%v is kept as %v and arrives as %v", values, sent.Values(), received.Values())
		}
	}
}
