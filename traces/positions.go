package traces

import (
	"errors"
	"fmt"
	"regexp"
	"time"

	"github.com/dtnemu/dtnemu/traces/internal/motion"
	"github.com/dtnemu/dtnemu/traces/internal/table"
)

// readPositions reads "time id x y", or the same in degrees.
func (r *reader) readPositions(t *table.Table) error {
	if !t.Has(table.Node) {
		return fmt.Errorf("the rows are positions (%s) that name no node; if this is one vehicle's file, give the folder that holds a file for each vehicle, "+
			"or else name the nodes' column with columns, as in id=1 or id=HEADING", t.Layout())
	}
	if err := r.readFixes(t, ""); err != nil {
		return err
	}
	return r.followTable(t)
}

// readFixes gathers a table's positions. They are those of the vehicle if no column names the node.
func (r *reader) readFixes(t *table.Table, vehicle string) error {
	r.degrees = t.Format == table.GPS
	if r.options.Range == 0 {
		return fmt.Errorf("the file holds positions (%s); set range to the radio range, such as 50m", t.Layout())
	}
	name := []byte(vehicle)
	if t.Has(table.Node) {
		name = nil
	}
	return r.eachRow(t, 1, func() error { return r.readFix(t, name) })
}

// readFix reads one row. A name takes the place of the row's own.
func (r *reader) readFix(t *table.Table, name []byte) error {
	at, err := t.Time(table.Time)
	if err != nil {
		return err
	}
	var x, y float64
	placed := t.HasPlace()
	if placed {
		if x, y, err = t.Place(); err != nil {
			return err
		}
	}
	// A receiver with no fix reports 0, 0, where all such receivers would meet.
	if !placed || (r.degrees && x == 0 && y == 0) {
		r.report.NoPosition++
		r.end = max(r.end, at)
		return nil
	}
	var node NodeID
	if len(name) > 0 {
		node, err = r.records.node(name)
	} else {
		node, err = r.node(t, table.Node)
	}
	if err != nil {
		return err
	}
	return r.addFix(at, node, x, y)
}

var otherUnit = regexp.MustCompile(`(?i)[ _(\[](km|cm|mm|ft|feet)[)\]]?$`)

// followTable judges the positions that a table gave, and finds their contacts.
func (r *reader) followTable(t *table.Table) error {
	r.report.noticeCount(r.report.NoPosition, "rows with no position, or at latitude and longitude 0, were skipped")
	if r.looksLikeDegrees() {
		const reason = "the coordinates look like degrees, and as metres they put every node in range of every other"
		if r.options.Format == "" && r.options.Columns == "" {
			return errors.New(reason + ": " + t.FirstRow() + "; name lat and lon in columns, as in time,id,lat,lon or lon=x,lat=y, or if they are metres, set format to positions")
		}
		r.report.noticef("%s; if they are, name lat and lon in columns", reason)
	}
	if unit := otherUnit.FindStringSubmatch(t.Heading(table.X)); unit != nil {
		r.report.noticef("the coordinates are in %s and are not converted, so the range is %g %[1]s; write it as a plain number in that unit", unit[1], r.options.Range)
	}
	if t.Column("z") > 0 {
		r.report.noticef("the column z is not used, so distances are those on the ground")
	}
	once := make([]int, len(r.records.names))
	for id := range once {
		once[id] = 1
	}
	if like := oddity(r.records.names, once); like != "" && t.Guessed {
		if err := r.weigh(doubt{"the nodes' names look like " + like, "id,time,x,y or id,time,lat,lon"}); err != nil {
			return err
		}
	}
	if t.Guessed && !t.HasBounds && !r.degrees && r.timesLookLikeNodes() {
		if err := r.weigh(doubt{"the nodes jump about, but would move smoothly if the times were the nodes", "id,time,x,y"}); err != nil {
			return err
		}
	}
	return r.followFixes(func(p motion.Pace) time.Duration {
		switch {
		case r.degrees: // a receiver often misses a few fixes, as in a tunnel
			return max(5*min(p.Period, maxLength/5), time.Minute).Round(time.Second)
		case t.HasBounds: // in The ONE a node stays for ever
			return 0
		}
		return p.RollCall
	})
}

// timesLookLikeNodes finds "id time x y" that was taken for "time id x y", by which reading makes the shorter steps.
func (r *reader) timesLookLikeNodes() bool {
	const enough, sampled = 20, 1 << 20
	var asRead, swapped walk
	for _, chunk := range r.fixes.chunks {
		for _, f := range chunk {
			if f.Row < sampled {
				asRead.step(int64(f.Node), f)
				swapped.step(int64(f.At), f)
			}
		}
	}
	return min(asRead.steps, swapped.steps) >= enough && 4*swapped.length/swapped.steps < asRead.length/asRead.steps
}

// walk adds up the way that several walkers go.
type walk struct {
	last          map[int64]motion.Point
	length, steps float64
}

func (w *walk) step(walker int64, to motion.Fix) {
	if w.last == nil {
		w.last = map[int64]motion.Point{}
	}
	place := motion.Point{X: to.X, Y: to.Y}
	if from, ok := w.last[walker]; ok {
		w.length, w.steps = w.length+from.Distance(place), w.steps+1
	}
	w.last[walker] = place
}
