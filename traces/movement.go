package traces

import (
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/dtnemu/dtnemu/schemes/portable"
	"github.com/dtnemu/dtnemu/schemes/units"
	"github.com/dtnemu/dtnemu/traces/internal/motion"
	"github.com/dtnemu/dtnemu/traces/internal/table"
)

var rangePattern = regexp.MustCompile(`^\+?((?:\d+(?:_\d+)*\.?\d*|\.\d+)(?:[eE][+-]?\d{1,3})?) ?([a-zA-Z]*)$`)

var metresIn = map[string]float64{
	"": 1, "m": 1, "metre": 1, "metres": 1, "meter": 1, "meters": 1, "km": 1000, "cm": 0.01, "ft": 0.3048, "feet": 0.3048, "mi": 1609.344,
}

// ParseRange reads a radio range such as "50m", "0.3 km" or "100ft" as metres. A plain number is returned as it is.
func ParseRange(text string) (float64, error) {
	if match := rangePattern.FindStringSubmatch(strings.TrimSpace(text)); match != nil {
		amount, err := strconv.ParseFloat(strings.ReplaceAll(match[1], "_", ""), 64)
		if unit, ok := metresIn[strings.ToLower(match[2])]; ok && err == nil {
			return amount * unit, nil
		}
	}
	return 0, fmt.Errorf("%.60q is not a distance such as 50m or 0.3km (units: cm m km ft mi)", text)
}

var errNoRange = errors.New("the file holds movement; set range to the radio range, such as 50m")

// checkPlace keeps the grid's cells countable, and the squares of distances finite.
func (r *reader) checkPlace(p motion.Point) error {
	if far := max(math.Abs(p.X), math.Abs(p.Y), math.Abs(p.Z)); !(far/r.options.Range <= 1e15 && far <= 1e100) {
		return errors.New("the position is too far out for so small a range")
	}
	return nil
}

func (r *reader) meet(a, b int32, start, end time.Duration) error {
	if start == end && r.options.MinDuration == 0 { // they meet as the trace ends, which says nothing of a scan period
		return nil
	}
	return r.records.add(Contact{NodeID(a), NodeID(b), start, end})
}

func (r *reader) checkMet(unit string) error {
	if len(r.records.names) == 1 {
		return fmt.Errorf("there is only the node %q; if each node has its own file, give the folder that holds them", r.records.names[0])
	} else if r.records.count == 0 {
		return fmt.Errorf("no two nodes ever come within the range of %g%s", r.options.Range, unit)
	}
	return nil
}

var errTooLong = errors.New("the movement spans more than 100 years, which is the limit")

// maxWaypoints bounds the memory for paths, which are all kept.
const maxWaypoints = 20_000_000

var errTooManyWaypoints = limitf("more than %d waypoints", maxWaypoints)

// followPaths finds the contacts of nodes that are all there from the first waypoint to the last.
func (r *reader) followPaths(paths []motion.Path) error {
	if len(paths) == 0 {
		return table.ErrEmpty
	}
	if r.options.MaxGap != 0 {
		return errors.New("max_gap is only for sampled positions, and this file holds waypoints")
	}
	start := paths[0][0].At
	for _, p := range paths {
		start, r.end = min(start, p[0].At), max(r.end, p[len(p)-1].At)
	}
	switch {
	case start == r.end:
		return errors.New("no node ever moves, so the file does not say how long the trace lasts")
	case max(start.Abs(), r.end.Abs(), r.end-start) > maxLength:
		return errTooLong
	}
	if err := motion.PathContacts(paths, r.options.Range, start, r.end, r.meet); err != nil {
		return err
	}
	return r.checkMet("")
}

var errTooManyFixes = limitf("more than %d positions", MaxContacts)

func (r *reader) addFix(at time.Duration, node NodeID, x, y float64) error {
	if r.fixes.count == MaxContacts {
		return errTooManyFixes
	}
	if r.degrees && !(math.Abs(x) <= 180 && math.Abs(y) <= 90) {
		return fmt.Errorf("latitude %g and longitude %g are not a place on Earth; if they are the other way round or not degrees, set columns", y, x)
	}
	if err := r.checkPlace(motion.Point{X: x, Y: y}); err != nil {
		return err
	}
	r.fixes.add(motion.Fix{At: at, Node: int32(node), Row: int32(r.fixes.count), X: x, Y: y})
	r.end = max(r.end, at)
	return nil
}

// looksLikeDegrees reports whether most plain coordinates have fine decimals, and lie away from the origin in a patch smaller than the range.
func (r *reader) looksLikeDegrees() bool {
	if r.degrees || r.fixes.count == 0 {
		return false
	}
	var xs, ys []float64
	fine, row := false, 0
	for _, chunk := range r.fixes.chunks {
		for _, f := range chunk {
			if math.Abs(f.X) > 180 || math.Abs(f.Y) > 180 {
				return false
			}
			row++
			if row%(r.fixes.count/1000+1) == 0 && (f.X != 0 || f.Y != 0) {
				xs, ys = append(xs, f.X), append(ys, f.Y)
				fine = fine || math.Abs(math.Remainder(float64(f.X*100), 1)) > 1e-6 || math.Abs(math.Remainder(float64(f.Y*100), 1)) > 1e-6
			}
		}
	}
	if !fine {
		return false
	}
	slices.Sort(xs)
	slices.Sort(ys)
	low, middle, high := len(xs)/20, len(xs)/2, len(xs)*19/20
	patch := portable.Hypot(xs[high]-xs[low], ys[high]-ys[low])
	return patch < min(r.options.Range, max(math.Abs(xs[middle]), math.Abs(ys[middle]))/4)
}

// followFixes finds the contacts of sampled positions. Unless max_gap is set, usualGap gives it.
func (r *reader) followFixes(usualGap func(motion.Pace) time.Duration) error {
	if r.fixes.count == 0 {
		return table.ErrEmpty
	}
	s := motion.Samples{Fixes: slices.Concat(r.fixes.chunks...), Nodes: len(r.records.names), Degrees: r.degrees}
	r.fixes = chunked[motion.Fix]{}
	s.Sort()
	if uint64(r.end-s.Fixes[0].At) > uint64(maxLength) {
		return errTooLong
	}
	pace, gap := s.Pace(), r.options.MaxGap
	if gap == 0 {
		gap = usualGap(pace)
	}
	if pace.Period == 0 && s.Nodes >= 10 && r.table != nil {
		if err := r.weigh(doubt{"no node is seen at two times", "id,time,lat,lon or time,id,x,y"}); err != nil {
			return err
		}
	}
	outcome, err := s.Contacts(r.options.Range, gap, r.end, r.meet)
	if err != nil {
		return err
	}
	r.report.ReplacedFixes = outcome.Replaced
	r.report.noticeCount(outcome.Replaced, "where a node is in two places at one time, the later row wins; rows overruled")
	if gap > 0 {
		r.report.noticef("a node stays where it was last seen, and has left after %s unseen, which happened %d times; max_gap sets that time",
			units.FormatDuration(gap), outcome.Departures)
	} else if outcome.Parked > 0 {
		r.report.noticef("nodes whose positions stop early stay in their last place: %d; to make them leave, set max_gap", outcome.Parked)
	}
	if outcome.Moves >= 20 && 2*outcome.Leaps > outcome.Moves {
		r.report.noticef("nodes mostly move farther than the range from one row to their next, and the way between is not followed, " +
			"so brief contacts are missed and others drawn out")
	}
	if r.degrees {
		return r.checkMet("m")
	}
	return r.checkMet("")
}
