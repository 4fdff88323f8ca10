package wire_test

import (
	"bytes"
	"math"
	"testing"

	"github.com/vmihailenco/msgpack/v5"

	"github.com/dtnemu/dtnemu/schemes/wire"
)

func TestIntegersHaveTheLibrarysBytes(t *testing.T) {
	values := []int64{math.MaxInt64, math.MinInt64}
	for bit := range 63 {
		values = append(values, 1<<bit, 1<<bit-1, -1<<bit, -1<<bit-1)
	}
	for _, v := range values {
		var ours, theirs bytes.Buffer
		if err := wire.Encode(msgpack.NewEncoder(&ours), func(c *wire.Coder) { wire.Int(c, &v) }); err != nil {
			t.Fatal(err)
		}
		if err := msgpack.NewEncoder(&theirs).EncodeInt(v); err != nil || !bytes.Equal(ours.Bytes(), theirs.Bytes()) {
			t.Fatalf("%d is written as %x, want %x (%v)", v, ours.Bytes(), theirs.Bytes(), err)
		}
		var got int64
		read := func(c *wire.Coder) { wire.Int(c, &got) }
		if err := wire.Decode(msgpack.NewDecoder(&ours), read); err != nil || got != v {
			t.Errorf("%d is read as %d (%v)", v, got, err)
		}
		theirs.Truncate(theirs.Len() - 1)
		if wire.Decode(msgpack.NewDecoder(&theirs), read) == nil {
			t.Errorf("%d is read without its last byte", v)
		}
	}
}
