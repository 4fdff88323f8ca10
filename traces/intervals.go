package traces

import (
	"errors"
	"fmt"
	"time"

	"github.com/dtnemu/dtnemu/traces/internal/table"
)

// readIntervals reads "a b start end", or "seen start end" in the file of one device.
func (r *reader) readIntervals(t *table.Table) error {
	if !t.Has(table.A) && r.devices == nil {
		return errors.New("this is one device's file; give the folder that holds the files of all devices")
	}
	if t.Has(table.Rate) {
		r.noticeLinkColumns(t)
	}
	return r.eachRow(t, 1, func() (err error) {
		var c Contact
		if t.Has(table.A) {
			c.A, c.B, err = r.pair(t)
		} else {
			c.A = r.devices[len(r.devices)-1]
			c.B, err = r.node(t, table.B)
		}
		if err != nil {
			return err
		}
		if c.Start, c.End, err = interval(t); err != nil {
			return err
		}
		switch {
		case c.End >= c.Start:
			return r.addRow(t, c)
		case r.devices != nil: // nobody can mend a published folder line by line
			r.report.Backwards++
			return nil
		}
		return fmt.Errorf("the end %s lies before the start %s; the file was read as %s, and if that is wrong, set format or columns (as in a,b,start,duration or a,b,-,time)",
			t.Cell(table.End), t.Cell(table.Start), t)
	})
}

// addRow adds a row's record, with the row's rate if it has one.
func (r *reader) addRow(t *table.Table, c Contact) error {
	rate, given, err := t.Rate()
	switch {
	case err != nil:
		return err
	case given && rate == 0:
		r.report.ZeroRate++
		return nil
	}
	return r.records.addRated(c, rate)
}

func interval(t *table.Table) (start, end time.Duration, err error) {
	if start, err = t.Time(table.Start); err != nil {
		return 0, 0, err
	}
	if t.Has(table.End) {
		end, err = t.Time(table.End)
		return start, end, err
	}
	length, err := t.Time(table.Duration)
	if err == nil && (length < 0 || start+length < start) {
		err = fmt.Errorf("the duration %s is negative or too long", t.Cell(table.Duration))
	}
	return start, start + length, err
}
