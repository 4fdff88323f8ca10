package motion

import (
	"cmp"
	"math"
	"slices"
	"time"
)

// Waypoint is where a node is at some time.
type Waypoint struct {
	At time.Duration
	Point
}

// Path is a node's waypoints in order of time, of which there is at least one. The node moves at an even speed
// from each to the next, and rests before the first and after the last. Two of one time are a jump.
type Path []Waypoint

// from drops the waypoints that a node has passed, apart from the last.
func (p Path) from(now time.Duration) Path {
	for len(p) > 1 && p[1].At <= now {
		p = p[1:]
	}
	return p
}

// at returns the place on the first leg.
func (p Path) at(now time.Duration) Point {
	if len(p) == 1 || now <= p[0].At {
		return p[0].Point
	}
	return p[0].Towards(p[1].Point, float64(now-p[0].At)/float64(p[1].At-p[0].At))
}

// PathContacts finds exactly when nodes are in range between start and end, to the microsecond.
// It cuts the time into windows, and in each solves only the pairs whose bounding boxes come near.
func PathContacts(paths []Path, radius float64, start, end time.Duration, meet Meet) error {
	s := sweep{radius: radius, meet: meet, open: map[[2]int32]span{}}
	all, travelled := emptyBox(), 0.0
	for id, p := range paths {
		if p[0].At > start {
			p = slices.Concat(Path{{start, p[0].Point}}, p)
		}
		if last := p[len(p)-1]; last.At < end {
			p = append(slices.Clip(p), Waypoint{end, last.Point})
		}
		for i, w := range p {
			all.add(w.Point)
			travelled += w.Distance(p[max(i-1, 0)].Point)
		}
		s.movers = append(s.movers, mover{id: int32(id), path: p})
	}
	size, n := all.high.minus(all.low), float64(len(paths))
	s.upright = size.Y > size.X
	// In a window, a node goes about as far as to its nearest neighbour.
	const mostBoxes = 20_000_000
	stride := max(2*radius, math.Sqrt(size.X*size.Y/n), max(size.X, size.Y)/n)
	window := (end-start)/time.Duration(1+min(travelled/stride, mostBoxes)/n) + 1
	for from := start; from < end && s.err == nil; from += window {
		s.cover(from, min(from+window, end))
	}
	s.close(math.MaxInt64)
	return s.err
}

type span struct{ start, end time.Duration }

type box struct{ low, high Point }

func emptyBox() box {
	return box{Point{X: math.Inf(1), Y: math.Inf(1)}, Point{X: math.Inf(-1), Y: math.Inf(-1)}}
}

func (b *box) add(p Point) {
	b.low.X, b.low.Y, b.high.X, b.high.Y = min(b.low.X, p.X), min(b.low.Y, p.Y), max(b.high.X, p.X), max(b.high.Y, p.Y)
}

type mover struct {
	box
	id   int32
	path Path // what is left of it
}

type sweep struct {
	radius  float64
	meet    Meet
	movers  []mover
	upright bool              // the area is taller than wide, so the boxes are turned
	open    map[[2]int32]span // each pair's latest contact, which may yet go on
	err     error
}

func (s *sweep) cover(from, until time.Duration) {
	for i := range s.movers {
		m := &s.movers[i]
		m.path, m.box = m.path.from(from), emptyBox()
		m.add(m.path.at(from))
		rest := m.path
		for ; len(rest) > 1 && rest[1].At <= until; rest = rest[1:] {
			m.add(rest[1].Point)
		}
		m.add(rest.at(until))
		if s.upright {
			m.box = box{Point{X: m.low.Y, Y: m.low.X}, Point{X: m.high.Y, Y: m.high.X}}
		}
	}
	slices.SortFunc(s.movers, func(a, b mover) int { return cmp.Compare(a.low.X, b.low.X) })
	reach := float64(s.radius * 1.001)
	for i := 0; i < len(s.movers) && s.err == nil; i++ {
		a := &s.movers[i]
		for j := i + 1; j < len(s.movers) && s.movers[j].low.X <= a.high.X+reach; j++ {
			if b := &s.movers[j]; b.low.Y <= a.high.Y+reach && a.low.Y <= b.high.Y+reach {
				s.solve(a, b, from, until)
			}
		}
		if len(s.open) > MaxInRange {
			s.err = errCrowded
		}
	}
	s.close(until)
}

// solve takes each stretch in which neither node turns as a whole, so that the windows leave no mark on the result.
func (s *sweep) solve(a, b *mover, from, until time.Duration) {
	pair := [2]int32{min(a.id, b.id), max(a.id, b.id)}
	for p, q := a.path, b.path; from < until; {
		p, q = p.from(from), q.from(from)
		leg := span{max(p[0].At, q[0].At), min(p[1].At, q[1].At)}
		near := within(p.at(leg.start).minus(q.at(leg.start)), p.at(leg.end).minus(q.at(leg.end)), s.radius, leg)
		near = (span{max(near.start, from), min(near.end, until)})
		if near.start < near.end {
			if last, ok := s.open[pair]; ok && last.end == near.start {
				near.start = last.start
			} else if ok {
				s.emit(pair, last)
			}
			s.open[pair] = near
		}
		from = leg.end
	}
}

// within returns the part of a leg in which an offset that goes evenly from first to last is no longer than radius.
func within(first, last Point, radius float64, leg span) span {
	limit := radius * radius * tolerance * tolerance
	startsNear, endsNear := first.dot(first) <= limit, last.dot(last) <= limit
	if startsNear && endsNear {
		return leg
	}
	way := last.minus(first)
	length := way.dot(way)
	if length == 0 {
		return span{}
	}
	middle := -first.dot(way) / length
	closest := first.Towards(last, middle)
	half := math.Sqrt(max(0, float64(radius*radius)-closest.dot(closest)) / length)
	moment := func(share float64) time.Duration {
		if share <= 0 {
			return leg.start
		} else if share >= 1 {
			return leg.end
		}
		return min(max((leg.start+time.Duration(share*float64(leg.end-leg.start))).Round(time.Microsecond), leg.start), leg.end)
	}
	near := span{moment(middle - half), moment(middle + half)}
	if startsNear {
		near.start = leg.start
	} else if endsNear {
		near.end = leg.end
	}
	return near
}

// close passes on the contacts that ended before now.
func (s *sweep) close(now time.Duration) {
	for pair, last := range s.open {
		if last.end < now {
			s.emit(pair, last)
			delete(s.open, pair)
		}
	}
}

func (s *sweep) emit(pair [2]int32, c span) {
	if s.err == nil {
		s.err = s.meet(pair[0], pair[1], c.start, c.end)
	}
}
