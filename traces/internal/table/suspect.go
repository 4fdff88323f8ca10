package table

import (
	"bytes"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"
)

// The odd things that a node's name can look like.
const (
	LikeDates     = "dates or times of day"
	LikeDecimals  = "decimals or coordinates"
	LikeUnixTimes = "Unix times"
	LikeSignals   = "signal strengths"
)

// Resembles says what a name looks like, if that is seldom a name. Otherwise it returns "".
func Resembles(name string) string {
	cell := []byte(name)
	switch v := valueOf(cell); {
	case v.kind == date, isTimeOfDay(cell), partOfDate.MatchString(name):
		return LikeDates
	case pointLength(cell) > 0, v.kind == fraction && bytes.ContainsAny(cell, ".,"):
		return LikeDecimals
	case isUnixTime(v.number):
		return LikeUnixTimes
	case v.number < -2:
		return LikeSignals
	}
	return ""
}

var partOfDate = regexp.MustCompile(`^(\d\d?[/-]\d\d?[/-]\d\d( .*)?|\d{4}-\d\d-\d\d.*)$`)

// isUnixTime knows the years 1995 to 2039, in seconds or their thousandths and millionths.
func isUnixTime(v float64) bool {
	return slices.ContainsFunc([]float64{1, 1e3, 1e6}, func(unit float64) bool { return v > 7.9e8*unit && v < 2.2e9*unit })
}

// doubt adds the first row to the reason why a layout cannot be guessed.
func (b *body) doubt(reason error) error {
	return &LineError{b.rows[0].number, fmt.Errorf("%s: %w", quote(b.rows[0].text), reason)}
}

// FirstRow shows the first row as it was understood.
func (t *Table) FirstRow() string { return t.firstRow }

func (t *Table) describeRow() string {
	var parts []string
	for i, cell := range t.cells[:min(len(t.cells), detectedColumns)] {
		if role, ok := t.columns.roleAt(i + 1); ok {
			parts = append(parts, fmt.Sprintf("%s=%s", role, quote(cell)))
		}
	}
	return fmt.Sprintf("line %d was read as %s", t.Line(), strings.Join(parts, " "))
}

// looksLikeHeader tells a header that does not fit the rows from a title.
func (t *Table) looksLikeHeader(r row, width int) bool {
	filled := slices.DeleteFunc(slices.Clone(r.cells), func(cell []byte) bool { return len(cell) == 0 })
	if len(filled) < max(3, width-1) || len(r.text) > longestHeader || countValues(filled) > 1 {
		return false
	}
	if t.separator == spaces { // a sentence has as many words
		named, _ := readHeader(r.headings())
		return 2*named.count() >= len(filled) || (bytes.Count(r.text, []byte("_")) >= 2 && len(filled) <= width+2)
	}
	return !slices.ContainsFunc(filled, func(cell []byte) bool { return len(bytes.Fields(cell)) > 3 })
}

var konectHeader = regexp.MustCompile(`^(sym|asym|bip)\s+(unweighted|positive|posweighted|signed|multisigned|weighted|multiweighted|dynamic|multiposweighted)\b`)

// assignKonect follows KONECT's first line, under which the columns are "a b weight time", and reports whether there is one.
func (t *Table) assignKonect(b body) (bool, error) {
	for _, l := range t.lines.comments {
		match := konectHeader.FindSubmatch(l.text)
		switch {
		case match == nil:
			continue
		case len(b.used) < 4:
			return false, b.doubt(errors.New("this network of KONECT has no times, so it is not a trace"))
		case string(match[1]) == "bip":
			return false, b.doubt(errors.New("this network of KONECT numbers two kinds of node apart, so one number may mean two nodes; to read it all the same, set columns to a,b,-,time"))
		case string(match[2]) == "dynamic":
			return false, b.doubt(errors.New("this network of KONECT adds and removes links; write them as link events, or to read each row as a sighting set columns to a,b,-,time"))
		}
		t.Format, t.columns = Sociopatterns, inOrder([]int{b.used[0], b.used[1], b.used[3]}, A, B, Time)
		t.noticef("the file is one of KONECT's, so each row is a sighting; the weights are not used")
		return true, nil
	}
	return false, nil
}

// fits reports whether a line could be one of the table's rows.
func (t *Table) fits(text []byte) bool {
	cells, err := t.separator.split(nil, text)
	lastCellEmpty := t.separator != spaces && len(cells) == t.width-1
	if err != nil || (len(cells) != t.width && !lastCellEmpty) {
		return false
	}
	return !slices.ContainsFunc(timeRoles, func(role Role) bool { return t.Has(role) && valueOf(t.columns.cell(cells, role)).kind == word })
}

// isData settles a line that starts as a comment does. Under a header, one that fits is a row.
func (t *Table) isData(text []byte) bool {
	if t.header != nil && markIsPartOfName(text) && t.fits(text) {
		t.markedRows++
		return true
	}
	if t.fits(unmarked(text)) {
		t.CommentedRows++
	}
	return false
}

// noticeLines says what became of the lines that could be read in two ways.
func (t *Table) noticeLines() {
	if t.notation.doubted != "" && !t.notation.decimalPoint {
		t.noticef("the point in numbers such as %s was read as a decimal point; if it groups thousands, remove it", t.notation.doubted)
	}
	if t.markedRows > 0 {
		t.noticef("rows that start with # or %% but fit the header were read as data: %d; to make one a comment, put a space after the mark", t.markedRows)
	}
	if t.lines.joined > 0 {
		t.noticef("rows with a line break in a quoted cell: %d; each break was read as a space", t.lines.joined)
	}
}
