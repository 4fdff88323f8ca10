package traces

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"
	"time"

	"github.com/dtnemu/dtnemu/traces/internal/table"
	"github.com/dtnemu/dtnemu/traces/textfile"
)

// Load reads and normalises the trace in a file, in a Haggle folder, or on standard input if path is "-".
// Its errors name the file, and the line where there is one.
func Load(path string, o Options) (*Trace, *Report, error) {
	if path == "-" {
		return Read(os.Stdin, "standard input", o)
	}
	info, err := os.Stat(path)
	return load(path, o, func(r *reader) error {
		if err == nil && info.IsDir() {
			return r.readFolder(path)
		}
		return r.readFile(path, "", err == nil && info.Mode().IsRegular())
	})
}

// Read is like [Load] for a stream, which its errors call name.
func Read(stream io.Reader, name string, o Options) (*Trace, *Report, error) {
	return load(name, o, func(r *reader) error {
		text, err := textfile.NewReader(stream)
		if err != nil {
			return locate(name, err)
		}
		defer text.Close()
		return locate(name, r.readText(text, ""))
	})
}

func load(name string, o Options, read func(*reader) error) (*Trace, *Report, error) {
	o.Format = strings.ToLower(strings.TrimSpace(o.Format))
	if err := o.validate(); err != nil {
		return nil, nil, err
	}
	r := &reader{options: o, end: endsWithContacts, report: &Report{Notices: []string{}}}
	if err := read(r); err != nil {
		return nil, nil, err
	}
	if o.Nodes == "" && (r.report.Format == table.Intervals || r.report.Format == table.Haggle) {
		r.noticeExternalDevices()
	}
	t, err := r.records.finish(o, r.end, r.report)
	if err != nil {
		return nil, nil, locate(name, err)
	}
	r.report.noticeOddities(t, o)
	return t, r.report, nil
}

func locate(name string, err error) error {
	if at := new(table.LineError); errors.As(err, &at) {
		return fmt.Errorf("%s:%d: %w", name, at.Line, at.Err)
	} else if err != nil {
		return fmt.Errorf("%s: %w", name, err)
	}
	return nil
}

// reader gathers the records of one trace.
type reader struct {
	options Options
	records records
	report  *Report
	// end is when the file says that the trace ends, if it does.
	end time.Duration
	// devices are the nodes that have a file in a Haggle folder.
	devices []NodeID
	// rereadable is the path of the file being read, if it can be opened again.
	rereadable string
}

func (r *reader) readFile(path, device string, rereadable bool) error {
	text, err := textfile.Open(path)
	if err != nil {
		return err
	}
	defer text.Close()
	if rereadable {
		r.rereadable = path
	}
	return locate(path, r.readText(text, device))
}

func (r *reader) readText(text *textfile.Reader, device string) error {
	o := r.options
	t, err := table.Open(text, table.Hints{Format: o.Format, Columns: o.Columns, TimeUnit: o.TimeUnit, Positions: o.Range > 0, Device: device})
	if err != nil {
		return err
	}
	if o.Range > 0 && t.Format != table.Positions {
		return fmt.Errorf("range is only for positions, and this file is %s", t)
	}
	r.report.Format, r.report.Layout = t.Format, t.Layout()
	switch t.Format {
	case table.One:
		err = r.readLinkEvents(t)
	case table.Sociopatterns:
		err = r.readSightings(t)
	case table.ION:
		err = r.readContactPlan(t)
	case table.Positions:
		err = r.readPositions(t)
	default:
		err = r.readIntervals(t, device)
	}
	for _, notice := range t.Notices {
		r.report.noticef("%s", notice)
	}
	if text.Legacy() {
		r.report.noticef("the file is not Unicode, and was read as Windows-1252; if names look wrong, save it as UTF-8")
	}
	return err
}

const (
	// countAheadAt is the number of rows past which a file's lines are counted before more of it is kept.
	countAheadAt = 12_000_000
	// spareLines allows for comments in that count.
	spareLines = 2 * MaxNodes
)

// eachRow calls read for each row, and adds the line to its error. A record takes rowsPerRecord rows.
func (r *reader) eachRow(t *table.Table, rowsPerRecord int, read func() error) error {
	limit := rowsPerRecord * MaxContacts
	for rows := 1; t.Next(); rows++ {
		if rows > limit || (rows == countAheadAt && r.rereadable != "" && hasMoreLines(r.rereadable, limit+spareLines)) {
			return errTooManyContacts
		}
		if err := read(); err != nil {
			return &table.LineError{Line: t.Line(), Err: err}
		}
	}
	return t.Err()
}

// hasMoreLines leaves errors to the real reading, which meets them too.
func hasMoreLines(path string, limit int) bool {
	text, err := textfile.Open(path)
	if err != nil {
		return false
	}
	defer text.Close()
	buf := make([]byte, 64<<10)
	for lines := 0; err == nil; {
		var n int
		n, err = text.Read(buf)
		if lines += bytes.Count(buf[:n], []byte("\n")); lines > limit {
			return true
		}
	}
	return false
}

func (r *reader) node(t *table.Table, role table.Role) (NodeID, error) {
	name, err := t.Text(role)
	if err != nil {
		return 0, err
	}
	return r.records.node(name)
}

func (r *reader) pair(t *table.Table) (a, b NodeID, err error) {
	if a, err = r.node(t, table.A); err == nil {
		b, err = r.node(t, table.B)
	}
	return a, b, err
}

func (r *reader) readIntervals(t *table.Table, device string) error {
	if !t.Has(table.A) && device == "" {
		return errors.New("this is one device's file; give the folder that holds the files of all devices")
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
		case device != "": // nobody can mend a published folder line by line
			r.report.Backwards++
			return nil
		}
		return fmt.Errorf("the end %s lies before the start %s; the file was read as %s, and if that is wrong, set format or columns (as in a,b,start,duration)",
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

// sightingLength is the resolution of the SocioPatterns badges.
const sightingLength = 20 * time.Second

func (r *reader) readSightings(t *table.Table) error {
	var first, step time.Duration // step divides every difference between two times
	err := r.eachRow(t, 1, func() error {
		at, err := t.Time(table.Time)
		if err != nil {
			return err
		}
		a, b, err := r.pair(t)
		if err != nil {
			return err
		}
		if r.records.count == 0 {
			first = at
		}
		for rest := (at - first).Abs(); rest != 0; {
			step, rest = rest, step%rest
		}
		return r.addRow(t, Contact{a, b, at - sightingLength, at})
	})
	if r.records.count >= 20 && step > max(sightingLength, r.options.MinDuration) {
		r.report.noticef("each row was read as a sighting of 20s, but the times are %gs apart; if that is the scan period, set min_duration to it", step.Seconds())
	}
	return err
}
