package community

import (
	"reflect"
	"testing"

	"github.com/vmihailenco/msgpack/v5"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/wire"
)

func TestMessagesSurviveTheWire(t *testing.T) {
	const lastNode = 1<<20 - 1
	for _, sent := range []schemes.Message{
		&Enquiry{},
		&Enquiry{wire.Ints[schemes.NodeID]{0, lastNode}},
		&Acquaintance{[]familiarSet{{Of: lastNode}, {3, wire.Ints[schemes.NodeID]{1, 200}}}},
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
