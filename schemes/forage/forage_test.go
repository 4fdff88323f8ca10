package forage

import (
	"math"
	"reflect"
	"testing"
	"time"

	"github.com/vmihailenco/msgpack/v5"

	"github.com/dtnemu/dtnemu/schemes"
)

func TestNewsSurvivesTheWire(t *testing.T) {
	const lastNode, lastSeq = 1<<20 - 1, 1<<28 - 1
	sent, got := &news{Reach: 2.5, Asked: 0.75, Began: 1 << 60, Greeting: true, Queries: []rumour{
		{ID: schemes.NewRequestID(lastNode, lastSeq), Item: schemes.NewItemID(lastNode, lastSeq), Made: 1, Deadline: math.MaxUint32, Need: 3, Near: certain},
		{ID: 1, Item: 2},
	}}, &news{}
	encoded, err := msgpack.Marshal(sent)
	if err != nil {
		t.Fatal(err)
	}
	if err := msgpack.Unmarshal(encoded, got); err != nil || !reflect.DeepEqual(got, sent) {
		t.Errorf("%+v arrives as %+v, %v", sent, got, err)
	}
}

func TestAFriendOutlastsManyStrangers(t *testing.T) {
	const friend, strangers = 5000, 1000
	c, now := circle{contact: firstContact}, schemes.Time(0)
	meet := func(id schemes.NodeID) {
		c.meet(id, now, 24*time.Hour)
		c.part(id, now.Add(time.Minute))
		now = now.Add(time.Hour)
	}
	for id := range schemes.NodeID(strangers) {
		// More strangers than the circle holds come between two of the later meetings.
		if id < 50 || id%200 == 0 {
			meet(friend)
		}
		meet(id)
	}
	if len(c.members) != circleLimit || c.find(friend) == nil || c.find(strangers-1) == nil || c.find(0) != nil {
		t.Errorf("%d members; the friend is %v", len(c.members), c.find(friend))
	}
}
