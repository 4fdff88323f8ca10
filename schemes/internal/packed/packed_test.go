package packed

import (
	"bytes"
	"encoding/binary"
	"testing"

	"github.com/vmihailenco/msgpack/v5"
)

// A varint has ten bytes at most, and its tenth holds one bit.
func TestBorrowIntsRefusesAMalformedVarintAtAnyPlace(t *testing.T) {
	for before := range 9 {
		for unfinished := range 12 {
			for _, rest := range [][]byte{nil, {1}, {2}, {1, 0, 0}, {2, 0, 0}} {
				steps := append(append(make([]byte, before), bytes.Repeat([]byte{0x80}, unfinished)...), rest...)
				var frame bytes.Buffer
				if err := msgpack.NewEncoder(&frame).EncodeBytes(steps); err != nil {
					t.Fatal(err)
				}
				whole := unfinished == 0 || (len(rest) > 0 && (unfinished < 9 || (unfinished == 9 && rest[0] == 1)))
				if got, err := BorrowInts(msgpack.NewDecoder(&frame)); (err == nil) != whole || (whole && !bytes.Equal(got, steps)) {
					t.Errorf("%x is read as %x (%v)", steps, got, err)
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
