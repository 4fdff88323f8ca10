package forage

import (
	"testing"
	"time"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/forage/internal/model"
)

func TestAFriendOutlastsManyStrangers(t *testing.T) {
	const friend, strangers = 5000, 1000
	c, now := circle{contact: model.FirstContact}, schemes.Time(0)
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
	if len(c.members) != model.CircleLimit || c.find(friend) == nil || c.find(strangers-1) == nil || c.find(0) != nil {
		t.Errorf("%d members; the friend is %v", len(c.members), c.find(friend))
	}
}
