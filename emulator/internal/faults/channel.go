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
		in.observer.MarkFault(schemes.Nobody, string(f.Kind)+" ends")
		relink()
	})
}

// channel implements [clock.Channel].
type channel struct{ *Injector }

// fires draws whether the fault acts on something between two nodes.
func (f *fault) fires(a, b schemes.NodeID) bool {
	if (f.struck != nil && !f.struck[a] && !f.struck[b]) || f.random.Float64() >= f.Probability {
		return false
	}
	f.fired++
	return true
}

func (ch channel) End(a, b schemes.NodeID, end units.Time) units.Time {
	now := ch.clock.Now()
	for _, f := range ch.active {
		if f.Kind == scenarios.Cut && end-now > 1 && f.fires(a, b) {
			end = now + 1 + units.Time(f.random.Int64N(int64(end-now-1)))
		}
	}
	return end
}

func (ch channel) Blocked(a, b schemes.NodeID) bool {
	for _, f := range ch.active {
		if f.Kind == scenarios.Partition && f.struck != nil && f.struck[a] != f.struck[b] {
			f.fired++
			return true
		}
	}
	return false
}

func (ch channel) Fate(from, to schemes.NodeID, frame *clock.Frame) clock.Fate {
	var fate clock.Fate
	for _, f := range ch.active {
		if f.Kind == scenarios.Cut || f.Kind == scenarios.Partition ||
			(f.messages != nil && !f.messages[actors.TypeOfFrame(frame.Bytes)]) || !f.fires(from, to) {
			continue
		}
		switch f.Kind {
		case scenarios.Loss:
			return clock.Fate{Lost: true}
		case scenarios.Duplicate:
			fate.Duplicated = true
		case scenarios.Corrupt:
			fate.Damage = 1 + f.random.Uint32N(math.MaxUint32)
		case scenarios.Delay:
			fate.Delay = max(fate.Delay, 1+time.Duration(f.random.Int64N(max(1, int64(f.Delay)))))
		}
	}
	return fate
}
