package traces

import (
	"bytes"
	"fmt"
	"slices"
	"strconv"

	"github.com/dtnemu/dtnemu/traces/internal/motion"
)

// bonnMotion is BonnMotion's own format: a line for each node, with "t x y" repeated, or "t x y z" under "#3D".
type bonnMotion struct{}

func waypointWidth(s *source) int {
	if bytes.HasPrefix(bytes.TrimSpace(s.head), []byte("#3D")) {
		return 4
	}
	return 3
}

// recognises wants every line to start at time 0 and go forwards. A table of node 0's contacts could do so too,
// so the 0 must have decimals or the lines be long, and lines of one length must end together.
func (bonnMotion) recognises(s *source) bool {
	width := waypointWidth(s)
	var counts []int
	var ends []float64
	decimals := true
	for _, line := range s.lines {
		words := bytes.Fields(line)
		numbers, err := parseNumbers(words)
		wholeWaypoints := len(numbers) > 0 && len(numbers)%width == 0
		if err != nil || !wholeWaypoints || numbers[0] != 0 {
			return false
		}
		for i := width; i < len(numbers); i += width {
			if numbers[i] < numbers[i-width] {
				return false
			}
		}
		counts = append(counts, len(numbers)/width)
		ends = append(ends, numbers[len(numbers)-width])
		decimals = decimals && len(words[0]) > 1
	}
	if len(counts) == 0 {
		return false
	}
	longest := slices.Max(counts)
	regular := slices.Min(counts) < longest || slices.Min(ends) == slices.Max(ends)
	switch {
	case width == 4, longest > 3:
		return true
	case longest == 3:
		return decimals || regular
	case longest == 2:
		return regular && (decimals || s.hints.Positions)
	}
	return regular && decimals
}

func (bonnMotion) read(r *reader, s *source) error {
	if r.options.Range == 0 {
		return errNoRange
	}
	width, waypoints := waypointWidth(s), 0
	form := "t x y z"[:2*width-1]
	r.report.Layout = "a line for each node, with " + form + " repeated"
	var paths []motion.Path
	lines := 0
	err := r.eachLine(s, func(line []byte) error {
		name := strconv.Itoa(lines)
		lines++
		words := bytes.Fields(line)
		if len(words)%width != 0 {
			return fmt.Errorf("the line has %d values, but must repeat %q", len(words), form)
		}
		before := waypoints
		waypoints += len(words) / width
		lookAhead := before < lookAheadAt && waypoints >= lookAheadAt
		if waypoints > maxWaypoints || (lookAhead && r.holdsMore(" ", width*maxWaypoints)) {
			return errTooManyWaypoints
		}
		path := make(motion.Path, 0, len(words)/width)
		for values := range slices.Chunk(words, width) {
			w, err := r.waypoint(values)
			if err != nil {
				return err
			}
			if len(path) > 0 && w.At < path[len(path)-1].At {
				return fmt.Errorf("the time %s lies before that of the waypoint before it", values[0])
			}
			path = append(path, w)
		}
		_, err := r.records.node([]byte(name))
		if err == nil {
			paths = append(paths, path)
		}
		return err
	})
	if err != nil {
		return err
	}
	return r.followPaths(paths)
}

func (r *reader) waypoint(values [][]byte) (w motion.Waypoint, err error) {
	if w.At, err = seconds(values[0]); err != nil {
		return w, err
	}
	place, err := parseNumbers(values[1:])
	if err != nil {
		return w, err
	}
	place = append(place, 0)
	w.Point = motion.Point{X: place[0], Y: place[1], Z: place[2]}
	return w, r.checkPlace(w.Point)
}
