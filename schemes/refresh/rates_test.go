package refresh

import (
	"slices"
	"testing"
	"time"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/refresh/internal/model"
)

func at(seconds int) schemes.Time { return schemes.Time(time.Duration(seconds) * time.Second) }

func (c *contactRates) meet(peer schemes.NodeID, start, end int) {
	c.start(peer, at(start))
	c.end(peer, at(end))
}

func TestRatesByHand(t *testing.T) {
	c := contactRates{forgetAfter: time.Hour, limit: 8, since: at(100)}
	c.meet(1, 200, 260)
	c.meet(1, 500, 640)
	c.start(2, at(1000))
	for peer, want := range []model.Link{
		{},                                       // never met
		{Meeting: 2.0 / 800, Parting: 2.0 / 200}, // 200 s together and 800 s apart
		{Meeting: 1.0 / 900, Parting: 2.0 / 300}, // not parted yet, so all contacts count
	} {
		if got := c.link(schemes.NodeID(peer), at(1100)); got != want {
			t.Errorf("link to %d = %v, want %v", peer, got, want)
		}
	}
}

func TestStrangersAreForgotten(t *testing.T) {
	c := contactRates{forgetAfter: time.Hour, limit: 8}
	c.meet(1, 0, 1000)
	if got := c.link(1, at(4601)); got != (model.Link{}) {
		t.Errorf("link after an hour = %v, want none", got)
	}
	c.meet(1, 4900, 5000)
	if got, want := c.link(1, at(5100)), (model.Link{Meeting: 1.0 / 5000, Parting: 1.0 / 100}); got != want {
		t.Errorf("link after meeting again = %v, want %v", got, want)
	}
}

func TestFullTableKeepsTheClosestPeers(t *testing.T) {
	c := contactRates{forgetAfter: time.Hour, limit: 4}
	for peer, length := range []int{30, 10, 40, 20} {
		c.meet(schemes.NodeID(peer), 100*peer, 100*peer+length)
	}
	c.start(4, at(500))
	if got, want := c.history.Peers(), []schemes.NodeID{0, 2, 4}; !slices.Equal(got, want) {
		t.Errorf("peers %v, want %v", got, want)
	}
}
