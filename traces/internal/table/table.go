// Package table reads the rows of a trace file, after working out from its first lines
// what separates the columns, what each one holds, and how times are written.
package table

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"strings"
	"time"

	"github.com/dtnemu/dtnemu/schemes/units"
)

// The formats, as users name them.
const (
	Intervals     = "intervals"
	One           = "one"
	Sociopatterns = "sociopatterns"
	Haggle        = "haggle"
	Positions     = "positions"
	GPS           = "gps"
)

// ErrEmpty means that a file has only blank lines, comments and headings.
var ErrEmpty = errors.New("the file holds no records")

// LineError is an error in one line.
type LineError struct {
	Line int
	Err  error
}

func (e *LineError) Error() string { return fmt.Sprintf("line %d: %v", e.Line, e.Err) }
func (e *LineError) Unwrap() error { return e.Err }

// Hints are what the user said about a file. Each overrides detection.
type Hints struct {
	Format   string
	Columns  string
	TimeUnit time.Duration
	// Positions says that a radio range was given, which only positions need.
	Positions bool
	// Device is the node that recorded the file, for one of a Haggle folder.
	Device string
	// Vehicle says that the file is one of a folder of positions, so that it need not name its node.
	Vehicle bool
	// SkipLines counts lines at the top that are no part of the table.
	SkipLines int
}

// Table gives a file's rows in turn.
type Table struct {
	Format string
	// Guessed says that the look of the values, and no heading or hint, gave some column its role.
	Guessed bool
	// HasBounds says that the file starts as The ONE's movement does.
	HasBounds bool
	// LostHeader is a skipped title that looks like a header.
	LostHeader string
	// Notices is complete after the last row, and so is CommentedRows, which counts comments that would fit as rows.
	Notices       []string
	CommentedRows int

	lines      lineReader
	separator  separator
	columns    columns
	headings   []string
	header     []byte // the header's line, which files joined end to end repeat
	width      int
	notation   notation
	rateUnit   units.Rate
	cells      [][]byte
	rowErr     error
	firstRow   string
	markedRows int
}

// Open reads the first lines of UTF-8 text and detects their layout.
func Open(text io.Reader, hints Hints) (*Table, error) {
	t := &Table{Format: hints.Format}
	if err := t.lines.sample(text, hints.SkipLines); err != nil {
		return nil, err
	}
	return t, t.detect(hints)
}

// Next moves to the next row, which may be a bad one: see [Table.RowErr]. After false, see [Table.Err].
func (t *Table) Next() bool {
	for {
		l, ok := t.lines.next()
		if !ok {
			t.noticeLines()
			return false
		}
		if bytes.Equal(l.text, t.header) || (l.marked && !t.isData(l.text)) {
			continue
		}
		t.cells, t.rowErr = t.separator.split(t.cells[:0], l.text)
		switch {
		case t.rowErr != nil:
		case t.separator == comma && len(t.cells) > t.width:
			t.rowErr = t.checkSurplus()
		case t.separator == tab && len(t.cells) == 1: // a row added by hand
			t.cells, t.rowErr = spaces.split(t.cells[:0], l.text)
		}
		if t.firstRow == "" {
			t.firstRow = t.describeRow()
		}
		return true
	}
}

// RowErr says why the row could not be cut into cells.
func (t *Table) RowErr() error { return t.rowErr }

// checkSurplus catches a comma inside a number, which shifts the later columns.
func (t *Table) checkSurplus() error {
	if !allDigits(t.cells[len(t.cells)-1]) {
		return nil
	}
	return fmt.Errorf("the row has %d columns in place of %d; put quotes round a value that holds a comma", len(t.cells), t.width)
}

// Err returns the error that ended the rows, if any.
func (t *Table) Err() error { return t.lines.err }

// Line returns the row's line number.
func (t *Table) Line() int { return t.lines.current }

// Use gives a role to another column.
func (t *Table) Use(role Role, number int) { t.columns[role].number = number }

// Heading returns the heading of a role's column, or "".
func (t *Table) Heading(role Role) string {
	if number := t.columns[role].number; number > 0 && number <= len(t.headings) {
		return t.headings[number-1]
	}
	return ""
}

// Headings returns the header's cells, or nil.
func (t *Table) Headings() []string { return t.headings }

// Columns spells the layout as the hint of that name does.
func (t *Table) Columns() string {
	var words []string
	for role, c := range t.columns {
		for len(words) < c.number {
			words = append(words, "-")
		}
		if c.number > 0 {
			words[c.number-1] = Role(role).String()
		}
	}
	return strings.Join(words, ",")
}

// Has reports whether some column has the role.
func (t *Table) Has(role Role) bool { return t.columns.has(role) }

// Cell returns the row's text for a role, which is empty if there is none.
func (t *Table) Cell(role Role) []byte { return t.columns.cell(t.cells, role) }

// Text is like Cell, but an empty cell is an error.
func (t *Table) Text(role Role) ([]byte, error) {
	if cell := t.Cell(role); startsWithErrorCell(cell) {
		return nil, fmt.Errorf("column %d (%s) holds the spreadsheet error %s", t.columns[role].number, role, quote(cell))
	} else if len(cell) > 0 {
		return cell, nil
	}
	return nil, fmt.Errorf("column %d (%s) has no value in %s; the file was read as %s", t.columns[role].number, role, quote(bytes.Join(t.cells, []byte(" "))), t)
}

// Time reads the row's time, date or duration for a role.
func (t *Table) Time(role Role) (time.Duration, error) {
	cell, err := t.Text(role)
	if err != nil {
		return 0, err
	}
	d, err := t.notation.time(cell, t.columns[role].unit, role == Duration)
	if err != nil {
		return 0, fmt.Errorf("%s %s %w", role, quote(cell), err)
	}
	if t.Has(Clock) && (role == Time || role == Start) {
		clock, rest, ok := cutTimeOfDay(t.Cell(Clock))
		if !ok || len(rest) > 0 {
			return 0, fmt.Errorf("%s is not a time of day", quote(t.Cell(Clock)))
		}
		d += clock
	}
	return d, nil
}

// IsAmbiguous reports whether an error is about how the whole file writes its values, and not about one row.
func IsAmbiguous(err error) bool { return errors.Is(err, errDateOrder) || errors.Is(err, errMark) }

// Number reads the row's number for a role.
func (t *Table) Number(role Role) (float64, error) {
	cell, err := t.Text(role)
	if err != nil {
		return 0, err
	}
	v, err := t.notation.float(cell)
	if err != nil {
		return 0, fmt.Errorf("%s %s %w", role, quote(cell), err)
	}
	return v, nil
}

// ParseNumber reads a number with a decimal point, apart from any table.
func ParseNumber(cell []byte) (float64, error) {
	n := notation{decimalPoint: true}
	v, err := n.float(cell)
	if err != nil {
		return 0, fmt.Errorf("%s %w", quote(cell), err)
	}
	return v, nil
}

// ParseTime reads seconds or a date, apart from any table, and says which it was.
func ParseTime(cell []byte) (d time.Duration, isDate bool, err error) {
	var n notation
	if d, err = n.time(cell, time.Second, false); err != nil {
		return 0, false, fmt.Errorf("the time %s %w", quote(cell), err)
	}
	return d, n.sawDate, nil
}

// Layout says in words what was detected.
func (t *Table) Layout() string {
	last := 0
	for _, c := range t.columns {
		last = max(last, c.number)
	}
	var words []string
	for number := 1; number <= last; number++ {
		word := "-"
		if role, ok := t.columns.roleAt(number); ok {
			word = role.String()
			if number <= len(t.headings) && t.headings[number-1] != "" && !strings.EqualFold(t.headings[number-1], word) {
				word += "=" + t.headings[number-1]
			}
		}
		words = append(words, word)
	}
	return fmt.Sprintf("%s; separated by %s", strings.Join(words, ", "), t.separator)
}

func (t *Table) String() string { return fmt.Sprintf("%s (%s)", t.Format, t.Layout()) }

func (t *Table) noticef(format string, args ...any) {
	t.Notices = append(t.Notices, fmt.Sprintf(format, args...))
}

// quote shows a user's text in a message, shortened.
func quote(text []byte) string {
	const most = 60
	if len(text) > most {
		return fmt.Sprintf("%q...", bytes.ToValidUTF8(text[:most], nil))
	}
	return fmt.Sprintf("%q", text)
}
