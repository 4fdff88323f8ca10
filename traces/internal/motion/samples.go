package motion

import (
	"cmp"
	"math"
	"slices"
	"time"
)

// Fix is where a node was seen. In degrees, X is the longitude and Y the latitude.
type Fix struct {
	At   time.Duration
	Node int32
	// Row settles which of a node's fixes of one instant counts: the highest.
	Row  int32
	X, Y float64
}

// Samples are the fixes of nodes that stay where they were last seen.
type Samples struct {
	Fixes   []Fix
	Nodes   int
	Degrees bool
}

// Sort puts the fixes in order of time, which the other methods need.
func (s Samples) Sort() {
	slices.SortFunc(s.Fixes, func(f, g Fix) int {
		if f.At != g.At {
			return cmp.Compare(f.At, g.At)
		}
		return cmp.Compare(f.Row, g.Row)
	})
}

// Pace says how a node's fixes follow each other.
type Pace struct {
	// Period is the median time from a node's fix to its next, or 0 if no node has two.
	Period time.Duration
	// RollCall is the time from step to step if nodes come and go, and each step lists all that are there. Otherwise it is 0.
	RollCall time.Duration
}

// Pace needs at least one fix.
func (s Samples) Pace() Pace {
	const enough = 200_000
	var gaps []time.Duration
	var longest time.Duration
	last := make([]*Fix, s.Nodes)
	every := len(s.Fixes)/enough + 1
	found := 0
	late := false // whether some node is not there at the start
	for i := range s.Fixes {
		f := &s.Fixes[i]
		if before := last[f.Node]; before != nil && before.At < f.At {
			if found%every == 0 {
				gaps = append(gaps, f.At-before.At)
			}
			found++
			longest = max(longest, f.At-before.At)
		} else if before == nil && f.At > s.Fixes[0].At {
			late = true
		}
		last[f.Node] = f
	}
	if len(gaps) == 0 {
		return Pace{}
	}
	slices.Sort(gaps)
	pace := Pace{Period: gaps[(len(gaps)-1)/2]}
	// A node that only the first step lists is a fixed one, in a file that lists only moves.
	fixed := slices.ContainsFunc(last, func(f *Fix) bool { return f != nil && f.At == s.Fixes[0].At })
	steady := found >= 5*s.Nodes && longest-pace.Period < pace.Period/2
	if late && !fixed && steady {
		pace.RollCall = longest
	}
	return pace
}

// Outcome counts what following the samples had to settle.
type Outcome struct {
	// Replaced counts fixes that a later one of the same node and instant overruled.
	Replaced int
	// Departures counts the times that a node was unseen for too long.
	Departures int
	// Parked counts the nodes that are still there at the end, though their fixes stopped earlier.
	Parked int
	// Moves counts the times that a node changed its place, and Leaps those that took it farther than the range.
	Moves, Leaps int
}

// Contacts follows the nodes until end. One that is unseen for longer than gap leaves after that long; with no gap it stays.
func (s Samples) Contacts(radius float64, gap, end time.Duration, meet Meet) (Outcome, error) {
	f := field{radius: radius, meet: meet, nodes: make([]rover, s.Nodes), cells: map[cell][]int32{}}
	place := func(x, y float64) Point { return Point{X: x, Y: y} }
	if s.Degrees && len(s.Fixes) > 0 {
		middle := s.Fixes[len(s.Fixes)/2]
		f.radius, place = chord(radius), globeAt(middle.X, middle.Y).point
	}
	oldest := s.Fixes // fixes grow stale in the order in which they came
	leaveBefore := func(now time.Duration) {
		for ; gap > 0 && len(oldest) > 0 && now-oldest[0].At > gap; oldest = oldest[1:] {
			if node := &f.nodes[oldest[0].Node]; node.present && node.lastSeen == oldest[0].At {
				f.leave(oldest[0].Node, node.lastSeen+gap)
			}
		}
	}
	for fixes := s.Fixes; len(fixes) > 0 && f.err == nil; {
		n := 1
		for n < len(fixes) && fixes[n].At == fixes[0].At {
			n++
		}
		leaveBefore(fixes[0].At)
		f.step(fixes[:n], place)
		fixes = fixes[n:]
	}
	leaveBefore(end)
	for a, node := range f.nodes {
		if node.present && node.lastSeen < end {
			f.Parked++
		}
		for b := range node.peers {
			f.unlink(int32(a), b, end)
		}
	}
	return f.Outcome, f.err
}

// field tracks who is in range of whom, on a grid of cells as wide as the range.
type field struct {
	Outcome
	radius  float64
	meet    Meet
	nodes   []rover
	cells   map[cell][]int32
	inRange int
	moved   []int32
	err     error
}

type cell struct{ x, y int64 }

type rover struct {
	Point
	present  bool
	lastSeen time.Duration
	peers    map[int32]time.Duration // since when each is in range
}

func (f *field) cellOf(p Point) cell {
	width := f.radius * tolerance * tolerance
	return cell{int64(math.Floor(p.X / width)), int64(math.Floor(p.Y / width))}
}

func (f *field) near(a, b int32) bool {
	return f.nodes[a].Distance(f.nodes[b].Point) <= f.radius*tolerance
}

// step moves the nodes of one instant, all before any link changes.
func (f *field) step(fixes []Fix, place func(x, y float64) Point) {
	f.moved = f.moved[:0]
	for _, fix := range slices.Backward(fixes) {
		node, to := &f.nodes[fix.Node], place(fix.X, fix.Y)
		if node.present && node.lastSeen == fix.At {
			if node.Point != to {
				f.Replaced++
			}
			continue
		}
		node.lastSeen = fix.At
		if node.present && node.Point == to {
			continue
		}
		if node.present {
			f.Moves++
			if node.Distance(to) > f.radius {
				f.Leaps++
			}
		}
		if now := f.cellOf(to); !node.present || now != f.cellOf(node.Point) {
			f.lift(fix.Node)
			f.cells[now] = append(f.cells[now], fix.Node)
		}
		if node.peers == nil {
			node.peers = map[int32]time.Duration{}
		}
		node.Point, node.present = to, true
		f.moved = append(f.moved, fix.Node)
	}
	for _, a := range f.moved {
		if f.err == nil {
			f.relink(a, fixes[0].At)
		}
	}
}

// lift takes a node off the grid.
func (f *field) lift(a int32) {
	if node := &f.nodes[a]; node.present {
		home := f.cellOf(node.Point)
		if rest := slices.DeleteFunc(f.cells[home], func(b int32) bool { return b == a }); len(rest) > 0 {
			f.cells[home] = rest
		} else {
			delete(f.cells, home)
		}
		node.present = false
	}
}

func (f *field) leave(a int32, now time.Duration) {
	f.lift(a)
	f.Departures++
	for b, since := range f.nodes[a].peers {
		if since < now {
			f.unlink(a, b, now)
		} else { // one came as the other left
			f.part(a, b)
		}
	}
}

func (f *field) unlink(a, b int32, now time.Duration) {
	if f.err == nil {
		f.err = f.meet(a, b, f.nodes[a].peers[b], now)
	}
	f.part(a, b)
}

func (f *field) part(a, b int32) {
	delete(f.nodes[a].peers, b)
	delete(f.nodes[b].peers, a)
	f.inRange--
}

func (f *field) relink(a int32, now time.Duration) {
	peers := f.nodes[a].peers
	for b := range peers {
		if !f.near(a, b) {
			f.unlink(a, b, now)
		}
	}
	home := f.cellOf(f.nodes[a].Point)
	for i := range int64(9) {
		for _, b := range f.cells[cell{home.x + i%3 - 1, home.y + i/3 - 1}] {
			if b == a || !f.near(a, b) {
				continue
			}
			if _, linked := peers[b]; !linked {
				peers[b], f.nodes[b].peers[a] = now, now
				f.inRange++
			}
		}
	}
	if f.inRange > MaxInRange {
		f.err = errCrowded
	}
}
