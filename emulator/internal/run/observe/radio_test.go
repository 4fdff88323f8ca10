package observe

import (
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/proptest"
)

// Frames fit one radio exactly if no stretch of time holds more work than it is long.
func TestIdleTimeRefusesExactlyWhatNoScheduleFits(t *testing.T) {
	proptest.Check(t, func(rt *rapid.T) {
		type frame struct {
			from, to schemes.Time
			need     time.Duration
		}
		var idle idleTime
		var frames []frame
		for now := schemes.Time(0); len(frames) < 300; {
			now += schemes.Time(rapid.IntRange(0, 12).Draw(rt, "step"))
			f := frame{max(0, now-schemes.Time(rapid.IntRange(5, 30).Draw(rt, "age"))), now, time.Duration(rapid.IntRange(0, 5).Draw(rt, "need"))}
			frames = append(frames, f)
			fits := true
			for _, first := range frames {
				var work time.Duration
				for _, other := range frames {
					if other.from >= first.from {
						work += other.need
					}
				}
				fits = fits && work <= now.Sub(first.from)
			}
			if got := idle.book(f.from, f.to, f.need); got != fits {
				rt.Fatalf("booked %v, want %v, for the last of %v", got, fits, frames)
			} else if !fits {
				return
			}
		}
	})
}
