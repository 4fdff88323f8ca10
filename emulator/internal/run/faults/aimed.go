package faults

import (
	"slices"

	"github.com/dtnemu/dtnemu/actors"
	"github.com/dtnemu/dtnemu/clock"
	"github.com/dtnemu/dtnemu/scenarios"
	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/units"
)

// Frame is one that a fault can aim at: any that has been sent whole from node to node.
type Frame struct {
	At       units.Time
	From, To schemes.NodeID
	Message  actors.MessageType
}

// aim counts a frame for each fault that waits for its nth, and adds what those do whose frame this is.
// Every frame counts, whatever other faults make of it.
func (in *Injector) aim(s subject) (fate clock.Fate) {
	if in.Saw != nil {
		in.Saw(Frame{in.clock.Now(), s.from, s.to, s.message})
	}
	for _, f := range in.active {
		if f.Nth == 0 || (f.messages != nil && !f.messages[s.message]) || (f.struck != nil && !f.struck[s.from] && !f.struck[s.to]) {
			continue
		}
		f.matched++
		if f.matched != f.Nth {
			continue
		}
		f.fired++
		switch f.Kind {
		case scenarios.Loss:
			fate.Lost = true
		case scenarios.Duplicate:
			fate.Duplicated = true
		case scenarios.Corrupt:
			fate.Damage = uint32(f.Nth)
		case scenarios.Delay:
			fate.Delay = max(fate.Delay, f.Delay)
		default:
			in.clock.At(in.clock.Now()+1, clock.Early, func() { in.after(f, s) })
		}
	}
	return fate
}

// after cuts the frame's contact, or crashes those of its two nodes that the fault has chosen.
func (in *Injector) after(f *fault, s subject) {
	if f.Kind == scenarios.Cut {
		in.observer.MarkFault(s.from, "cut")
		in.severed = append(in.severed, pairOf(s.from, s.to))
		in.clock.Relink(s.from)
		return
	}
	for _, node := range [...]schemes.NodeID{s.from, s.to} {
		if (f.struck == nil || f.struck[node]) && !in.down[node] {
			in.observer.MarkFault(node, "crash")
			in.strikeNode(f, node)
		}
	}
}

type pair [2]schemes.NodeID

func pairOf(a, b schemes.NodeID) pair { return pair{min(a, b), max(a, b)} }

// mend lets a pair's next contact begin, after its last has been cut.
func (in *Injector) mend(a, b schemes.NodeID) {
	in.severed = slices.DeleteFunc(in.severed, func(p pair) bool { return p == pairOf(a, b) })
}
