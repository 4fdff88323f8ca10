package faults

import (
	"math"
	"slices"
	"time"

	"github.com/dtnemu/dtnemu/actors"
	"github.com/dtnemu/dtnemu/clock"
	"github.com/dtnemu/dtnemu/scenarios"
	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/units"
)

// open begins a fault on links and frames, and schedules its end.
func (in *Injector) open(f *fault, nodes []schemes.NodeID) {
	relink := func() {
		if f.Kind == scenarios.Partition {
			for _, node := range nodes {
				in.clock.Relink(node)
			}
		}
	}
	in.active = append(in.active, f)
	relink()
	in.clock.At(f.until, clock.Early, func() {
		in.active = slices.DeleteFunc(in.active, func(other *fault) bool { return other == f })
		relink()
	})
}

// channel implements [clock.Channel].
type channel struct{ *Injector }

// fires draws whether the fault acts on something between two nodes. If so, its draws can say how.
func (f *fault) fires(now units.Time, s subject) bool {
	if f.struck != nil && !f.struck[s.from] && !f.struck[s.to] {
		return false
	}
	f.draws.turnTo(now, s)
	if f.draws.Float64() >= f.Probability {
		return false
	}
	f.fired++
	return true
}

func (ch channel) End(a, b schemes.NodeID, end units.Time) units.Time {
	now := ch.clock.Now()
	ch.mend(a, b)
	for _, f := range ch.active {
		if f.Kind == scenarios.Cut && f.Nth == 0 && end-now > 1 && f.fires(now, subject{from: a, to: b}) {
			end = now + 1 + units.Time(f.draws.Int64N(int64(end-now-1)))
		}
	}
	return end
}

func (ch channel) Blocked(a, b schemes.NodeID) bool {
	for _, f := range ch.active {
		if f.Kind == scenarios.Partition && f.struck[a] != f.struck[b] {
			f.fired++
			return true
		}
	}
	return slices.Contains(ch.severed, pairOf(a, b))
}

func (ch channel) Fate(from, to schemes.NodeID, frame *clock.Frame) clock.Fate {
	s := subject{from, to, actors.TypeOfFrame(frame.Bytes)}
	fate := ch.aim(s)
	for _, f := range ch.active {
		if f.Nth > 0 || f.Kind == scenarios.Cut || f.Kind == scenarios.Partition ||
			(f.messages != nil && !f.messages[s.message]) || !f.fires(ch.clock.Now(), s) {
			continue
		}
		switch f.Kind {
		case scenarios.Loss:
			return clock.Fate{Lost: true}
		case scenarios.Duplicate:
			fate.Duplicated = true
		case scenarios.Corrupt:
			fate.Damage = 1 + f.draws.Uint32N(math.MaxUint32)
		case scenarios.Delay:
			fate.Delay = max(fate.Delay, 1+time.Duration(f.draws.Int64N(max(1, int64(f.Delay)))))
		}
	}
	return fate
}
