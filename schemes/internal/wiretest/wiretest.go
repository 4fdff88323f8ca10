// Package wiretest tests the codecs of messages. It is for tests only.
package wiretest

import (
	"reflect"
	"testing"

	"github.com/vmihailenco/msgpack/v5"

	"github.com/dtnemu/dtnemu/schemes"
)

// RoundTrip checks that each message arrives as it was sent, and is refused without its last byte.
func RoundTrip(t *testing.T, messages ...schemes.Message) {
	t.Helper()
	for _, sent := range messages {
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
