package traces

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/dtnemu/dtnemu/schemes/portable"
	"github.com/dtnemu/dtnemu/traces/internal/table"
)

// maxInRange bounds the memory for pairs that are in range at once.
const maxInRange = 5_000_000

type point struct{ x, y float64 }

type fix struct {
	at   time.Duration
	node NodeID
	point
}

// readPositions reads "time id x y". As in The ONE, a node stays where it was last seen.
func (r *reader) readPositions(t *table.Table) error {
	if r.options.Range == 0 {
		return errors.New(`the file holds positions, "time id x y"; set range to the radio range, in the unit of x and y`)
	}
	var read chunked[fix]
	err := r.eachRow(t, 1, func() (err error) {
		var f fix
		if f.at, err = t.Time(table.Time); err != nil {
			return err
		}
		if f.node, err = r.node(t, table.Node); err != nil {
			return err
		}
		if f.x, err = t.Number(table.X); err != nil {
			return err
		}
		if f.y, err = t.Number(table.Y); err != nil {
			return err
		}
		if max(math.Abs(f.x), math.Abs(f.y))/r.options.Range > 1e15 {
			return errors.New("the position is too far out for so small a range")
		}
		read.add(f)
		return nil
	})
	if err != nil {
		return err
	}
	fixes := slices.Concat(read.chunks...)
	slices.SortFunc(fixes, func(f, g fix) int { return cmp.Or(cmp.Compare(f.at, g.at), cmp.Compare(f.node, g.node)) })
	return r.followFixes(slices.Compact(fixes))
}

func (r *reader) followFixes(fixes []fix) error {
	n := len(r.records.names)
	f := field{radius: r.options.Range, records: &r.records, nodes: make([]rover, n), cells: map[cell][]NodeID{}}
	for len(fixes) > 0 {
		r.end = fixes[0].at
		count := 1
		for ; count < len(fixes) && fixes[count].at == r.end; count++ {
			if node := fixes[count].node; node == fixes[count-1].node {
				return fmt.Errorf("node %s is in two places at time %gs", r.records.names[node], r.end.Seconds())
			}
		}
		if err := f.step(fixes[:count]); err != nil {
			return err
		}
		fixes = fixes[count:]
	}
	parked := 0
	for a, node := range f.nodes {
		if node.lastSeen < r.end {
			parked++
		}
		for b, since := range node.peers {
			if NodeID(a) < b {
				if err := r.records.add(Contact{NodeID(a), b, since, r.end}); err != nil {
					return err
				}
			}
		}
	}
	r.report.noticeCount(parked, "nodes whose positions stop early stay in their last place")
	if r.records.count == 0 {
		return fmt.Errorf("no two nodes ever come within the range of %g", f.radius)
	}
	return nil
}

// field tracks who is in range of whom, on a grid of cells as wide as the range.
type field struct {
	radius  float64
	records *records
	nodes   []rover
	cells   map[cell][]NodeID
	inRange int
	moved   []NodeID
}

type cell struct{ x, y int64 }

type rover struct {
	point
	placed   bool
	lastSeen time.Duration
	peers    map[NodeID]time.Duration // since when each is in range
}

// tolerance keeps a pair exactly at the range in it, whatever the rounding of decimal coordinates.
const tolerance = 1 + 1e-12

func (f *field) cellOf(p point) cell {
	width := f.radius * tolerance * tolerance
	return cell{int64(math.Floor(p.x / width)), int64(math.Floor(p.y / width))}
}

func (f *field) near(a, b NodeID) bool {
	p, q := f.nodes[a].point, f.nodes[b].point
	return portable.Hypot(p.x-q.x, p.y-q.y) <= f.radius*tolerance
}

// step moves the nodes of one instant, all before any link changes.
func (f *field) step(fixes []fix) error {
	f.moved = f.moved[:0]
	for _, to := range fixes {
		node := &f.nodes[to.node]
		node.lastSeen = to.at
		if node.placed && node.point == to.point {
			continue
		}
		if old, now := f.cellOf(node.point), f.cellOf(to.point); old != now || !node.placed {
			if node.placed {
				if f.cells[old] = slices.DeleteFunc(f.cells[old], func(id NodeID) bool { return id == to.node }); len(f.cells[old]) == 0 {
					delete(f.cells, old)
				}
			} else {
				node.peers = map[NodeID]time.Duration{}
			}
			f.cells[now] = append(f.cells[now], to.node)
		}
		node.point, node.placed = to.point, true
		f.moved = append(f.moved, to.node)
	}
	for _, a := range f.moved {
		if err := f.relink(a, fixes[0].at); err != nil {
			return err
		}
	}
	return nil
}

func (f *field) relink(a NodeID, now time.Duration) error {
	peers := f.nodes[a].peers
	for b, since := range peers { // normalising sorts the records
		if f.near(a, b) {
			continue
		}
		delete(peers, b)
		delete(f.nodes[b].peers, a)
		f.inRange--
		if err := f.records.add(Contact{a, b, since, now}); err != nil {
			return err
		}
	}
	home := f.cellOf(f.nodes[a].point)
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
	if f.inRange > maxInRange {
		return fmt.Errorf("more than %d pairs are in range at once, which is the limit; is range in the unit of x and y?", maxInRange)
	}
	return nil
}
