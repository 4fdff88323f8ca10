package traces

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/dtnemu/dtnemu/schemes/units"
	"github.com/dtnemu/dtnemu/traces/internal/motion"
	"github.com/dtnemu/dtnemu/traces/internal/table"
)

// ns2Movement is the Tcl in which ns-2 and ns-3 take movement:
//
//	$node_(0) set X_ 10.0
//	$ns_ at 5.0 "$node_(0) setdest 210.0 10.0 2.0"
type ns2Movement struct{}

func (ns2Movement) recognises(s *source) bool {
	return slices.ContainsFunc(s.lines, func(line []byte) bool { return line[0] == '$' && ns2Verb(tclWords(line)) >= 0 })
}

func tclWords(line []byte) command {
	return bytes.FieldsFunc(line, func(r rune) bool { return r <= ' ' || r == '"' || r == '\\' || r == '{' || r == '}' || r == ';' })
}

// ns2Verb returns the index of the word that moves or places a node, or -1.
func ns2Verb(c command) int {
	for i := 1; i < len(c); i++ {
		if rest := c[i:]; rest.is("setdest") || rest.is("set", "X_") || rest.is("set", "Y_") || rest.is("set", "Z_") {
			return i
		}
	}
	return -1
}

// ns2Order sends a node towards a place at a speed or, if it is a jump, sets coordinates at once.
type ns2Order struct {
	at    time.Duration
	to    motion.Point
	speed float64
	// x, y and z say which of the coordinates are given.
	x, y, z, jump bool
}

func (o ns2Order) target(from motion.Point) motion.Point {
	if o.x {
		from.X = o.to.X
	}
	if o.y {
		from.Y = o.to.Y
	}
	if o.z {
		from.Z = o.to.Z
	}
	return from
}

type ns2Node struct {
	home   motion.Point
	placed bool
	orders []ns2Order
}

func (ns2Movement) read(r *reader, s *source) error {
	if r.options.Range == 0 {
		return errNoRange
	}
	r.report.Layout = "set X_, set Y_ and setdest"
	var nodes []ns2Node
	var start, lastOrder time.Duration
	orders := 0
	err := r.eachLine(s, func(line []byte) error {
		c := tclWords(line)
		verb := ns2Verb(c)
		if verb < 0 {
			r.report.SkippedLines++
			return nil
		}
		orders++
		if orders > maxWaypoints/2 || (orders == lookAheadAt && r.holdsMore("\n$ns_ at", maxWaypoints/2)) {
			return limitf("more than %d commands", maxWaypoints/2)
		}
		name, order, err := parseNs2(c, verb)
		if err = cmp.Or(err, r.checkPlace(order.to)); err != nil {
			return err
		}
		id, err := r.records.node(name)
		if err != nil {
			return err
		}
		if int(id) == len(nodes) {
			nodes = append(nodes, ns2Node{})
		}
		if n := &nodes[id]; verb == 1 && order.jump { // wherever it stands in the file
			n.home, n.placed = order.target(n.home), true
		} else {
			n.orders, n.placed = append(n.orders, order), n.placed || (order.jump && order.at <= 0)
			start, lastOrder = min(start, order.at), max(lastOrder, order.at)
		}
		return nil
	})
	if err != nil {
		return err
	}
	paths, unplaced := make([]motion.Path, len(nodes)), 0
	for id, n := range nodes {
		paths[id] = n.path(start)
		if !n.placed {
			unplaced++
		}
	}
	r.end = lastOrder
	if err := r.followPaths(paths); err != nil {
		return err
	}
	r.report.noticeCount(r.report.SkippedLines, "commands that move no node were skipped")
	r.report.noticeCount(unplaced, "nodes with no first position start at 0, 0")
	r.report.noticef("ns-2 movement has no end, so every node is there until the last one arrives, at %ss; the last command is at %ss, and until cuts the trace",
		units.FormatSeconds(r.end.Round(time.Millisecond)), units.FormatSeconds(lastOrder.Round(time.Millisecond)))
	return nil
}

var errNs2Form = errors.New(`a move is written $ns_ at TIME "$node_(N) setdest X Y SPEED", and a place $node_(N) set X_ X, all in plain numbers`)

func parseNs2(c command, verb int) (name []byte, o ns2Order, err error) {
	switch {
	case verb == 4 && c[1:].is("at"):
		if o.at, err = seconds(c[2]); err != nil {
			return nil, o, err
		} else if o.at.Abs() > maxLength {
			return nil, o, errTooLong
		}
	case verb != 1:
		return nil, o, errNs2Form
	}
	name = bytes.TrimPrefix(c[verb-1], []byte("$"))
	if _, index, ok := bytes.Cut(name, []byte("(")); ok {
		name = bytes.TrimSuffix(index, []byte(")"))
	}
	values := c[verb+1:]
	o.jump = !c[verb:].is("setdest")
	if o.jump {
		o.x, o.y, o.z = values.is("X_"), values.is("Y_"), values.is("Z_")
		values = values[1:]
	}
	numbers, err := parseNumbers(values)
	switch n := len(numbers); {
	case err != nil || bytes.ContainsAny(name, "$["):
		return nil, o, errNs2Form
	case o.jump && n == 1:
		o.to = motion.Point{X: numbers[0], Y: numbers[0], Z: numbers[0]}
	case !o.jump && (n == 3 || n == 4): // BonnMotion adds a height
		o.x, o.y, o.z = true, true, n == 4
		o.to = motion.Point{X: numbers[0], Y: numbers[1], Z: numbers[2]}
		o.speed = numbers[n-1]
		if o.speed < 0 {
			return nil, o, fmt.Errorf("the speed %g is negative", o.speed)
		}
	default:
		return nil, o, errNs2Form
	}
	return name, o, nil
}

func parseNumbers(words [][]byte) (numbers []float64, err error) {
	numbers = make([]float64, len(words))
	for i, word := range words {
		if numbers[i], err = table.ParseNumber(word); err != nil {
			return nil, err
		}
	}
	return numbers, nil
}

// path follows a node's orders. Each replaces the one before, from wherever the node then is.
func (n ns2Node) path(start time.Duration) motion.Path {
	slices.SortStableFunc(n.orders, func(o, p ns2Order) int { return cmp.Compare(o.at, p.at) })
	path := motion.Path{{At: start, Point: n.home}}
	for i, o := range n.orders {
		here := path[len(path)-1].Point
		if path[len(path)-1].At < o.at {
			path = append(path, motion.Waypoint{At: o.at, Point: here})
		}
		arrival := motion.Waypoint{At: o.at, Point: o.target(here)}
		if !o.jump {
			if o.speed == 0 {
				continue
			}
			takes := float64(here.Distance(arrival.Point) / o.speed * float64(time.Second))
			arrival.At += time.Duration(min(takes+0.5, float64(maxLength+1e9)))
			if i+1 < len(n.orders) && n.orders[i+1].at < arrival.At {
				next := n.orders[i+1].at
				arrival = motion.Waypoint{At: next, Point: here.Towards(arrival.Point, float64(next-o.at)/takes)}
			}
		}
		path = append(path, arrival)
	}
	return path
}
