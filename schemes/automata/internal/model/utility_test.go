package model

import (
	"math"
	"testing"
	"time"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/cache"
)

func TestUtilityDecays(t *testing.T) {
	at := func(seconds time.Duration) schemes.Time { return schemes.Time(seconds * time.Second) }
	item, demand := schemes.Data{Expires: at(400)}, cache.Demand{Count: 2, First: at(100), Last: at(300)}
	// The rate is 2 in 200 s.
	for now, expected := range map[time.Duration]float64{300: 1, 350: 0.5, 400: 0} {
		if got, want := Utility(demand, item, at(now)), 1-math.Exp(-expected); math.Abs(got-want) > 1e-12 {
			t.Errorf("at %d s: %v, want %v", now, got, want)
		}
	}
}
