package traces

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"
	"time"

	"github.com/dtnemu/dtnemu/traces/internal/motion"
	"github.com/dtnemu/dtnemu/traces/internal/table"
	"github.com/dtnemu/dtnemu/traces/textfile"
)

// Load reads and normalises the trace in a file, in a folder with a file for each device or vehicle, or on standard input if path is "-".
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
		if err == nil && info.Mode().IsRegular() {
			r.rereadable = path
		}
		return r.readFile(path, r.hints())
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
		return locate(name, r.readText(text, r.hints()))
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
	t, err := r.finish()
	if err != nil {
		return nil, nil, locate(name, err)
	}
	return t, r.report, nil
}

// finish judges and normalises what was read.
func (r *reader) finish() (*Trace, error) {
	if bad := r.report.BadRows; bad > 0 && r.records.count == 0 {
		return nil, fmt.Errorf("no contact is left without the %d bad rows; the first is %s", bad, r.firstBad)
	} else if bad > 0 {
		r.report.noticef("bad rows were dropped: %d; the first is %s", bad, r.firstBad)
	}
	r.report.noticeCount(r.report.CommentedRows, "comments that look like rows were not read")
	if err := r.judgeRecords(); err != nil {
		return nil, err
	}
	if r.options.Nodes == "" && (r.holdsPairs() || r.report.Format == table.Haggle) {
		r.noticeExternalDevices()
	}
	t, err := r.records.finish(r.options, r.end, r.report)
	if err != nil {
		return nil, err
	}
	r.report.noticeOddities(t, r.options)
	return t, r.judgeTrace(t)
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
	// file names the file being read in a folder. Rereadable is the path of a single one, if it can be opened again.
	file, rereadable string
	// table is the table that was read, if there is one.
	table *table.Table
	// firstBad says what was wrong with the first row that was dropped.
	firstBad string

	// devices are the nodes that have a file in a Haggle folder.
	devices []NodeID
	// step divides every difference between two sightings' times.
	step time.Duration
	// fixes are sampled positions, in degrees or not.
	fixes   chunked[motion.Fix]
	degrees bool
}

func (r *reader) hints() table.Hints {
	o := r.options
	return table.Hints{Format: o.Format, Columns: o.Columns, TimeUnit: o.TimeUnit, Positions: o.Range > 0}
}

func (r *reader) readFile(path string, hints table.Hints) error {
	text, err := textfile.Open(path)
	if err != nil {
		return err
	}
	defer text.Close()
	return locate(path, r.readText(text, hints))
}

func (r *reader) readText(text *textfile.Reader, hints table.Hints) error {
	s, o := newSource(text, hints), r.options
	i := slices.IndexFunc(formats, func(f namedFormat) bool { return f.name == o.Format || (o.Format == "" && f.recognises(s)) })
	if i < 0 {
		return s.err
	}
	f := formats[i]
	r.report.Format = f.name
	if !f.moves && (o.Range > 0 || o.MaxGap > 0) {
		return fmt.Errorf("range and max_gap are only for movement, and this file is %s", f.name)
	}
	if err := f.read(r, s); err != nil {
		return err
	}
	if t := s.opened; t != nil {
		r.report.Layout = t.Layout()
		r.takeNotices(t)
	} else if o.TimeUnit != 0 || o.Columns != "" {
		r.report.noticef("time_unit and columns are only for tables, and were not used")
	}
	if text.Legacy() {
		r.report.noticef("the file is not Unicode, and was read as Windows-1252; if names look wrong, save it as UTF-8")
	}
	return nil
}

func (r *reader) takeNotices(t *table.Table) {
	r.report.CommentedRows += t.CommentedRows
	for _, notice := range t.Notices {
		r.report.noticef("%s", notice)
	}
}

// fatal is an error that dropping the row would not mend.
type fatal struct{ error }

func limitf(format string, args ...any) error {
	return fatal{fmt.Errorf(format+", which is the limit", args...)}
}

// row reads one row, line or element. A bad one stops the file, or is dropped and counted.
func (r *reader) row(line int, read func() error) error {
	known := len(r.records.names)
	switch err := read(); {
	case err == nil:
		return nil
	case errors.As(err, new(fatal)) || table.IsAmbiguous(err):
		return &table.LineError{Line: line, Err: err}
	case !r.options.SkipBadRows:
		return &table.LineError{Line: line, Err: fmt.Errorf("%w; to drop and count such rows, set skip_bad_rows (--skip-bad-rows)", err)}
	case r.report.BadRows == 0:
		r.firstBad = strings.TrimSpace(fmt.Sprintf("%s line %d: %v", r.file, line, err))
	}
	r.report.BadRows++
	r.records.forget(known)
	return nil
}

const (
	// countAheadAt is the number of rows past which a file's lines are counted before more of it is kept.
	countAheadAt = 12_000_000
	// lookAheadAt is the same for commands, waypoints and elements, which are slower to read.
	lookAheadAt = 500_000
	// spareLines allows for comments in that count.
	spareLines = 2 * MaxNodes
)

// eachRow calls read for each row, and adds the line to its error. A record takes rowsPerRecord rows.
func (r *reader) eachRow(t *table.Table, rowsPerRecord int, read func() error) error {
	limit := rowsPerRecord * MaxContacts
	r.table = t
	readWhole := func() error {
		if err := t.RowErr(); err != nil {
			return err
		}
		return read()
	}
	for rows := 1; t.Next(); rows++ {
		if rows > limit || (rows == countAheadAt && r.holdsMore("\n", limit+spareLines)) {
			return errTooManyContacts
		}
		if err := r.row(t.Line(), readWhole); err != nil {
			return err
		}
	}
	return t.Err()
}

// holdsMore counts a mark in the whole file, so that one past a limit is refused before it fills the memory.
// It may count too few, and leaves errors to the real reading, which meets them too.
func (r *reader) holdsMore(mark string, limit int) bool {
	if r.rereadable == "" {
		return false
	}
	text, err := textfile.Open(r.rereadable)
	if err != nil {
		return false
	}
	defer text.Close()
	buf := make([]byte, 64<<10)
	for count := 0; err == nil; {
		var n int
		n, err = text.Read(buf)
		count += bytes.Count(buf[:n], []byte(mark))
		if count > limit {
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
	if name[0] == '\'' && startsAsFormula(string(name)) {
		name = name[1:]
	}
	return r.records.node(name)
}

func (r *reader) pair(t *table.Table) (a, b NodeID, err error) {
	a, err = r.node(t, table.A)
	if err == nil {
		b, err = r.node(t, table.B)
	}
	return a, b, err
}
