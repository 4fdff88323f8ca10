package model

import (
	"math"
	"reflect"
	"testing"

	"github.com/vmihailenco/msgpack/v5"

	"github.com/dtnemu/dtnemu/schemes"
)

func TestNewsSurvivesTheWire(t *testing.T) {
	const lastNode, lastSeq = 1<<20 - 1, 1<<28 - 1
	sent, got := &News{Reach: 2.5, Asked: 0.75, Began: 1 << 60, Greeting: true, Queries: []Rumour{
		{ID: schemes.NewRequestID(lastNode, lastSeq), Item: schemes.NewItemID(lastNode, lastSeq), Made: 1, Deadline: math.MaxUint32, Need: 3, Near: Certain},
		{ID: 1, Item: 2},
	}}, &News{}
	encoded, err := msgpack.Marshal(sent)
	if err != nil {
		t.Fatal(err)
	}
	if err := msgpack.Unmarshal(encoded, got); err != nil || !reflect.DeepEqual(got, sent) {
		t.Errorf("%+v arrives as %+v, %v", sent, got, err)
	}
}
