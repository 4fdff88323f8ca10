package dac

import (
	"reflect"
	"testing"
	"time"

	"github.com/vmihailenco/msgpack/v5"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/units"
	"github.com/dtnemu/dtnemu/schemes/wire"
)

func TestMessagesSurviveTheWire(t *testing.T) {
	const lastNode = 1<<20 - 1
	d := description{Item: schemes.NewItemID(lastNode, 1<<20), Packets: 256, PacketSize: 1 << 40, Patience: 1000 * time.Hour}
	for _, sent := range []schemes.Message{
		&requests{[]request{{schemes.NewRequestID(lastNode, 1<<20), d, units.Never, true}, {ID: 1}}},
		&table{d, []row{{lastNode, 256, 255, wire.Round(1e-60), 1 << 60}, {Node: 1}}},
	} {
		encoded, err := msgpack.Marshal(sent)
		if err != nil {
			t.Fatal(err)
		}
		got := reflect.New(reflect.TypeOf(sent).Elem()).Interface()
		if err := msgpack.Unmarshal(encoded, got); err != nil || !reflect.DeepEqual(got, sent) {
			t.Errorf("%+v arrives as %+v, %v", sent, got, err)
		}
		if msgpack.Unmarshal(encoded[:len(encoded)-1], got) == nil {
			t.Errorf("%+v is accepted without its last byte", sent)
		}
	}
}
