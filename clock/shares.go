package clock

import (
	"slices"
	"time"

	"github.com/dtnemu/dtnemu/schemes/units"
)

// crumbs is more than rounding leaves of a rate that has been shared out, and far less than a bit a second.
const crumbs share = 1 << 10

// reshare gives new shares to the flows that this instant's changes can affect.
//
// It goes in rounds. The first has every flow without a turn, and of each sender the flow whose turn it is.
// Each later round has every sender's next flow that can still get something, so that no rate is left idle.
func (c *Clock) reshare() {
	s := c.sharing
	// The list grows by the radios that share a flow with one in it.
	for i := 0; i < len(s.changed); i++ {
		r := s.changed[i]
		s.dropExpired(r, c.now, c.Latency)
		for _, f := range r.out {
			f.advance(c.now)
			f.share = 0
			s.touch(f)
		}
		for _, f := range r.in {
			s.touch(f)
		}
		r.left, r.next = shareOf(r.rate), 0
	}
	for s.nextRound() {
		s.fill()
	}
	for _, r := range s.changed {
		r.changed = false
		for _, f := range r.out {
			if f.share > 0 {
				f.since = f.resumesAt(c.now)
				c.expect(f)
			}
		}
	}
	s.changed = s.changed[:0]
}

// dropExpired drops the frames that would begin too late.
func (s *sharing) dropExpired(r *radio, now units.Time, latency time.Duration) {
	for i := 0; i < len(r.out); i++ {
		f := r.out[i]
		if f.share == 0 && f.lane.progress == 0 && now >= f.lane.bulk[0].until.Add(latency) {
			s.finish(f)
			i = -1 // the lane's next frame may have an earlier turn
		}
	}
}

func (s *sharing) nextRound() bool {
	s.round = s.round[:0]
	for _, r := range s.changed {
		for r.next < len(r.out) && r.left > crumbs {
			f := r.out[r.next]
			r.next++
			if f.radios[len(f.radios)-1].left <= crumbs {
				continue
			}
			s.round = append(s.round, f)
			if f.turn() > 0 {
				break
			}
		}
	}
	return len(s.round) > 0
}

// fill shares out what is left by max-min fairness: the shares rise together, and each stops when its link or a radio is full.
func (s *sharing) fill() {
	for _, f := range s.round {
		for _, r := range f.radios {
			r.takers++
		}
	}
	for len(s.round) > 0 {
		level := shareOf(maxSharedRate)
		for _, f := range s.round {
			f.share = shareOf(f.lane.link.rate)
			for _, r := range f.radios {
				if r.rate != units.UnlimitedRate {
					f.share = min(f.share, r.left/share(r.takers))
				}
			}
			level = min(level, f.share)
		}
		s.round = slices.DeleteFunc(s.round, func(f *flow) bool {
			if f.share > level {
				return false
			}
			for _, r := range f.radios {
				r.takers--
				if r.rate != units.UnlimitedRate {
					r.left -= level
				}
			}
			return true
		})
	}
}
